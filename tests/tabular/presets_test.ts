import assert from "node:assert/strict";
import { resolveOptions } from "../../src/detector/options.ts";
import { optimizerOf } from "../../src/detector/training.ts";
import { UsageError } from "../../src/errors.ts";
import { zeros } from "../../src/stats/matrix.ts";
import { drl } from "../../src/tabular/drl/drl.ts";
import * as drlOptions from "../../src/tabular/drl/options.ts";
import { miaead } from "../../src/tabular/mivae/miaead.ts";
import { mivae } from "../../src/tabular/mivae/mivae.ts";
import * as mivaeOptions from "../../src/tabular/mivae/options.ts";
import * as noiseOptions from "../../src/tabular/noise/options.ts";
import { fastSteps } from "../../src/detector/presets.ts";
import { encoded, numberFrame } from "../support/two_oddities.ts";

const data = encoded(numberFrame(1000, 20, (row, column) => Math.sin(row * (column + 1))));
const run = { seed: 0, clean: true };

function noisePlan(given) {
  return noiseOptions.planFor(resolveOptions("noise", noiseOptions.OPTIONS, given), data);
}

Deno.test("noise evaluation's paper preset has the published settings and no other copies", () => {
  const plan = noisePlan({ preset: "paper" });
  assert.partialDeepStrictEqual(plan, { level: 2, bands: 3, ratios: "0.5+0.8+1", width: 64 });
  assert.partialDeepStrictEqual(plan, { aggregate: "max", shifts: 0, swaps: 0, spikes: 0 });
  assert.equal(plan.steps, 500 * Math.ceil(1000 / plan.batch));
  const { rate, weightDecay } = optimizerOf(plan);
  assert.deepEqual([rate(99 / 500), rate(100 / 500), weightDecay], [
    1e-4,
    1e-5,
    5e-4,
  ]);
});

Deno.test("DRL's and MIVAE's paper presets have the published settings", () => {
  const paper = { preset: "paper" };
  assert.partialDeepStrictEqual(
    drlOptions.planFor(resolveOptions("drl", drl.options, paper), data),
    { width: 128, batch: 512, steps: 200 * 2, rate: 0.05 },
  );
  assert.partialDeepStrictEqual(
    mivaeOptions.planFor(resolveOptions("mivae", mivae.options, paper), data),
    { latent: 5, batch: 100, steps: 5000 * 10, rate: 1e-4 },
  );
});

Deno.test("the autoencoders' paper presets have the published layers", async () => {
  const sizes = async (detector, part: string) => {
    const given = { preset: "paper", steps: 1, autoGroups: 1 };
    const { weights } = await detector.fit(data, resolveOptions("", detector.options, given), run);
    const biases = Object.keys(weights).filter((key) => key.match(`^${part}/\\d/bias`));
    return biases.map((key) => weights[key].values.length);
  };
  assert.deepEqual(await sizes(mivae, "(encoder|mean|decoder)"), [18, 16, 5, 16, 18, 20]);
  assert.deepEqual(await sizes(miaead, "(encoder|decoder)"), [16, 12, 8, 5, 8, 12, 16, 20]);
});

Deno.test("an option replaces one setting of the preset, even with zero", () => {
  const [usual, changed] = [noisePlan({}), noisePlan({ shifts: 0, type: "laplace" })];
  const differing = Object.keys(usual).filter((key) => String(usual[key]) !== String(changed[key]));
  assert.deepEqual(differing.sort(), ["shifts", "type"]);
  assert.throws(() => noisePlan({ ratios: "0.5+2" }), UsageError);
});

Deno.test("a fast preset's steps do not grow with a long table, and fall for a very wide one", () => {
  const steps = (rows: number, columns: number) =>
    fastSteps({ ...data, rows, inputs: zeros(0, columns) }, 600);
  assert.deepEqual([steps(3, 5), steps(400, 5), steps(1e7, 5), steps(1e7, 1024)], [
    200,
    400,
    600,
    300,
  ]);
});

Deno.test("DRL refuses a basis that would span its whole representation", async () => {
  const values = resolveOptions("drl", drl.options, { bases: 100 });
  await assert.rejects(drl.fit(data, values, run), /drl.bases \(100\) must be less than drl.width/);
});
