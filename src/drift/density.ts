import { resolveOptions } from "../detector/options.ts";
import { fitFlow } from "../flows/fit.ts";
import type { FlowRun } from "../flows/maximum_likelihood.ts";
import { logDensities } from "../flows/flow.ts";
import { splitRows } from "../flows/split.ts";
import { FLOW_OPTIONS } from "../flows/options.ts";
import { hashRows, takeRows } from "../stats/matrix.ts";
import { clamp, mean, quantile, range, sorted } from "../stats/summary.ts";
import { studentT } from "../stats/two_sample.ts";
import { encode, fitEncoder } from "../encode/encoder.ts";
import type { Column, Frame } from "../schema/frame.ts";
import type { ColumnPair } from "./column.ts";

/** The mean log-density of each table's rows, and the uncorrected p-value of their difference. */
export interface DensityFinding {
  readonly logP: number;
  readonly before: number;
  readonly after: number;
}

/** The fewest rows to fit a flow on, and to test on each side. */
const MIN_ROWS = 20;
/** The most cells that each of the three parts holds. */
const MAX_CELLS = 2 ** 20;
/** A rough flow will do: however well it fits, the test keeps its level. */
const STEPS = 200;
/** The share at each end of the log-densities that is clamped, so that a few rows cannot dominate the means. */
const TRIM = 0.01;

/**
 * The test of Dirmeier et al. (2023): fits a flow to half of the reference, and compares the
 * log-densities of the other half with those of the new rows by a t-test.
 */
export async function compareDensities(
  pairs: readonly ColumnPair[],
  rows: { readonly before: number; readonly after: number },
  run: FlowRun,
): Promise<DensityFinding | undefined> {
  const columns = pairs.filter(({ comparable }) => comparable);
  if (columns.length === 0 || Math.min(rows.before / 2, rows.after) < MIN_ROWS) return undefined;
  const most = Math.ceil(MAX_CELLS / columns.length);
  const frame = (side: "before" | "after", chosen: Uint32Array): Frame => ({
    rows: chosen.length,
    columns: columns.map((pair) => takeCells(pair[side], chosen)),
  });
  const order = run.random.sample(rows.before, 2 * most);
  const half = Math.floor(order.length / 2);
  const learnt = frame("before", order.subarray(0, half));
  const encoder = fitEncoder(learnt);
  const training = encode(encoder, learnt).inputs;

  // Rows that the flow was fitted on look too likely, and a growing export holds them again.
  const known = new Set(hashRows(training));
  const fresh = [
    frame("before", order.subarray(half)),
    frame("after", run.random.sample(rows.after, most)),
  ]
    .map((side) => {
      const { inputs } = encode(encoder, side);
      const hashes = hashRows(inputs);
      return takeRows(inputs, range(inputs.rows).filter((row) => !known.has(hashes[row])));
    });
  // With equally many rows on each side, the skew of the log-densities cancels out of the test.
  const size = Math.min(fresh[0].rows, fresh[1].rows);
  if (size < MIN_ROWS) return undefined;

  const settings = resolveOptions("flow", FLOW_OPTIONS, { steps: STEPS });
  const split = splitRows([training], settings.smoothing, run.random);
  const flow = await fitFlow(split, settings, run);
  const [before, after] = winsorise([
    await logDensities(flow, [takeRows(fresh[0], range(size))]),
    await logDensities(flow, [takeRows(fresh[1], range(size))]),
  ]);
  return { logP: studentT(before, after), before: mean(before), after: mean(after) };
}

function winsorise(samples: readonly Float64Array[]): Float64Array[] {
  const both = sorted(samples.flatMap((sample) => [...sample]));
  const [low, high] = [quantile(both, TRIM), quantile(both, 1 - TRIM)];
  return samples.map((sample) => sample.map((value) => clamp(value, low, high)));
}

function takeCells(column: Column, rows: Uint32Array): Column {
  if (column.role === "category") {
    return { ...column, codes: Int32Array.from(rows, (row) => column.codes[row]) };
  }
  const invalid = new Map<number, string>();
  rows.forEach((row, i) => {
    if (column.invalid.has(row)) invalid.set(i, column.invalid.get(row)!);
  });
  return { ...column, values: Float64Array.from(rows, (row) => column.values[row]), invalid };
}
