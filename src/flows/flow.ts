/**
 * A fitted flow, and what can be asked of it.
 *
 * @module
 */
import type { LikelihoodModel } from "../detector/likelihood/combined.ts";
import { evaluate } from "../engine/evaluate.ts";
import { fillNormal } from "../engine/random.ts";
import { tf } from "../engine/tf.ts";
import type { Weights } from "../engine/weights.ts";
import { type Matrix, sliceRows, zeros } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { buildFlow, latentWidth } from "./build.ts";
import { embedGroups } from "./context.ts";
import type { Term } from "./layer.ts";
import { masksOf } from "./network.ts";
import type { Plan } from "./plan.ts";

/** A flow as plain data. */
export interface Flow {
  readonly plan: Plan;
  readonly weights: Weights;
}

/** The values of some rows; then, to judge them in context, their groups: a code for each field. */
export type FlowRows = readonly [values: Matrix, groups?: Matrix];

/** Each row's log-density, taken apart. */
export interface Account {
  /** The density of the base and of the decoders. With `volume`, it adds up to `log p(x)`. */
  readonly density: Float64Array;
  /** The log-determinants. */
  readonly volume: Float64Array;
  /** Rows by inputs: the same total, shared among the inputs that its terms descend from. */
  readonly shares: Matrix;
}

/** The cells whose terms are held at once. */
const BLOCK_CELLS = 2 ** 20;
/** The parameters that one layer computes at once. */
const CHUNK_OUTPUTS = 2 ** 19;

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

/** The exact log-density of each row, and where it comes from. */
export async function account(flow: Flow, rows: FlowRows): Promise<Account> {
  const { layer, weights, chunkRows } = prepare(flow);
  const { rows: count, columns: width } = rows[0];
  const totals = { density: new Float64Array(count), volume: new Float64Array(count) };
  const shares = zeros(count, width);
  const blockRows = Math.ceil(BLOCK_CELLS / width);
  for (let first = 0; first < count; first += blockRows) {
    let terms: readonly Term[] = [];
    const block = given(rows).map((matrix) => sliceRows(matrix, first, first + blockRows));
    const parts = await evaluate(weights, block, (params, [x, groups]) => {
      terms = layer.forward({ params, context: embedGroups(params, groups) }, x).terms;
      return terms.map(({ values }) => values);
    }, { chunkRows });
    terms.forEach(({ kind, inputs }, i) => {
      const { values } = parts[i];
      for (let row = first, at = 0; at < values.length; row++) {
        for (const input of inputs) {
          totals[kind][row] += values[at];
          shares.values[row * width + input] += values[at++];
        }
      }
    });
  }
  return { ...totals, shares };
}

/** The exact log-density of each row. */
export async function logDensities(flow: Flow, rows: FlowRows): Promise<Float64Array> {
  const { density, volume } = await account(flow, rows);
  return density.map((value, row) => value + volume[row]);
}

/** Draws rows from the flow, without context. */
export async function sampleFlow(flow: Flow, count: number, random: Random): Promise<Matrix> {
  const { layer, weights, chunkRows } = prepare(flow);
  const latents = zeros(count, latentWidth(flow.plan));
  fillNormal(latents.values, random);
  const [samples] = await evaluate(
    weights,
    [latents],
    (params, [z]) => [layer.inverse({ params }, z, random)],
    { chunkRows },
  );
  return samples;
}

/** The matrices that `rows` holds. */
export function given(rows: FlowRows): Matrix[] {
  return rows.filter((matrix) => matrix !== undefined);
}

function prepare({ plan, weights }: Flow) {
  const layer = buildFlow(plan);
  const widest = Math.max(...layer.networks.flatMap(({ sizes }) => sizes));
  return {
    layer,
    weights: { ...weights, ...masksOf(layer.networks) },
    chunkRows: Math.min(1024, Math.ceil(CHUNK_OUTPUTS / widest)),
  };
}
