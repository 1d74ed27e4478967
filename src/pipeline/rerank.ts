/**
 * Re-ranking by verdicts: prepare the members once, then learn from each set of verdicts and rescore.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import type { Encoded } from "../encode/encoded.ts";
import { encoding } from "../encode/encoder.ts";
import type { MemberSpec } from "../ensemble/plan.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { fitScale, type Scale } from "../ensemble/scale.ts";
import { splitDirty } from "../ensemble/split.ts";
import type { Fitted } from "../model/fitted.ts";
import { supervisedMembers } from "../review/rerank/supervised_members.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { filter } from "../stats/loops.ts";
import { Random } from "../stats/random.ts";
import { clamp, range } from "../stats/summary.ts";
import { finish, inSlices, type Work } from "../work.ts";
import { labelsAmong } from "./split_table.ts";
import { UNSCORED } from "./unscored.ts";
import type { Workers } from "./workers.ts";

/** The most rows and inputs in one job. */
const BATCH = { rows: 4096, inputs: 2 ** 19, leastRows: 256 };
/** The rows from which the scale of the ranking's scores is taken. */
const SCALE_ROWS = 5000;

/** What re-ranking needs of a ranking. */
export interface RerankBasis {
  readonly fitted: Fitted;
  readonly table: Table;
  readonly scores: Float64Array;
  /** The rows that are data, ascending. A row of totals is neither learnt from nor lifted. */
  readonly rows: Uint32Array;
  readonly supervised: readonly MemberSpec[];
  readonly scale: Scale;
}

/** By method, what its fit has learnt without labels. */
export type Prepared = Readonly<Record<string, unknown>>;

/** The basis for re-ranking a table, to which a model gave these `scores`. */
export function rerankBasis(fitted: Fitted, table: Table, scores: Float64Array): RerankBasis {
  const rows = finish(filter(range(scores.length), 1, (row) => scores[row] !== UNSCORED));
  const sample = Array.from(
    new Random(0).sample(rows.length, SCALE_ROWS),
    (at) => scores[rows[at]],
  );
  const supervised = supervisedMembers(fitted.members);
  return { fitted, table, scores, rows, supervised, scale: fitScale(sample) };
}

function* encodingRows({ fitted, table }: RerankBasis, rows: Uint32Array): Work<Encoded> {
  return yield* encoding(fitted.encoder, yield* readingFrame(table, fitted.specs, rows));
}

/** A sample of the rows with the labelled ones added, and their labels as places in it. */
function* sampling(basis: RerankBasis, labels: Labels): Work<{ data: Encoded; labels: Labels }> {
  const { rows, fitted: { specs, seed } } = basis;
  const split = splitDirty(rows.length, specs.length, labelsAmong(rows, labels), new Random(seed));
  const data = yield* encodingRows(basis, split.training.map((at) => rows[at]));
  return { data, labels: split.labels };
}

/** Runs the slow stage of each member that has one. */
export async function prepareMembers(
  basis: RerankBasis,
  { pool, signal, paced, report }: Workers,
): Promise<Prepared> {
  const { data } = await paced(sampling(basis, { anomalies: [], normals: [] }));
  const prepared: Record<string, unknown> = {};
  for (const spec of basis.supervised.filter(({ method }) => detectorNamed(method).stages)) {
    const { method } = spec;
    prepared[method] = await pool.run("prepareMember", { spec, data, seed: basis.fitted.seed }, {
      signal,
      onProgress: (progress) => report({ phase: "fit", method, ...progress }),
    });
  }
  return prepared;
}

/** The verdicts to learn from, and the rows to rescore. */
interface RerankRequest {
  readonly labels: Labels;
  readonly rows: Uint32Array;
  readonly prepared: Prepared;
  /** Stops this request alone. The workers serve others too. */
  readonly signal: AbortSignal;
}

/** By row, a new score. A row that was not asked for gets `-Infinity`. */
export async function rerank(
  basis: RerankBasis,
  { labels, rows, prepared, signal }: RerankRequest,
  { pool, size }: Workers,
): Promise<Float64Array> {
  const { supervised, scale, fitted: { seed, encoder } } = basis;
  const sample = await inSlices(sampling(basis, labels), signal);
  const feedback = await pool.run("fitFeedback", { ...sample, supervised, prepared, scale, seed }, {
    signal,
  });

  const rescored = new Float64Array(basis.scores.length).fill(-Infinity);
  const batch = clamp(Math.floor(BATCH.inputs / encoder.width), BATCH.leastRows, BATCH.rows);
  let next = 0;
  await Promise.all(Array.from({ length: size }, async () => {
    while (next < rows.length) {
      const some = rows.subarray(next, next += batch);
      const data = await inSlices(encodingRows(basis, some), signal);
      const scores = Float64Array.from(some, (row) => basis.scores[row]);
      const found = await pool.run("rescore", { feedback, data, scores }, { signal });
      found.forEach((score, at) => rescored[some[at]] = score);
    }
  }));
  return rescored;
}
