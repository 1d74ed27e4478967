/**
 * Extremely randomised trees that predict a target. The work is done in engine/assembly/trees.
 *
 * @module
 */
import { SET_WORDS, SPLIT_SCRATCH } from "../../engine/cpu/codes.ts";
import type { Random } from "../../stats/random.ts";
import type { Tree } from "./tree.ts";
import { Workspace } from "./workspace.ts";

/** What a predicting tree learns from. */
export interface SplitTask {
  /** The data, column by column. */
  readonly table: readonly Float32Array[];
  /** By column, the number of category codes, or 0 for a number. */
  readonly levels: readonly number[];
  /** The columns that splits may test. */
  readonly predictors: readonly number[];
  /** By row, the value to predict. */
  readonly target: Float32Array;
  /** Whether the target is a category code. */
  readonly classify: boolean;
  /** The random splits tried at each node. */
  readonly tries: number;
  /** The fewest rows in a leaf. */
  readonly leafRows: number;
}

/** A tree with the training rows that reached each of its parts. */
export interface GrownTree {
  readonly tree: Tree;
  /** By node, how many rows reached it. */
  readonly sizes: Uint32Array;
  /** By leaf, its rows. */
  readonly leaves: readonly Uint32Array[];
}

function growTree(space: Workspace, sample: Uint32Array): GrownTree {
  const room = 2 * sample.length + 1;
  const [columnsAt, childrenAt, thresholdsAt, categoricalAt, startsAt, sizesAt] = [4, 4, 4, 1, 4, 4]
    .map((bytes) => space.reserve(bytes * room));
  const [rowsAt, setsAt] = [space.put(sample), space.reserve(4 * SET_WORDS * sample.length)];
  space.kernels.useTree(columnsAt, childrenAt, thresholdsAt, categoricalAt, setsAt);
  const nodes = space.kernels.growTree(rowsAt, sample.length, startsAt, sizesAt);

  const columns = space.take(Int32Array, columnsAt, nodes);
  const categorical = space.take(Uint8Array, categoricalAt, nodes);
  const [starts, sizes] = [startsAt, sizesAt].map((at) => space.take(Uint32Array, at, nodes));
  const rows = space.take(Uint32Array, rowsAt, sample.length);
  const leaves: Uint32Array[] = [];
  let sets = 0;
  for (let node = 0; node < nodes; node++) {
    sets += categorical[node];
    if (columns[node] < 0) leaves.push(rows.subarray(starts[node], starts[node] + sizes[node]));
  }
  const tree = {
    columns,
    children: space.take(Uint32Array, childrenAt, nodes),
    thresholds: space.take(Float32Array, thresholdsAt, nodes),
    categorical,
    sets: space.take(Uint32Array, setsAt, sets * SET_WORDS),
  };
  return { tree, sizes, leaves };
}

/** Grows a tree over each sample of the table's rows. */
export function growTrees(
  { table, levels, predictors, target, classify, tries, leafRows }: SplitTask,
  samples: readonly Uint32Array[],
  random: Random,
): GrownTree[] {
  const space = Workspace.holding(table);
  const stateAt = space.put(random.state);
  space.kernels.useTask(
    space.put(new Uint8Array(SPLIT_SCRATCH)),
    stateAt,
    space.put(new Uint32Array(levels)),
    ...[space.put(new Uint32Array(predictors)), predictors.length],
    ...[space.put(target), +classify, tries, leafRows],
  );
  const grown = samples.map((sample) => space.scoped(() => growTree(space, sample)));
  random.state = space.take(Int32Array, stateAt, 4);
  return grown;
}
