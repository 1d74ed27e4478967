/** A flow's log-density and its losses, against sums of their parts written out by hand. */
import assert from "node:assert/strict";
import { resolveOptions } from "../../src/detector/options.ts";
import { rowNoise } from "../../src/detector/row_noise.ts";
import { evaluate } from "../../src/engine/evaluate.ts";
import { dense } from "../../src/engine/layers.ts";
import { buildFlow } from "../../src/flows/build.ts";
import { initSpecialist } from "../../src/flows/context.ts";
import { objective } from "../../src/flows/fit.ts";
import { likelihoodModel, logDensities, sampleFlow } from "../../src/flows/flow.ts";
import { initNetworks } from "../../src/flows/network.ts";
import { FLOW_OPTIONS } from "../../src/flows/options.ts";
import { augmentedLayers, noiseWidth, planFlow } from "../../src/flows/plan.ts";
import { rowOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { mean, sum } from "../../src/stats/summary.ts";
import {
  affineOf,
  assertClose,
  drawRows,
  gaussian,
  logNormal,
  runMlp,
  scrambled,
} from "./support.ts";

/** A flow with random weights, whose whitening changes nothing. */
function randomFlow(plan, sd = 0.3) {
  const random = new Random(1);
  const { width } = plan;
  const filled = (shape, value) => ({ shape, values: new Float32Array(shape[0]).fill(value) });
  const weights = {
    ...scrambled(initNetworks(buildFlow(plan).networks, random), random, sd),
    "whitening/centre": filled([width], 0),
    "whitening/scale": filled([width], 1),
    "whitening/axes": filled([width, 1], 0),
    "whitening/gain": filled([1], 1),
  };
  return { plan, weights };
}

const planWith = (set, width = 2) =>
  planFlow(100, width, resolveOptions("flow", FLOW_OPTIONS, set), new Random(0));

Deno.test("a surjection's log-density is that of the base, the decoder and the slope", async () => {
  const layers = [{ kind: "surjection", map: "affine", changed: 1, kept: 1 }];
  const flow = randomFlow({ width: 2, hidden: [4], layers });
  const [kept, dropped] = [0.7, -1.2];
  const z = affineOf(kept, runMlp(flow.weights, "0", [dropped]));
  const decoded = affineOf(dropped, runMlp(flow.weights, "0/decoder", [z.y]));
  assertClose(
    await logDensities(flow, [drawRows(1, () => [kept, dropped])]),
    [logNormal(z.y) + z.logSlope + logNormal(decoded.y) + decoded.logSlope],
    1e-5,
  );
});

Deno.test("a specialist's objective is the log of 1 + 4 p(x | group) / p(x)", async () => {
  const random = new Random(2);
  const { plan, weights } = randomFlow(planWith({}), 0.1);
  const context = scrambled(initSpecialist(weights, [3], random), random, 0.1);
  const flow = { plan, weights: { ...weights, ...context } };
  const rows = [gaussian(6, 2, random), drawRows(6, (row) => [row % 3])];
  const [own, general] = [await logDensities(flow, rows), await logDensities(flow, [rows[0]])];
  const model = likelihoodModel(flow);
  const run = async (given) =>
    (await evaluate(model.weights, given, (params, x) => [objective(model, params, x)]))[0].values;
  assert.notDeepEqual(own, general);
  assertClose(
    await run(rows),
    own.map((log, i) => Math.log1p(4 * Math.exp(log - general[i]))),
    1e-4,
  );
  assertClose(await run([rows[0]]), general, 1e-5);
});

Deno.test("an augmented flow of one step is a Gaussian VAE, scored by importance sampling", async () => {
  const flow = randomFlow({ width: 1, hidden: [4], layers: augmentedLayers(1, 1, 1, "affine") });
  const x = 0.8;
  const row = drawRows(1, () => [x]);
  const weights = Array.from(rowNoise(row, 16).values, (e) => {
    const code = affineOf(e, runMlp(flow.weights, "0", [x]));
    const decoded = affineOf(x, runMlp(flow.weights, "1", [code.y]));
    const joint = logNormal(code.y) + code.logSlope + logNormal(decoded.y) + decoded.logSlope;
    return Math.exp(joint - logNormal(e));
  });
  assertClose(await logDensities(flow, [row]), [Math.log(mean(weights))], 1e-5);
});

for (const option of ["augment", "growth"]) {
  Deno.test(`with ${option}, the estimated density integrates to 1 and matches samples`, async () => {
    const flow = randomFlow(planWith({ [option]: 2, map: "affine" }, 1), 0.06);
    assert.equal(noiseWidth(flow.plan), option === "growth" ? 4 : 2);
    const step = 0.02;
    const grid = drawRows(1200, (i) => [(i - 600) * step]);
    const masses = (await logDensities(flow, [grid])).map((log) => Math.exp(log) * step);
    assertClose([sum(masses)], [1], 0.015);
    const drawn = await sampleFlow(flow, 3000, new Random(3));
    assert.equal(drawn.columns, 1);
    assertClose([mean(drawn.values)], [sum(masses.map((mass, i) => mass * grid.values[i]))], 0.08);
  });
}

Deno.test("noise that grows a flow is conditioned on every earlier form of the row", async () => {
  const coupling = { kind: "coupling", map: "affine", changed: 1 };
  const flow = randomFlow({
    width: 2,
    hidden: [4],
    layers: [coupling, { kind: "noise", count: 1 }],
  });
  const [a, b, e] = [0.5, -1, 0.3];
  const first = affineOf(a, runMlp(flow.weights, "0", [b]));
  const noise = affineOf(e, runMlp(flow.weights, "1", [a, b, first.y, b]));
  const model = likelihoodModel(flow);
  const [bound] = await evaluate(
    model.weights,
    [drawRows(1, () => [a, b, e])],
    (params, x) => [model.logDensity(params, x, dense)],
  );
  const base = sum([first.y, b, noise.y].map(logNormal));
  assertClose(rowOf(bound, 0), [base + first.logSlope + noise.logSlope - logNormal(e)], 1e-5);
});

Deno.test("growth 0 is the plain flow, and only one option may choose the layers", () => {
  assert.deepEqual(
    planWith({ growth: 0 }, 8).layers.map(({ kind }) => kind).filter((kind) =>
      kind !== "permutation"
    ),
    ["autoregressive", "autoregressive", "surjection", "autoregressive"],
  );
  assert.equal(planWith({ growth: 0 }).direct, false);
  assert.throws(() => planWith({ growth: 1, augment: 1 }), /each choose the layers/);
});
