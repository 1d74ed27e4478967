/**
 * A binary decision tree in flat arrays, with one entry a node and the root first. A branch's two
 * children are neighbours.
 */
export interface Tree {
  /** The column that a branch tests; -1 at a leaf. */
  readonly columns: Int32Array;
  /** A branch's first child, which takes the rows that fail the test; at a leaf, its number. */
  readonly children: Uint32Array;
  /** A number passes if it is above this. For a category, where its set starts in `sets`. */
  readonly thresholds: Float32Array;
  /** 1 where a branch tests a category. */
  readonly categorical: Uint8Array;
  /** Bit sets of the codes that pass, {@link SET_WORDS} words each. */
  readonly sets: Uint32Array;
}

/** The 32-bit words in a set of category codes. */
export const SET_WORDS = 8;

/** A test that sends each row of a node one way or the other. NaN never passes. */
export type Split =
  | { readonly column: number; readonly above: number }
  | { readonly column: number; readonly among: Uint32Array };

function contains(sets: Uint32Array, start: number, code: number): number {
  return (sets[start + (code >>> 5)] >>> (code & 31)) & 1;
}

/** The child of branch `node` for the row whose values start at `values[at]`. */
export function childOf(tree: Tree, node: number, values: Float32Array, at: number): number {
  const value = values[at + tree.columns[node]];
  const threshold = tree.thresholds[node];
  const passes = tree.categorical[node]
    ? contains(tree.sets, threshold, value)
    : +(value > threshold);
  return tree.children[node] + passes;
}

/**
 * Moves the rows from `start` up to `end` that are not above `threshold` to the front of that part,
 * and returns where the others begin. It has no branch that the processor could mispredict.
 */
function partitionAbove(
  rows: Uint32Array,
  start: number,
  end: number,
  values: Float32Array,
  threshold: number,
): number {
  let passed = start;
  for (let i = start; i < end; i++) {
    const row = rows[i];
    rows[i] = rows[passed];
    rows[passed] = row;
    passed += 1 - +(values[row] > threshold);
  }
  return passed;
}

/** Like {@link partitionAbove}, for the codes that are not in the set that starts at `sets[set]`. */
function partitionAmong(
  rows: Uint32Array,
  start: number,
  end: number,
  values: Float32Array,
  sets: Uint32Array,
  set: number,
): number {
  let passed = start;
  for (let i = start; i < end; i++) {
    const row = rows[i];
    rows[i] = rows[passed];
    rows[passed] = row;
    passed += 1 - contains(sets, set, values[row]);
  }
  return passed;
}

/** Moves the rows that fail `split` to the front, and returns how many they are. */
function partition(rows: Uint32Array, values: Float32Array, split: Split): number {
  return "among" in split
    ? partitionAmong(rows, 0, rows.length, values, split.among, 0)
    : partitionAbove(rows, 0, rows.length, values, Math.fround(split.above));
}

/**
 * Reorders `rows` so that those of one leaf are together, and tells `visit` where each leaf's are.
 * `table` holds the data column by column. Taking many rows through a node at once is several times
 * faster than walking each row down the tree, where every step waits for the last.
 */
export function groupByLeaf(
  { columns, children, thresholds, categorical, sets }: Tree,
  table: readonly Float32Array[],
  rows: Uint32Array,
  visit: (leaf: number, start: number, end: number) => void,
): void {
  const descend = (node: number, start: number, end: number): void => {
    if (start === end) return;
    if (columns[node] < 0) return visit(children[node], start, end);
    const values = table[columns[node]];
    const passed = categorical[node]
      ? partitionAmong(rows, start, end, values, sets, thresholds[node] | 0)
      : partitionAbove(rows, start, end, values, thresholds[node]);
    descend(children[node], start, passed);
    descend(children[node] + 1, passed, end);
  };
  descend(0, 0, rows.length);
}

/** A tree with the training rows that reached each of its parts. */
export interface GrownTree {
  readonly tree: Tree;
  /** By node, how many rows reached it. */
  readonly sizes: readonly number[];
  /** By leaf, its rows. */
  readonly leaves: readonly Uint32Array[];
}

/**
 * Grows a tree over `rows`, which it reorders. `table` holds the data column by column, and
 * `choose` gives a node's split, or nothing to make it a leaf.
 */
export function growTree(
  table: readonly Float32Array[],
  rows: Uint32Array,
  choose: (rows: Uint32Array, depth: number) => Split | undefined,
): GrownTree {
  const nodes = [{ rows, depth: 0 }];
  const leaves: Uint32Array[] = [];
  const [columns, children, thresholds, categorical, sets]: number[][] = [[], [], [], [], []];
  for (const { rows, depth } of nodes) {
    const split = choose(rows, depth);
    const failed = split ? partition(rows, table[split.column], split) : 0;
    const isBranch = split !== undefined && failed > 0 && failed < rows.length;
    columns.push(isBranch ? split.column : -1);
    children.push(isBranch ? nodes.length : leaves.push(rows) - 1);
    thresholds.push(!isBranch ? 0 : "above" in split ? split.above : sets.length);
    categorical.push(+(isBranch && "among" in split));
    if (!isBranch) continue;
    if ("among" in split) sets.push(...split.among);
    nodes.push({ rows: rows.subarray(0, failed), depth: depth + 1 });
    nodes.push({ rows: rows.subarray(failed), depth: depth + 1 });
  }
  const tree = {
    columns: new Int32Array(columns),
    children: new Uint32Array(children),
    thresholds: new Float32Array(thresholds),
    categorical: new Uint8Array(categorical),
    sets: new Uint32Array(sets),
  };
  return { tree, sizes: nodes.map((node) => node.rows.length), leaves };
}
