import { type Matrix, rowOf } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { descendingOrder } from "../stats/summary.ts";
import { drawRows } from "../tabular/fewshot/examples.ts";
import { type LabelledRows, logUniform } from "./episode.ts";

/** A table's expanded cells, and the rows of each of its classes. */
export interface TableByClass {
  readonly cells: Matrix;
  readonly members: readonly (readonly number[])[];
}

/** The most rows of the rare class that are labelled. */
const MAX_KNOWN = 40;

/** `size` rows with their true classes, at least one of each. */
export function plainSupport(
  { cells, members }: TableByClass,
  size: number,
  random: Random,
): LabelledRows {
  const truth = new Uint8Array(cells.rows);
  members.forEach((rows, label) => rows.forEach((row) => truth[row] = label));
  const first = members.map((rows) => random.pick(rows));
  const rows = [...new Set([...first, ...random.sample(cells.rows, size)])].slice(0, size);
  return { rows, labels: Uint8Array.from(rows, (row) => truth[row]) };
}

/**
 * What an analyst has: a few rows of the rare class, against rows that are merely presumed normal.
 * Sometimes the verdicts come from the top of a ranking, and so favour odd rows of both classes.
 */
export function rareSupport(
  { cells, members }: TableByClass,
  size: number,
  random: Random,
): LabelledRows {
  const oddness = (row: number): number => rowOf(cells, row).reduce((total, x) => total + x * x, 0);
  const oddest = (rows: readonly number[], count: number): number[] => {
    const seen = drawRows(rows, 4 * count, random);
    return Array.from(descendingOrder(seen.map(oddness)).subarray(0, count), (at) => seen[at]);
  };
  const [normal, rare] = members;
  const known = Math.floor(
    logUniform(random, 1.5, Math.min(size, rare.length, 2 * MAX_KNOWN) / 2 + 1),
  );
  const judged = random.uniform() < 0.2
    ? [...oddest(rare, known), ...oddest(normal, random.integer(size / 4))]
    : drawRows(rare, known, random);
  const pool = random.uniform() < 0.8 ? [...normal, ...rare] : normal;
  const drawn = new Set([...judged, ...drawRows(pool, size, random)]);
  // A short table may have too few normal rows to fill the support.
  const rows = [...drawn, ...drawn.size < size ? rare.filter((row) => !drawn.has(row)) : []].slice(
    0,
    size,
  );
  return { rows, labels: new Uint8Array(size).fill(1, 0, known) };
}
