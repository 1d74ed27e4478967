import type { Random } from "../../../src/stats/random.ts";
import { descendingOrder, range, sum } from "../../../src/stats/summary.ts";
import { logUniform } from "../../../src/icl/episode.ts";
import { addScaled, noise, type Sample, type Shape, standardise } from "./sample.ts";

const MECHANISMS: readonly ((value: number) => number)[] = [
  (value) => value,
  (value) => value,
  (value) => value,
  (value) => value / Math.sqrt(1 + value * value),
  (value) => Math.max(0, value),
  Math.abs,
];

/**
 * A random causal network: each node is a noisy function of a few earlier ones. Most nodes are
 * columns; the classes are bands of one hidden node, which may be their cause or their effect.
 */
export function causalSample({ columns, counts }: Shape, random: Random): Sample {
  const rows = sum(counts);
  const roots = Math.round(logUniform(random, 1, columns));
  const level = logUniform(random, 0.15, 1.2);
  const nodes = Array.from({ length: roots }, () => noise(random, rows));
  while (nodes.length < columns + 2) {
    nodes.push(effectOf(nodes, 1 + random.integer(3), level * logUniform(random, 0.5, 2), random));
  }
  const order = Array.from(random.shuffle(range(nodes.length)), (node) => nodes[node]);
  const seen = order.slice(0, columns);
  const parents = Math.floor(logUniform(random, 1, 8));
  const target = random.uniform() < 0.3
    ? nodes[random.integer(roots)].slice()
    : effectOf(seen, parents, 0, random);
  addScaled(target, noise(random, rows), logUniform(random, 0.05, 1));
  return { columns: seen, labels: bands(target, counts, random) };
}

function effectOf(
  nodes: readonly Float32Array[],
  parents: number,
  level: number,
  random: Random,
): Float32Array {
  const total = new Float32Array(nodes[0].length);
  for (const parent of random.sample(nodes.length, parents)) {
    addScaled(total, nodes[parent], random.normal());
  }
  const effect = standardise(standardise(total).map(random.pick(MECHANISMS)));
  addScaled(effect, noise(random, effect.length), level);
  return standardise(effect);
}

/** Cuts `target` into classes of the given sizes. The last class is usually its top band. */
function bands(target: Float32Array, counts: readonly number[], random: Random): Uint8Array {
  const order = descendingOrder(target);
  const labels = new Uint8Array(target.length);
  let place = random.uniform() < 0.1 ? random.integer(counts[0]) : 0;
  for (let label = counts.length - 1; label > 0; label--) {
    for (const end = place + counts[label]; place < end; place++) labels[order[place]] = label;
  }
  return labels;
}
