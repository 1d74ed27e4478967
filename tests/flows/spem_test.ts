import assert from "node:assert/strict";
import { resolveOptions } from "../../src/detector/options.ts";
import { rowNoise } from "../../src/detector/row_noise.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { flow } from "../../src/flows/detector.ts";
import { logDensities } from "../../src/flows/flow.ts";
import { similarities } from "../../src/flows/spem.ts";
import { columnOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { mean } from "../../src/stats/summary.ts";
import { numberFrame } from "../support/two_oddities.ts";
import { assertClose } from "./support.ts";

const random = new Random(1);
const frame = numberFrame(200, 4, () => random.normal());
const encoder = fitEncoder(frame);
const training = encode(encoder, frame);
const far = encode(encoder, numberFrame(20, 4, () => 6 * random.normal()));

function fitted(set) {
  const values = resolveOptions("flow", flow.options, { steps: 10, ...set });
  return flow.fit(training, values, { seed: 0, clean: true });
}

Deno.test("SPEM without perturbation is the negative log-likelihood", async () => {
  const [plain, spem] = [await fitted({}), await fitted({ score: "spem", perturbation: 0 })];
  assert.deepEqual((await flow.score(spem, far)).scores, (await flow.score(plain, far)).scores);
});

Deno.test("SPEM perturbs a row by (1 − λ) α of each range, where stored rows have λ = 1", async () => {
  const state = await fitted({ score: "spem" });
  const stored = await similarities(state.spem, state.flow, training.inputs);
  assertClose(stored, stored.map(() => 1), 1e-5);
  const lambdas = await similarities(state.spem, state.flow, far.inputs);
  assert.ok(mean(lambdas) > 0.3 && mean(lambdas) < 0.97, `λ is ${mean(lambdas)}`);

  const ranges = [0, 1, 2, 3].map((input) => columnOf(training.inputs, input))
    .map((values) => Math.max(...values) - Math.min(...values));
  const noise = rowNoise(far.inputs, 4).values;
  const values = far.inputs.values
    .map((x, at) => x + (1 - lambdas[at >> 2]) * 0.4 * ranges[at % 4] * noise[at]);
  const wanted = await logDensities(state.flow, [{ ...far.inputs, values }]);
  assertClose((await flow.score(state, far)).scores, wanted.map((log) => -log), 1e-4);
});
