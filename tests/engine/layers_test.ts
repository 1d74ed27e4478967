import assert from "node:assert/strict";
import { ready } from "../../src/engine/device.ts";
import { evaluate } from "../../src/engine/evaluate.ts";
import { activate, type Activation, initMlp, mlp, mlpMasks } from "../../src/engine/layers.ts";
import { tf } from "../../src/engine/tf.ts";
import { Random } from "../../src/stats/random.ts";
import { assertGradients } from "../support/gradients.ts";
import { normal } from "./support/compare.ts";

const FORMULAS: Record<Activation, (x: number) => number> = {
  linear: (x) => x,
  relu: (x) => Math.max(x, 0),
  leakyRelu: (x) => Math.max(x, 0.2 * x),
  tanh: Math.tanh,
  sigmoid: (x) => 1 / (1 + Math.exp(-x)),
  softplus: (x) => Math.log1p(Math.exp(x)),
  silu: (x) => x / (1 + Math.exp(-x)),
};
const SIZES = [3, 4, 2];
const connects = (layer: number, from: number, to: number) => (layer + from + to) % 3 !== 0;
const WEIGHTS = {
  ...initMlp("net", SIZES, new Random(0), { gain: 2 }),
  "net/0/context": normal([1, 4]),
  "net/1/context": normal([1, 2]),
};
const MASKS = mlpMasks("net", SIZES, connects);

for (const activation of Object.keys(FORMULAS) as Activation[]) {
  Deno.test(`a masked ${activation} perceptron with a context matches plain loops`, async () => {
    const [row, context] = [[0.5, -1, 2], -0.7];
    const at = (key: string, i: number) => WEIGHTS[key as keyof typeof WEIGHTS].values[i];
    let wanted = row;
    for (const layer of [0, 1]) {
      const outputs = SIZES[layer + 1];
      wanted = Array.from({ length: outputs }, (_, to) =>
        FORMULAS[activation](wanted.reduce(
          (sum, x, from) =>
            sum +
            (connects(layer, from, to) ? x * at(`net/${layer}/weight`, from * outputs + to) : 0),
          at(`net/${layer}/bias`, to) + context * at(`net/${layer}/context`, to),
        )));
    }
    const [found, alone] = await evaluate(
      { ...WEIGHTS, ...MASKS },
      [row, [context]].map((x) => ({ rows: 1, columns: x.length, values: Float32Array.from(x) })),
      (params, [x, context]) => [
        mlp(params, "net", x, activation, { output: activation, context }),
        activate(x, activation),
      ],
    );
    wanted.forEach((value, i) => assert.ok(Math.abs(found.values[i] - value) < 1e-5));
    row.forEach((x, i) => assert.ok(Math.abs(alone.values[i] - FORMULAS[activation](x)) < 1e-5));
  });
}

Deno.test("a SiLU perceptron's gradients match finite differences", async () => {
  await ready();
  await assertGradients(
    { ...WEIGHTS, x: normal([5, 3]), context: normal([5, 1]) },
    (params) => tf.sum(mlp(params, "net", params.x, "silu", { context: params.context })),
  );
});
