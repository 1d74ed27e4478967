/**
 * A fitted flow, and what can be asked of it.
 *
 * @module
 */
import type { LikelihoodModel } from "../detector/likelihood/combined.ts";
import { rowNoise } from "../detector/row_noise.ts";
import { evaluate } from "../engine/evaluate.ts";
import { fillNormal } from "../engine/random.ts";
import { tf } from "../engine/tf.ts";
import type { Weights } from "../engine/weights.ts";
import { logMeanExp } from "../stats/log_mean_exp.ts";
import { type Matrix, sliceRows, takeColumns, zeros } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { buildFlow } from "./build.ts";
import { embedGroups } from "./context.ts";
import { columns, NO_INPUT, type Term } from "./layer.ts";
import { chunkRowsFor, masksOf } from "./network.ts";
import { noiseWidth, type Plan, widthAfter } from "./plan.ts";
import { appendColumns, type FlowRows, matricesOf } from "./rows.ts";

/** A flow as plain data. */
export interface Flow {
  readonly plan: Plan;
  readonly weights: Weights;
}

/** Each row's log-density, split in two ways. */
export interface LogDensityTerms {
  /** The density of the base and of the decoders. With `volume`, it adds up to `log p(x)`. */
  readonly density: Float64Array;
  /** The log-determinants. */
  readonly volume: Float64Array;
  /** Rows by inputs: each term, counted for the input that it descends from, if there is one. */
  readonly shares: Matrix;
}

/** The cells whose terms are held at once. */
const BLOCK_CELLS = 2 ** 20;
/** The draws of noise behind each estimated density. */
const DRAWS = 16;

/** The flow as a function from rows to log-densities, with all the arrays that it needs. */
export function likelihoodModel({ plan, weights }: Flow): LikelihoodModel {
  const layer = buildFlow(plan);
  return {
    weights: { ...weights, ...masksOf(layer.networks) },
    logDensity(params, [x, groups], dense) {
      const { terms } = layer.forward({ params, dense, context: embedGroups(params, groups) }, x);
      return tf.sum(tf.concat(terms.map(({ values }) => values), 1), 1);
    },
  };
}

/** The rows as {@linkcode likelihoodModel} takes them: with any noise, seeded from each row. */
export function withRowNoise({ plan }: Flow, rows: FlowRows): FlowRows {
  return appendColumns(rows, rowNoise(rows[0], noiseWidth(plan)));
}

/**
 * The log-density of each row, and where it comes from. It is exact unless the flow appends noise.
 * Then it is estimated by importance sampling, as `log mean p(x, e) / N(e)` over seeded draws.
 */
export async function logDensityTerms(flow: Flow, rows: FlowRows): Promise<LogDensityTerms> {
  const count = noiseWidth(flow.plan);
  if (count === 0) return await termsOf(flow, rows);
  const noise = rowNoise(rows[0], DRAWS * count);
  const volume = new Float64Array(noise.rows);
  const shares = zeros(noise.rows, flow.plan.width);
  const logWeights: Float64Array[] = [];
  for (let first = 0; first < noise.columns; first += count) {
    const drawn = takeColumns(noise, columns(first + count, first));
    const draw = await termsOf(flow, appendColumns(rows, drawn));
    logWeights.push(totalOf(draw));
    draw.volume.forEach((value, row) => volume[row] += value / DRAWS);
    draw.shares.values.forEach((value, at) => shares.values[at] += value / DRAWS);
  }
  const density = volume.map((own, row) => logMeanExp(logWeights.map((draw) => draw[row])) - own);
  return { density, volume, shares };
}

/** The terms of one pass through the flow. `rows` hold the flow's noise already. */
async function termsOf(flow: Flow, rows: FlowRows): Promise<LogDensityTerms> {
  const { layer, weights, chunkRows } = prepare(flow);
  const [count, width] = [rows[0].rows, flow.plan.width];
  const totals = { density: new Float64Array(count), volume: new Float64Array(count) };
  const shares = zeros(count, width);
  const blockRows = Math.ceil(BLOCK_CELLS / width);
  for (let first = 0; first < count; first += blockRows) {
    let terms: readonly Term[] = [];
    const block = matricesOf(rows).map((matrix) => sliceRows(matrix, first, first + blockRows));
    const parts = await evaluate(weights, block, (params, [x, groups]) => {
      terms = layer.forward({ params, context: embedGroups(params, groups) }, x).terms;
      return terms.map(({ values }) => values);
    }, { chunkRows });
    terms.forEach(({ kind, inputs }, i) => {
      const { values } = parts[i];
      for (let row = first, at = 0; at < values.length; row++) {
        for (const input of inputs) {
          const value = values[at++];
          totals[kind][row] += value;
          if (input !== NO_INPUT) shares.values[row * width + input] += value;
        }
      }
    });
  }
  return { ...totals, shares };
}

/** Each row's log-density, from its terms. */
export function totalOf({ density, volume }: LogDensityTerms): Float64Array {
  return density.map((value, row) => value + volume[row]);
}

/** The log-density of each row. */
export async function logDensities(flow: Flow, rows: FlowRows): Promise<Float64Array> {
  return totalOf(await logDensityTerms(flow, rows));
}

/** Draws rows from the flow, without context. */
export async function sampleFlow(flow: Flow, count: number, random: Random): Promise<Matrix> {
  const { layer, weights, chunkRows } = prepare(flow);
  const latents = zeros(count, flow.plan.layers.reduce(widthAfter, flow.plan.width));
  fillNormal(latents.values, random);
  const [samples] = await evaluate(
    weights,
    [latents],
    (params, [z]) => [layer.inverse({ params }, z, random)],
    { chunkRows },
  );
  return samples;
}

function prepare({ plan, weights }: Flow) {
  const layer = buildFlow(plan);
  const widest = Math.max(...layer.networks.flatMap(({ sizes }) => sizes));
  return {
    layer,
    weights: { ...weights, ...masksOf(layer.networks) },
    chunkRows: chunkRowsFor(widest),
  };
}
