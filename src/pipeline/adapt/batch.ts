import type { Table } from "apache-arrow";
import type { Labels } from "../../detector/contract.ts";
import { encoding } from "../../encode/encoder.ts";
import { mostSeenRows, type SeenRows } from "../../generative/exposure/exposure.ts";
import { takeTableRows } from "../../io/rows.ts";
import type { Fitted } from "../../model/fitted.ts";
import { readingFrame } from "../../schema/read_frame.ts";
import { hashRows } from "../../stats/matrix.ts";
import { mixHash, Random } from "../../stats/random.ts";
import { range } from "../../stats/summary.ts";
import { endToEnd } from "../results.ts";
import { score } from "../score.ts";
import { splitTable } from "../split_table.ts";
import type { Workers } from "../workers.ts";

/** A batch's data rows, and their verdicts as in {@link SeenRows}. */
export interface Batch {
  readonly table: Table;
  readonly verdicts: Int8Array;
}

/** The data rows of a table. Of a very long one: those with a verdict, and a sample of the rest. */
export function batchOf(
  whole: Table,
  { anomalies, normals }: Labels,
  { encoder, seed }: Fitted,
): Batch {
  const verdicts = new Int8Array(whole.numRows);
  for (const row of anomalies) verdicts[row] = 1;
  for (const row of normals) verdicts[row] = -1;
  const { rows } = splitTable(whole);
  const drawn = new Set(new Random(seed).sample(rows.length, mostSeenRows(encoder.width)));
  const kept = rows.filter((row, at) => drawn.has(at) || verdicts[row] !== 0);
  return {
    table: takeTableRows(whole, kept),
    verdicts: Int8Array.from(kept, (row) => verdicts[row]),
  };
}

/** Encodes a batch, and scores it with the model as it was fitted. */
export async function scoreBatch(
  base: Fitted,
  { table, verdicts }: Batch,
  workers: Workers,
): Promise<SeenRows> {
  const tables = [{ table, data: table, rows: range(table.numRows), nonData: [] }];
  const pieces = await Array.fromAsync(score(base, { tables, rows: table.numRows }, workers));
  const frame = await workers.paced(readingFrame(table, base.specs));
  const data = await workers.paced(encoding(base.encoder, frame));
  return {
    data,
    batches: new Uint32Array(data.rows).fill(hashRows(data.inputs).reduce((a, b) => mixHash(a, b))),
    verdicts,
    scores: endToEnd(pieces, ({ scores }) => scores),
    raw: base.members.map((_, at) => Float32Array.from(endToEnd(pieces, ({ raw }) => raw[at]))),
  };
}
