import type { Detector, Scores } from "../detector/contract.ts";
import { integer, type ValuesOf } from "../detector/options.ts";
import { Pacer } from "../work.ts";
import { columnsOf, type Matrix, zeros } from "../stats/matrix.ts";
import { Random } from "../stats/random.ts";
import { range } from "../stats/summary.ts";
import { childOf, type Tree } from "./trees/tree.ts";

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
): { column: number; above: number } | undefined {
  for (let i = 0; i < columns.length; i++) {
    const pick = i + random.integer(columns.length - i);
    [columns[i], columns[pick]] = [columns[pick], columns[i]];
    const [low, high] = extent(table[columns[i]], rows);
    if (low < high) return { column: columns[i], above: Math.fround(random.uniform(low, high)) };
  }
  return undefined;
}

/** Cuts a sample of the rows, level by level, until each is alone or `limit` cuts deep. */
function isolationTree(
  table: readonly Float32Array[],
  { inputs, sample, limit }: { inputs: Uint32Array; sample: Uint32Array; limit: number },
  random: Random,
): ForestState["trees"][number] {
  const nodes = [{ rows: sample, depth: 0 }];
  const [columns, children, thresholds]: number[][] = [[], [], []];
  let leaves = 0;
  for (const { rows, depth } of nodes) {
    const cut = depth < limit && rows.length > 1 && randomCut(table, inputs, rows, random);
    const { column, above } = cut || { column: 0, above: Infinity };
    const high = rows.filter((row) => table[column][row] > above);
    const isBranch = high.length > 0;
    columns.push(isBranch ? column : -1);
    children.push(isBranch ? nodes.length : leaves++);
    thresholds.push(isBranch ? above : 0);
    if (!isBranch) continue;
    const low = rows.filter((row) => table[column][row] <= above);
    nodes.push({ rows: low, depth: depth + 1 }, { rows: high, depth: depth + 1 });
  }
  const tree = {
    columns: new Int32Array(columns),
    children: new Uint32Array(children),
    thresholds: new Float32Array(thresholds),
    categorical: new Uint8Array(nodes.length),
    sets: new Uint32Array(),
  };
  return { tree, depths: Float32Array.from(nodes, ({ rows }) => expectedDepth(rows.length)) };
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
    const trees = [];
    while (trees.length < values.trees) {
      const sample = random.sample(inputs.rows, values.rows);
      trees.push(isolationTree(table, { inputs: columns, sample, limit }, random));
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
