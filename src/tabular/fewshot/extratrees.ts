import type { Detector, Scores } from "../../detector/contract.ts";
import { integer, type ValuesOf } from "../../detector/options.ts";
import { Pacer } from "../../work.ts";
import { columnsOf, type Matrix, takeRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { range } from "../../stats/summary.ts";
import { growTrees } from "../trees/grow.ts";
import { childOf, findLeaves, type Tree } from "../trees/tree.ts";
import { drawExamples, type Examples, splitByLabel } from "./examples.ts";

const options = {
  trees: integer("trees in the forest", 200, 1, 10_000),
  normals: integer("unlabelled rows that each tree takes as normal", 32, 1, 1e6),
};

/** A tree, with the share of anomalies among the training rows at each node. */
interface Estimator {
  readonly tree: Tree;
  readonly shares: Float32Array;
}

/** A fitted forest of extremely randomised trees. */
export interface ExtraTreesState {
  readonly estimators: readonly Estimator[];
}

function growEstimator(inputs: Matrix, { rows, labels }: Examples, random: Random): Estimator {
  const table = columnsOf(takeRows(inputs, rows));
  const task = {
    table,
    levels: table.map(() => 0),
    predictors: [...table.keys()],
    target: new Float32Array(labels),
    classify: false,
    tries: Math.ceil(Math.sqrt(table.length)),
    leafRows: 1,
  };
  const [{ tree, sizes, leaves }] = growTrees(task, [range(rows.length)], random);
  // Children follow their parents, so one pass from the end counts the anomalies at every node.
  const counts = new Float32Array(sizes.length);
  for (let node = sizes.length - 1; node >= 0; node--) {
    const child = tree.children[node];
    counts[node] = tree.columns[node] >= 0
      ? counts[child] + counts[child + 1]
      : leaves[child].reduce((count, row) => count + labels[row], 0);
  }
  return { tree, shares: counts.map((count, node) => count / sizes[node]) };
}

function scoreRows({ estimators }: ExtraTreesState, { rows, columns, values }: Matrix): Scores {
  const scores = new Float32Array(rows);
  const blame = zeros(rows, columns);
  for (let row = 0, at = 0; row < rows; row++, at += columns) {
    let total = 0;
    for (const { tree, shares } of estimators) {
      let node = 0;
      while (tree.columns[node] >= 0) {
        const child = childOf(tree, node, values, at);
        blame.values[at + tree.columns[node]] += shares[child] - shares[node];
        node = child;
      }
      total += shares[node];
    }
    scores[row] = total / estimators.length;
  }
  blame.values.forEach((rise, at) => blame.values[at] = Math.max(0, rise) / estimators.length);
  return { scores, blame };
}

/** The detector's scores alone. Without blame to gather on the way, the trees' kernels can give them. */
export function anomalyShares({ estimators }: ExtraTreesState, inputs: Matrix): Float32Array {
  const [table, rows] = [columnsOf(inputs), range(inputs.rows)];
  const totals = new Float64Array(inputs.rows);
  for (const { tree, shares } of estimators) {
    // Leaves are numbered in the order of their nodes.
    const byLeaf = shares.filter((_, node) => tree.columns[node] < 0);
    const { leaves } = findLeaves(table, [{ tree, rows, firstLeaf: 0 }]);
    for (let row = 0; row < inputs.rows; row++) totals[row] += byLeaf[leaves[row]];
  }
  return new Float32Array(totals.map((total) => total / estimators.length));
}

/**
 * Extremely randomised trees (Geurts, Ernst and Wehenkel 2006), each of which separates the labelled
 * anomalies from its own small sample of the other rows. Small samples seldom hold a hidden
 * anomaly, and let each tree cover a wide region around the labelled ones.
 */
export const extratrees: Detector<ValuesOf<typeof options>, ExtraTreesState> = {
  name: "extratrees",
  about:
    "Random trees that learn the labelled anomalies. Needs labels; ignores irrelevant columns.",
  options,
  learnsFrom: "labelled",

  async fit({ inputs }, { trees, normals }, { seed, labels, signal, onProgress }) {
    const split = splitByLabel("extratrees", inputs.rows, labels);
    const random = new Random(seed);
    const pacer = new Pacer(signal);
    const estimators = [];
    while (estimators.length < trees) {
      estimators.push(growEstimator(inputs, drawExamples(split, normals, random), random));
      if (!pacer.due) continue;
      onProgress?.({ step: estimators.length, steps: trees });
      await pacer.pause();
    }
    return { estimators };
  },

  score: (state, { inputs }) => Promise.resolve(scoreRows(state, inputs)),
  scoreOnly: (state, { inputs }) => Promise.resolve(anomalyShares(state, inputs)),
};
