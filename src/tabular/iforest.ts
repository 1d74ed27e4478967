import type { Detector, Scores } from "../detector/contract.ts";
import { integer, type ValuesOf } from "../detector/options.ts";
import { Pacer } from "../work.ts";
import { columnsOf, type Matrix, zeros } from "../stats/matrix.ts";
import { Random } from "../stats/random.ts";
import { range } from "../stats/summary.ts";
import { childOf, growTree, type Split, type Tree } from "./trees/tree.ts";

const options = {
  trees: integer("trees in the forest", 200, 1, 10_000),
  rows: integer("rows that each tree isolates", 256, 2, 1e6),
};

/** A fitted isolation forest. */
export interface ForestState {
  /** Each tree, with the expected depth still to go from each of its nodes. */
  readonly trees: readonly { readonly tree: Tree; readonly depths: Float32Array }[];
  /** Each input's training range. */
  readonly lows: Float32Array;
  readonly highs: Float32Array;
}

/** What one unit beyond the training range adds: enough to order rows that every tree ties. */
const EXCESS_WEIGHT = 1e-3;

const EULER_GAMMA = 0.5772156649;

/** c(n): the mean depth at which a random tree isolates one of `rows` rows. */
function expectedDepth(rows: number): number {
  return rows <= 2 ? rows - 1 : 2 * (Math.log(rows - 1) + EULER_GAMMA - (rows - 1) / rows);
}

function extent(values: Float32Array, rows: Uint32Array): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) {
    low = Math.min(low, values[row]);
    high = Math.max(high, values[row]);
  }
  return [low, high];
}

/** A uniform cut through a random input that varies among `rows`. Reorders `columns`. */
function randomCut(
  table: readonly Float32Array[],
  columns: Uint32Array,
  rows: Uint32Array,
  random: Random,
): Split | undefined {
  for (let i = 0; i < columns.length; i++) {
    const pick = i + random.integer(columns.length - i);
    [columns[i], columns[pick]] = [columns[pick], columns[i]];
    const [low, high] = extent(table[columns[i]], rows);
    if (low < high) return { column: columns[i], above: random.uniform(low, high) };
  }
  return undefined;
}

function scoreRows({ trees, lows, highs }: ForestState, inputs: Matrix): Scores {
  const { rows, columns, values } = inputs;
  const paths = new Float64Array(rows);
  const blame = zeros(rows, columns);
  for (const { tree, depths } of trees) {
    for (let row = 0, at = 0; row < rows; row++, at += columns) {
      let node = 0;
      for (; tree.columns[node] >= 0; paths[row]++) {
        const child = childOf(tree, node, values, at);
        // A cut is to blame for as much as it shortened the row's expected path.
        blame.values[at + tree.columns[node]] += Math.max(0, depths[node] - 1 - depths[child]);
        node = child;
      }
      paths[row] += depths[node];
    }
  }
  const usual = trees.length * trees[0].depths[0];
  const scores = Float32Array.from(paths, (path, row) => {
    let excess = 0;
    for (let i = 0, at = row * columns; i < columns; i++, at++) {
      const beyond = Math.max(0, lows[i] - values[at], values[at] - highs[i]);
      blame.values[at] = blame.values[at] / usual + beyond;
      excess += beyond;
    }
    return 2 ** (-path / usual) + EXCESS_WEIGHT * excess;
  });
  return { scores, blame };
}

/**
 * The isolation forest of Liu, Ting and Zhou: random cuts isolate an odd row in few steps, and the
 * score is 2^(−mean path length / c(n)).
 */
export const iforest: Detector<ValuesOf<typeof options>, ForestState> = {
  name: "iforest",
  about: "Isolation forest. The familiar baseline; finds rows that are extreme in several columns.",
  options,
  learnsFrom: "all",

  async fit({ inputs }, values, { seed, signal, onProgress }) {
    const random = new Random(seed);
    const pacer = new Pacer(signal);
    const table = columnsOf(inputs);
    const columns = range(inputs.columns);
    const limit = Math.ceil(Math.log2(Math.min(values.rows, inputs.rows)));
    const choose = (rows: Uint32Array, depth: number) =>
      depth < limit && rows.length > 1 ? randomCut(table, columns, rows, random) : undefined;
    const trees = [];
    while (trees.length < values.trees) {
      const { tree, sizes } = growTree(table, random.sample(inputs.rows, values.rows), choose);
      trees.push({ tree, depths: Float32Array.from(sizes, expectedDepth) });
      if (!pacer.due) continue;
      onProgress?.({ step: trees.length, steps: values.trees });
      await pacer.pause();
    }
    const everyRow = range(inputs.rows);
    const extents = table.map((column) => extent(column, everyRow));
    const lows = Float32Array.from(extents, ([low]) => low);
    return { trees, lows, highs: Float32Array.from(extents, ([, high]) => high) };
  },

  score: (state, { inputs }) => Promise.resolve(scoreRows(state, inputs)),
};
