/**
 * Gradient-boosted decision trees, as plain data.
 *
 * @module
 */

/** The nodes of all the trees, in one set of arrays. */
export interface Trees {
  readonly roots: Uint32Array;
  /** A node's left child, which the right one follows. It is 0 for a leaf. */
  readonly children: Uint32Array;
  /** An input that is at most the threshold goes left. */
  readonly inputs: Uint16Array;
  readonly thresholds: Float32Array;
  /** 1 where a missing input goes right. */
  readonly missingRight: Uint8Array;
  /** What a leaf adds to the log-odds. For any other node, the mean over its training examples. */
  readonly values: Float32Array;
}

function childOf(trees: Trees, node: number, inputs: Float32Array): number {
  const input = inputs[trees.inputs[node]];
  return trees.children[node] +
    (input !== input ? trees.missingRight[node] : +(input > trees.thresholds[node]));
}

/** The log-odds that the trees give to one example. */
export function logOdds(trees: Trees, inputs: Float32Array): number {
  const { roots, children, values } = trees;
  let total = 0;
  for (let tree = 0; tree < roots.length; tree++) {
    let node = roots[tree];
    while (children[node] > 0) node = childOf(trees, node, inputs);
    total += values[node];
  }
  return total;
}

/** Adds what each input contributes to the log-odds to `shares`: each step of a path goes to its split (Saabas). */
export function addContributions(trees: Trees, inputs: Float32Array, shares: Float32Array): void {
  for (let node of trees.roots) {
    while (trees.children[node] > 0) {
      const child = childOf(trees, node, inputs);
      shares[trees.inputs[node]] += trees.values[child] - trees.values[node];
      node = child;
    }
  }
}
