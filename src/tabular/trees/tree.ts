import { Workspace } from "./workspace.ts";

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
  /** Bit sets of the codes that pass, `SET_WORDS` words each. */
  readonly sets: Uint32Array;
}

/** The child of branch `node`, which tests a number, for the row that starts at `values[at]`. */
export function childOf(tree: Tree, node: number, values: Float32Array, at: number): number {
  return tree.children[node] + +(values[at + tree.columns[node]] > tree.thresholds[node]);
}

/** The leaf of one row of `table`, which holds the data column by column. */
export function leafOf(tree: Tree, table: readonly Float32Array[], row: number): number {
  const { columns, children, thresholds, categorical, sets } = tree;
  let node = 0;
  for (let column: number; (column = columns[node]) >= 0;) {
    const value = table[column][row];
    const passes = categorical[node]
      ? sets[thresholds[node] + ((value & 255) >> 5)] >>> (value & 31) & 1
      : +(value > thresholds[node]);
    node = children[node] + passes;
  }
  return children[node];
}

/** Some rows, a tree to take them through, and the number to give its first leaf. */
export interface Descent {
  readonly tree: Tree;
  readonly rows: Uint32Array;
  readonly firstLeaf: number;
}

/**
 * Takes every row of `table`, which holds the data column by column, through the one tree whose
 * descent lists it. Gives each row's leaf, and an order that keeps the rows of one leaf together.
 */
export function findLeaves(
  table: readonly Float32Array[],
  descents: readonly Descent[],
): { leaves: Uint32Array; order: Uint32Array } {
  const space = Workspace.holding(table);
  const count = descents.reduce((total, { rows }) => total + rows.length, 0);
  const [leavesAt, orderAt] = [space.reserve(4 * count), space.reserve(4 * count)];
  let end = orderAt;
  for (const { tree, rows, firstLeaf } of descents.filter(({ rows }) => rows.length > 0)) {
    const { columns, children, thresholds, categorical, sets } = tree;
    const arrays = [columns, children, thresholds, categorical, sets];
    space.kernels.useTree(...arrays.map((array) => space.put(array)));
    const start = space.put(rows, end);
    space.kernels.descend(0, start, end += rows.byteLength, leavesAt, firstLeaf);
  }
  const [leaves, order] = [leavesAt, orderAt].map((at) => space.take(Uint32Array, at, count));
  return { leaves, order };
}
