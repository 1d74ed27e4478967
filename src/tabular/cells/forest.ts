import { hashRows, type Matrix } from "../../stats/matrix.ts";
import { mixHash, type Random } from "../../stats/random.ts";
import { type SplitTask, Splitter } from "../trees/splitter.ts";
import { type GrownTree, growTree, leafOf, type Tree } from "../trees/tree.ts";

/**
 * How rows are kept out of trees. Each round assigns the rows to folds by their content, and grows
 * one tree without each fold. A row is predicted by the tree that lacks its fold, so no prediction has
 * seen its row, and nothing needs to know whether a row was in training.
 */
export interface Folding {
  readonly rounds: number;
  readonly folds: number;
}

/** Rows with the fold that each falls in. */
export interface FoldedRows extends Folding {
  readonly cells: Matrix;
  /** Round after round, each row's fold. */
  readonly fold: Uint8Array;
}

function foldsByHash(cells: Matrix, hashes: Uint32Array, { rounds, folds }: Folding): FoldedRows {
  const fold = new Uint8Array(rounds * cells.rows);
  for (let round = 0, at = 0; round < rounds; round++) {
    for (const hash of hashes) fold[at++] = mixHash(hash, round) % folds;
  }
  return { cells, rounds, folds, fold };
}

/** Assigns folds to rows that are to be predicted. */
export function assignFolds(cells: Matrix, folding: Folding): FoldedRows {
  return foldsByHash(cells, hashRows(cells), folding);
}

/** Assigns folds to training rows. Copies of a row get folds of their own, and so predict it. */
export function assignTrainingFolds(cells: Matrix, folding: Folding): FoldedRows {
  const seen = new Set<number>();
  const hashes = hashRows(cells).map((hash, row) =>
    seen.size < seen.add(hash).size ? hash : mixHash(hash, row)
  );
  return foldsByHash(cells, hashes, folding);
}

/** Grows the trees of every round and fold on `rows`. */
export function growForest(
  task: SplitTask,
  rows: Uint32Array,
  { rounds, folds, fold, cells }: FoldedRows,
  random: Random,
): GrownTree[] {
  const { choose } = new Splitter(task, random);
  return Array.from({ length: rounds * folds }, (_, index) => {
    const start = Math.floor(index / folds) * cells.rows;
    const inside = rows.filter((row) => fold[start + row] !== index % folds);
    return growTree(task.table, inside, choose);
  });
}

/** Trees whose leaves are numbered through, so that one array can hold a value for each. */
export interface Forest {
  readonly trees: readonly Tree[];
  readonly firstLeaves: Uint32Array;
}

/** Joins grown trees into a forest, with the training rows of each of its leaves. */
export function joinForest(grown: readonly GrownTree[]): [Forest, Uint32Array[]] {
  let count = 0;
  const firstLeaves = Uint32Array.from(
    grown,
    ({ leaves }) => (count += leaves.length) - leaves.length,
  );
  return [{ trees: grown.map(({ tree }) => tree), firstLeaves }, grown.flatMap((g) => g.leaves)];
}

/** Rows by rounds: the leaf that each row reaches in the tree that never saw it. */
export function heldOutLeaves({ trees, firstLeaves }: Forest, folded: FoldedRows): Uint32Array {
  const { rounds, folds, fold, cells: { rows, columns, values } } = folded;
  const leaves = new Uint32Array(rows * rounds);
  for (let round = 0; round < rounds; round++) {
    for (let row = 0; row < rows; row++) {
      const index = round * folds + fold[round * rows + row];
      leaves[row * rounds + round] = firstLeaves[index] +
        leafOf(trees[index], values, row * columns);
    }
  }
  return leaves;
}
