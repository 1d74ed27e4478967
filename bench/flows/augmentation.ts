import { resolveOptions } from "../../src/detector/options.ts";
import { buildFlow } from "../../src/flows/build.ts";
import { fitPlan } from "../../src/flows/fit.ts";
import { type Flow, logDensities } from "../../src/flows/flow.ts";
import { countWeights } from "../../src/flows/network.ts";
import { FLOW_OPTIONS } from "../../src/flows/options.ts";
import { augmentedLayers, type Plan, planFlow } from "../../src/flows/plan.ts";
import { flowSettings } from "../../src/flows/settings.ts";
import { splitRows } from "../../src/flows/split.ts";
import type { Matrix } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { mean, sum } from "../../src/stats/summary.ts";
import { type Check, SEEDS } from "./check.ts";

const ROWS = 2000;
const STEPS = 600;
const SMOOTHING = 0.01;

type Draw = (random: Random) => number[];

const twoModes: Draw = (random) => [random.pick([-2, 2]) + 0.4 * random.normal()];

const eightModes: Draw = (random) => {
  const angle = random.integer(8) * Math.PI / 4;
  return [Math.cos(angle), Math.sin(angle)].map((along) => 2 * along + 0.2 * random.normal());
};

function matrixOf(row: (index: number) => number[]): Matrix {
  const rows = Array.from({ length: ROWS }, (_, index) => row(index));
  return { rows: ROWS, columns: rows[0].length, values: Float32Array.from(rows.flat()) };
}

function defaultPlan(width: number, set: Record<string, string | number>): Plan {
  return planFlow(ROWS, width, resolveOptions("flow", FLOW_OPTIONS, set), new Random(0));
}

/** A flow fitted to drawn rows, and the mean log-likelihood of fresh ones. */
async function trial(plan: Plan, draw: Draw, seed: number): Promise<{ flow: Flow; nats: number }> {
  const random = new Random(seed);
  const [training, test] = [matrixOf(() => draw(random)), matrixOf(() => draw(random))];
  const values = resolveOptions("flow", FLOW_OPTIONS, { steps: STEPS, width: plan.hidden[0] });
  const settings = flowSettings(values, ROWS, plan.width);
  const flow = await fitPlan(plan, splitRows([training], SMOOTHING, random), settings, { random });
  return { flow, nats: mean(await logDensities(flow, [test])) };
}

/** Augmented flows of one and of five steps on two separated modes, beside the plain flow. */
export async function* augmentCheck(): Check {
  const five = defaultPlan(1, { augment: 1 });
  const plans = {
    "1 step": { ...five, layers: augmentedLayers(1, 1, 1, "affine") },
    "5 steps": five,
    "plain, affine": defaultPlan(1, { map: "affine" }),
    "plain": defaultPlan(1, {}),
  };
  const spacing = 16 / ROWS;
  const grid = matrixOf((index) => [(index - ROWS / 2) * spacing]);
  yield ["flow", "log-likelihood", "integral"];
  for (const [name, plan] of Object.entries(plans)) {
    const { flow, nats } = await trial(plan, twoModes, 0);
    yield [name, nats, spacing * sum((await logDensities(flow, [grid])).map(Math.exp))];
  }
}

/** A growing flow on eight modes, beside a plain one widened to as many weights. */
export async function* growthCheck(): Check {
  const weights = (plan: Plan): number => countWeights(buildFlow(plan).networks);
  yield ["maps", "flow", "mean log-likelihood", ...SEEDS.map((seed) => `seed ${seed}`)];
  for (const map of ["mixed", "affine"]) {
    const [growing, plain] = [defaultPlan(2, { map, growth: 2 }), defaultPlan(2, { map })];
    const hidden = plain.hidden.map((units) =>
      Math.round(units * weights(growing) / weights(plain))
    );
    for (const [name, plan] of Object.entries({ growing, plain: { ...plain, hidden } })) {
      const nats: number[] = [];
      for (const seed of SEEDS) nats.push((await trial(plan, eightModes, seed)).nats);
      yield [map, name, mean(nats), ...nats];
    }
  }
}
