/** The proxy task that trains the input layer: each field, as a sum of curves of the others. */
import type { FitRun } from "../../detector/contract.ts";
import { Batches } from "../../engine/batches.ts";
import { multiply } from "../../engine/multiply.ts";
import { cosine } from "../../engine/schedules.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { fitScaling, rescale } from "../../stats/scaling.ts";
import { descendingOrder } from "../../stats/summary.ts";
import { FEATURES, fitFeatureScaler } from "../network/features.ts";
import { MAX_RESIDUALS, type ResidualLayer, withRowError } from "../network/input_layer.ts";
import type { ProxySource, ProxyTarget } from "./source.ts";

const BATCH_ROWS = 128;
/** The first learning rate, times the square root of the number of features. */
const RATE = 0.3;
/**
 * A squared error beyond this grows only as its root, as in Huber's loss, so that anomalies hardly
 * bend the fit.
 */
const ROBUST_ERROR = 0.1;
/** With fewer rows for each slope, new rows have larger residuals than those that were learnt from. */
const ROWS_PER_SLOPE = 8;

/** The fields that correlate most with another. */
function mostPredictable(targets: readonly ProxyTarget[]): ProxyTarget[] {
  const strengths = targets.map(({ candidates, relevance }) =>
    Math.max(...candidates.map((at) => relevance[at]))
  );
  return Array.from(descendingOrder(strengths).subarray(0, MAX_RESIDUALS), (at) => targets[at]);
}

/** How many columns can predict a field, given so many `rows` to learn from. */
function mostPredictors(rows: number): number {
  return Math.floor(rows / (ROWS_PER_SLOPE * FEATURES));
}

/** Features by targets: `own` picks each one's standard score, and `mask` what may predict it. */
function wiringOf(
  targets: readonly ProxyTarget[],
  { rows, columns: features }: Matrix,
): { own: Matrix; mask: Matrix } {
  const [own, mask] = [zeros(features, targets.length), zeros(features, targets.length)];
  targets.forEach(({ column, candidates, relevance }, at) => {
    rowOf(own, column * FEATURES)[at] = 1;
    const closest = candidates.toSorted((a, b) => relevance[b] - relevance[a]);
    for (const candidate of closest.slice(0, mostPredictors(rows))) {
      for (let i = 0; i < FEATURES; i++) rowOf(mask, candidate * FEATURES + i)[at] = 1;
    }
  });
  return { own, mask };
}

/**
 * Learns to predict fields from the rest of their row, and gives the layer that takes the errors.
 * There is none for a table of too few rows.
 */
export async function trainResiduals(
  source: ProxySource,
  steps: number,
  random: Random,
  run: Pick<FitRun, "signal" | "onProgress">,
): Promise<ResidualLayer | undefined> {
  if (mostPredictors(source.cells.rows) === 0) return undefined;
  const targets = mostPredictable(source.targets);
  const cells = rescale(fitScaling(source.cells, () => 1), source.cells);
  const { own, mask } = wiringOf(targets, cells);
  const shape = [cells.columns, targets.length];
  using batches = new Batches(cells, BATCH_ROWS, random);
  const { slopes } = await train({
    ...run,
    steps,
    weights: {
      slopes: { shape, values: new Float32Array(own.values.length) },
      offsets: { shape: [targets.length], values: new Float32Array(targets.length) },
    },
    frozen: { own: { shape, values: own.values }, mask: { shape, values: mask.values } },
    optimizer: { rate: cosine(RATE / Math.sqrt(cells.columns)) },
    loss({ slopes, offsets, own, mask }) {
      const errors = tf.sub(tf.matMul(batches.next(), tf.sub(own, tf.mul(slopes, mask))), offsets);
      return tf.mean(tf.sqrt(tf.add(tf.square(errors), ROBUST_ERROR)));
    },
  });
  const weight = { ...own, values: own.values.map((one, at) => one - slopes.values[at]) };
  return await standardised(source, targets, weight);
}

/** The layer that gives the residuals of `weight` in standard units, from all the table's inputs. */
async function standardised(
  { cells, inputs, scaler }: ProxySource,
  targets: readonly ProxyTarget[],
  weight: Matrix,
): Promise<ResidualLayer> {
  const residuals = await multiply(cells, weight);
  const { centres, units } = fitScaling(residuals);
  const whole = zeros(scaler.centres.length * FEATURES, targets.length);
  for (let from = 0; from < weight.rows; from++) {
    const to = inputs[Math.floor(from / FEATURES)] * FEATURES + from % FEATURES;
    rowOf(whole, to).set(rowOf(weight, from).map((value, at) => value / units[at]));
  }
  return {
    targets: Uint32Array.from(targets, ({ column }) => inputs[column]),
    weight: whole,
    bias: centres.map((centre, at) => -centre / units[at]),
    scaler: fitFeatureScaler(withRowError(rescale({ centres, units }, residuals))),
  };
}
