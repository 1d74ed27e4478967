import { tf } from "../../engine/tf.ts";
import type { Parents } from "../factorised/edges.ts";

/** The nodes that have a path to `node`, and itself, each with the next node on such a path. */
function pathsTo(parents: Parents, node: number): Map<number, number> {
  const next = new Map([[node, node]]);
  for (const [at] of next) {
    for (const parent of parents[at]) if (!next.has(parent)) next.set(parent, at);
  }
  return next;
}

/** Whether an edge from `parent` to `child` would close a cycle. */
export function closesCycle(parents: Parents, parent: number, child: number): boolean {
  return pathsTo(parents, parent).has(child);
}

/** The nodes of some cycle, each a parent of the next, ending where they start. Empty if none. */
export function findCycle(parents: Parents): number[] {
  for (const [child, own] of parents.entries()) {
    const parent = own.find((parent) => closesCycle(parents, parent, child));
    if (parent === undefined) continue;
    const [next, cycle] = [pathsTo(parents, parent), [child]];
    while (cycle.at(-1) !== parent) cycle.push(next.get(cycle.at(-1)!)!);
    return [...cycle, child];
  }
  return [];
}

/** The nodes of a graph without cycles, with every parent before its children. */
export function topologicalOrder(parents: Parents): number[] {
  const order = new Set<number>();
  const visit = (node: number): void => {
    if (order.has(node)) return;
    parents[node].forEach(visit);
    order.add(node);
  };
  parents.forEach((_, node) => visit(node));
  return [...order];
}

/**
 * The acyclicity penalty `w(A) = tr((I + αA)^m) − d` (Yu et al. 2019), for a non-negative matrix
 * `A` of `d` rows. It is 0 exactly if `A` has no cycle. Here `m` is the least power of two from `d`
 * on, and `α = 1 / m`. The powers are taken without `I`, beside which small cycles would round away.
 */
export function acyclicityPenalty(adjacency: tf.Tensor2D): tf.Scalar {
  const [size] = adjacency.shape;
  const squarings = Math.ceil(Math.log2(size));
  let excess = tf.mul(adjacency, 2 ** -squarings);
  for (let i = 0; i < squarings; i++) excess = tf.add(tf.mul(excess, 2), tf.matMul(excess, excess));
  const identity = new Float32Array(size * size).map((_, at) => Number(at % (size + 1) === 0));
  return tf.sum(tf.mul(excess, tf.tensor(identity, [size, size])));
}
