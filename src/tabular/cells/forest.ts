import { columnsOf, hashRows, type Matrix } from "../../stats/matrix.ts";
import { mixHash, type Random } from "../../stats/random.ts";
import { groupBy } from "../../stats/grouping.ts";
import { range } from "../../stats/summary.ts";
import { type GrownTree, growTrees, type SplitTask } from "../trees/grow.ts";
import { findLeaves, leafOf, type Tree } from "../trees/tree.ts";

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
  readonly count: number;
  /** Their cells, column by column. */
  readonly table: readonly Float32Array[];
  /** Round after round, each row's fold. */
  readonly fold: Uint8Array;
  /** Round after round, the rows of each fold. */
  readonly members: readonly Uint32Array[];
}

function foldsByHash(cells: Matrix, hashes: Uint32Array, { rounds, folds }: Folding): FoldedRows {
  const fold = new Uint8Array(rounds * cells.rows);
  for (let round = 0, at = 0; round < rounds; round++) {
    for (const hash of hashes) fold[at++] = mixHash(hash, round) % folds;
  }
  const members = Array.from({ length: rounds }, (_, round) => {
    const { order, starts } = groupBy(
      fold.subarray(round * cells.rows, (round + 1) * cells.rows),
      folds,
    );
    return Array.from({ length: folds }, (_, at) => order.subarray(starts[at], starts[at + 1]));
  }).flat();
  return { count: cells.rows, table: columnsOf(cells), rounds, folds, fold, members };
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
  { rounds, folds, fold, count }: FoldedRows,
  random: Random,
): GrownTree[] {
  const samples = Array.from({ length: rounds * folds }, (_, index) => {
    const start = Math.floor(index / folds) * count;
    const [inside, heldOut] = [new Uint32Array(rows.length), index % folds];
    let size = 0;
    for (let i = 0; i < rows.length; i++) {
      inside[size] = rows[i];
      size += +(fold[start + rows[i]] !== heldOut);
    }
    return inside.subarray(0, size);
  });
  return growTrees(task, samples, random);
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

/** The leaves that some rows reach: in each round, that of the tree which never saw the row. */
export interface Reached {
  readonly rows: number;
  /** By round, each row's leaf. */
  readonly leaves: readonly Uint32Array[];
  /** By round, the rows in an order that keeps those of one leaf together, unless they are few. */
  readonly orders: readonly Uint32Array[];
}

/** So few rows walk down a tree in less time than it takes to copy that tree to the kernels. */
const WALKED_ROWS = 16;

/** Takes rows through a forest one by one. Any order serves, since few of them share a leaf. */
function walk({ trees, firstLeaves }: Forest, folded: FoldedRows): Reached {
  const { folds, fold, table, count } = folded;
  // In a first pass, a forest can have fewer rounds than the rows were folded for.
  const rounds = trees.length / folds;
  const leaves: Uint32Array[] = [];
  for (let round = 0, at = 0; round < rounds; round++) {
    const reached = leaves[round] = new Uint32Array(count);
    for (let row = 0; row < count; row++) {
      const tree = round * folds + fold[at++];
      reached[row] = firstLeaves[tree] + leafOf(trees[tree], table, row);
    }
  }
  return { rows: count, leaves, orders: Array(rounds).fill(range(count)) };
}

/** Takes rows through a forest. */
export function heldOutLeaves(forest: Forest, folded: FoldedRows): Reached {
  const [{ trees, firstLeaves }, { folds, members, table, count }] = [forest, folded];
  if (count <= WALKED_ROWS) return walk(forest, folded);
  const descents = trees.map((tree, at) => ({
    tree,
    rows: members[at],
    firstLeaf: firstLeaves[at],
  }));
  const rounds = Array.from(
    { length: trees.length / folds },
    (_, round) => findLeaves(table, descents.slice(round * folds, (round + 1) * folds)),
  );
  return {
    rows: count,
    leaves: rounds.map(({ leaves }) => leaves),
    orders: rounds.map(({ order }) => order),
  };
}

/** The leaf of one row in each round. */
export function leavesOf({ leaves }: Reached, row: number): number[] {
  return leaves.map((byRow) => byRow[row]);
}

/** For each row, the mean of a value over the leaves that it reached. */
export function meanOverLeaves(byLeaf: Float32Array, { rows, leaves }: Reached): Float64Array {
  const means = new Float64Array(rows);
  for (const byRow of leaves) {
    for (let row = 0; row < rows; row++) means[row] += byLeaf[byRow[row]];
  }
  for (let row = 0; row < rows; row++) means[row] /= leaves.length;
  return means;
}
