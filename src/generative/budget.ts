import type { Matrix } from "../stats/matrix.ts";
import { clamp } from "../stats/summary.ts";

/** The inputs in a training batch, and the limits on its rows. */
const BATCH = { inputs: 8192, least: 16, most: 128 };
/** The numbers in each tensor of a chunk that is being scored, and the most rows. */
const CHUNK = { numbers: 2 ** 18, rows: 1024 };

/** The rows in one training batch: fewer for a wide table, so that a step costs about the same. */
export function batchSize({ columns }: Matrix): number {
  return clamp(Math.round(BATCH.inputs / columns), BATCH.least, BATCH.most);
}

/** The rows to score at once, when each takes `numbers` numbers in the largest tensor. */
export function chunkRows(numbers: number): number {
  return clamp(Math.floor(CHUNK.numbers / numbers), 1, CHUNK.rows);
}
