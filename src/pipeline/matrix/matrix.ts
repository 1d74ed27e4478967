/**
 * One detector by itself on a matrix, as its paper has it: the columns are standardised, and there
 * is no trimming, no calibration and no rule.
 *
 * @module
 */
import { encodeMatrix, fitColumnScales, standardiseMatrix } from "../../encode/matrix.ts";
import type { MemberSpec } from "../../ensemble/plan.ts";
import { detectorOf } from "../../ensemble/registry.ts";
import { LEAST_ROWS } from "../../ensemble/split.ts";
import { OddrowError } from "../../errors.ts";
import type { ShapedArray } from "../../io/matrix.ts";
import type { FittedOnMatrix } from "../../model/detector_file.ts";
import { sliceRows, zeros } from "../../stats/matrix.ts";
import { range } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import { fitMember } from "../learn/fit_member.ts";
import type { Workers } from "../workers.ts";
import type { ReadOut } from "./read_outs.ts";

/** A request to fit a detector to a matrix, checked. */
export interface MatrixRequest {
  readonly spec: MemberSpec;
  readonly matrix: ShapedArray<Float64Array>;
  /** The rows that are labelled as anomalies. */
  readonly anomalies: readonly number[];
  readonly seed: number;
  readonly checkpoint?: string;
}

/** About this many cells are scored between two reports of progress. */
const CHUNK_CELLS = 2 ** 18;

function takeShaped(
  { data, shape: [, columns] }: ShapedArray<Float64Array>,
  rows: Uint32Array,
): ShapedArray<Float64Array> {
  const taken = new Float64Array(rows.length * columns);
  rows.forEach((row, at) =>
    taken.set(data.subarray(row * columns, (row + 1) * columns), at * columns)
  );
  return { data: taken, shape: [rows.length, columns] };
}

/** Fits a detector. One that learns no labels has the labelled anomalies set aside. */
export async function fitOnMatrix(
  { spec, matrix, anomalies, seed, checkpoint }: MatrixRequest,
  workers: Workers,
): Promise<FittedOnMatrix> {
  const supervised = detectorOf(spec).learnsFrom === "labelled";
  const aside = new Set(supervised ? [] : anomalies);
  const training = takeShaped(matrix, range(matrix.shape[0]).filter((row) => !aside.has(row)));
  const [rows, columns] = training.shape;
  if (rows < LEAST_ROWS || columns === 0) {
    throw new OddrowError(
      `Cannot fit ${spec.method} to ${counted(rows, "row")} of ${counted(columns, "number")}: ` +
        `it takes at least ${LEAST_ROWS} rows and one column.`,
    );
  }
  const scales = fitColumnScales(training);
  const data = encodeMatrix(standardiseMatrix(scales, training));
  const labels = supervised ? { anomalies, normals: [] } : undefined;
  const { method } = spec;
  workers.report({ phase: "fit", method, step: 0, steps: 1 });
  const job = { spec, data, labels, probes: [], clean: !supervised, seed, checkpoint };
  const { state, values } = await fitMember(job, workers);
  return { method, values, state, scales, rows, seed };
}

/** Asks a fitted detector about each row of a matrix, a chunk at a time. */
export async function readOutOfMatrix(
  name: ReadOut,
  fitted: FittedOnMatrix,
  matrix: ShapedArray,
  { pool, signal, report }: Workers,
): Promise<ShapedArray<Float64Array>> {
  const inputs = standardiseMatrix(fitted.scales, matrix);
  const { rows } = inputs;
  const chunkRows = Math.ceil(CHUNK_CELLS / inputs.columns);
  pool.share(fitted);
  const ask = (chunk: typeof inputs) =>
    pool.run("readOut", { name, fitted, data: encodeMatrix(chunk) }, { signal });
  // With no rows, one blank row still tells how wide the results are.
  if (rows === 0) {
    return { data: new Float64Array(), shape: [0, (await ask(zeros(1, inputs.columns))).columns] };
  }
  let data: Float64Array | undefined;
  report({ phase: "score", step: 0, steps: rows });
  for (let start = 0; start < rows; start += chunkRows) {
    const { columns, values } = await ask(sliceRows(inputs, start, start + chunkRows));
    (data ??= new Float64Array(rows * columns)).set(values, start * columns);
    report({ phase: "score", step: Math.min(rows, start + chunkRows), steps: rows });
  }
  return { data: data!, shape: [rows, data!.length / rows] };
}
