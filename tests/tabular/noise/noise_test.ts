import assert from "node:assert/strict";
import { resolveOptions } from "../../../src/detector/options.ts";
import { rowOf } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";
import { takeEncoded } from "../../../src/encode/encoded.ts";
import { AGGREGATES } from "../../../src/tabular/noise/aggregate.ts";
import { noise, noiseLoss } from "../../../src/tabular/noise/noise.ts";
import { NETWORKS } from "../../../src/tabular/noise/network.ts";
import { assertClose } from "../../engine/support/compare.ts";
import { valueOf } from "../../support/gradients.ts";
import { encoded, numberFrame } from "../../support/two_oddities.ts";

Deno.test("the aggregations give the values worked by hand", () => {
  const found = Object.entries(AGGREGATES).map((
    [name, g],
  ) => [name, g(Float32Array.of(9, 1, 3, 3))]);
  assert.deepEqual(Object.fromEntries(found), { rms: 5, mean: 4, max: 9, min: 1, median: 3 });
});

for (const network of ["mlp", "resmlp"]) {
  Deno.test(`${network} measures the noise in the one cell that has any`, async () => {
    const data = encoded(numberFrame(300, 6, (row) => new Random(row).uniform()));
    const values = resolveOptions("noise", noise.options, { network, width: 32, rate: 0.01 });
    const state = await noise.fit(data, values, { seed: 0, clean: true });
    const probe = takeEncoded(data, [0]);
    probe.inputs.values.fill(0)[2] = 1.5 * state.scaling.units[2];
    const { blame } = await noise.score(state, probe);
    rowOf(blame, 0).forEach((square, input) => {
      const size = Math.sqrt(square);
      assert.ok(Math.abs(size - (input === 2 ? 1.5 : 0)) < 0.4, `input ${input} has ${size}`);
    });
  });
}

Deno.test("the loss is the mean of h(x)² and (h(x + ε) − |ε|)², worked by hand", async () => {
  const row = (...values: number[]) => ({ rows: 1, columns: 2, values: Float32Array.from(values) });
  const identity = { ...NETWORKS.mlp, forward: (_, x) => x };
  const loss = await valueOf(
    {},
    () => noiseLoss(identity, {}, row(1, 2), [row(-3, 0), row(1, -1)]),
  );
  assertClose([loss], [(1 + 4 + (-2 - 3) ** 2 + 4 + (2 - 1) ** 2 + (1 - 1) ** 2) / 6]);
});

Deno.test("every kind of noisy copy takes part in training", async () => {
  const data = encoded(numberFrame(20, 3, (row, column) => Math.sin(row * (column + 1))));
  const firstLoss = async (given) => {
    const set = { steps: 1, width: 4, shifts: 0, swaps: 0, spikes: 0, ...given };
    const losses: unknown[] = [];
    const run = { seed: 0, clean: true, onProgress: ({ loss }) => losses.push(loss) };
    await noise.fit(data, resolveOptions("noise", noise.options, set), run);
    return losses[0];
  };
  const losses = new Set();
  for (const given of [{}, { ratios: "1+1" }, { shifts: 1 }, { swaps: 1 }, { spikes: 1 }]) {
    losses.add(await firstLoss(given));
  }
  assert.equal(losses.size, 5);
});

Deno.test("the score aggregates the outputs' sizes, and the blame is their squares", async () => {
  const data = encoded(numberFrame(3, 2, (row) => row));
  const weights = {
    "mlp/0/weight": { shape: [2, 2], values: new Float32Array(4) },
    "mlp/0/bias": { shape: [2], values: Float32Array.of(-3, 1) },
  };
  const scaling = { centres: new Float32Array(2), units: Float32Array.of(1, 1) };
  const { scores, blame } = await noise.score({
    scaling,
    network: "mlp",
    weights,
    aggregate: "max",
  }, data);
  assert.deepEqual([scores[0], ...rowOf(blame, 0)], [3, 9, 1]);
});
