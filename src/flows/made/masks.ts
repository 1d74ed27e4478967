/**
 * Which units of a masked autoencoder may feed which. Inputs and outputs are the nodes of the
 * table; every rule here lets an output see only nodes that come before it in an order.
 *
 * @module
 */
import type { Random } from "../../stats/random.ts";
import type { Parents } from "../factorised/edges.ts";
import { columns } from "../layer.ts";

/** For each node, the nodes that share an edge with it. */
export type Neighbours = readonly (readonly number[])[];

/** A unit's label: the nodes that may have a path to it, ascending. */
type Label = readonly number[];

/** One set of masks, as plain data. Its `labels` go by depth: inputs, hidden layers, outputs. */
export type MaskSet =
  | {
    readonly kind: "ranks";
    /** A node's label is its place in the order; a hidden unit's, the last place that it sees. */
    readonly labels: readonly (readonly number[])[];
    /** By label, the lowest label that may feed it: MAGSDE's `b`, and 0 in plain MADE. */
    readonly lowest: readonly number[];
  }
  | { readonly kind: "sets"; readonly labels: readonly (readonly Label[])[] };

/** Whether unit `from` at `depth` feeds unit `to` at depth `next`. */
export function feeds(
  masks: MaskSet,
  depth: number,
  from: number,
  next: number,
  to: number,
): boolean {
  if (masks.kind === "sets") return isSubset(masks.labels[depth][from], masks.labels[next][to]);
  const [source, target] = [masks.labels[depth][from], masks.labels[next][to]];
  const isOutput = next === masks.labels.length - 1;
  return source >= masks.lowest[target] && (isOutput ? source < target : source <= target);
}

/** The graph with its arrows ignored. */
export function undirected(parents: Parents): Neighbours {
  const neighbours = parents.map((own) => new Set(own));
  parents.forEach((own, child) => own.forEach((parent) => neighbours[parent].add(child)));
  return neighbours.map((own) => [...own]);
}

/**
 * Each node's looking-back Markov blanket: the earlier nodes that it reaches through later nodes
 * alone. Given those, it is independent of all other earlier nodes (Khajenezhad et al., Algorithm 2).
 */
export function blankets(graph: Neighbours, order: readonly number[]): Label[] {
  const places = placesIn(order);
  return graph.map((_, node) => {
    const reached = new Set([node]);
    for (const at of reached) {
      if (places[at] >= places[node]) graph[at].forEach((other) => reached.add(other));
    }
    return ascending([...reached].filter((other) => places[other] < places[node]));
  });
}

/**
 * A breadth-first order from the first of `starts` in each part of the graph, by default a random
 * node. Neighbours stay close in it, so blankets stay small.
 */
export function breadthFirst(
  graph: Neighbours,
  random: Random,
  starts: readonly number[] = random.shuffle(columns(graph.length)),
): number[] {
  const order: number[] = [];
  const seen = new Set<number>();
  const visit = (node: number): void => {
    if (!seen.has(node)) order.push(node);
    seen.add(node);
  };
  let done = 0;
  for (const start of starts) {
    visit(start);
    while (done < order.length) random.shuffle([...graph[order[done++]]]).forEach(visit);
  }
  return order;
}

/** A breadth-first order from the rim of the graph: along a chain, or across a grid from a corner. */
export function sweep(graph: Neighbours, random: Random): number[] {
  return breadthFirst(graph, random, breadthFirst(graph, random).reverse());
}

/** MADE's masks (Germain et al. 2015). Hidden labels are spread evenly over the order. */
export function madeMasks(
  order: readonly number[],
  hidden: readonly number[],
): MaskSet & { kind: "ranks" } {
  const places = placesIn(order);
  const spread = (size: number): number[] =>
    columns(size).map((unit) => Math.floor(unit * (order.length - 1) / size));
  const labels = [places, ...hidden.map(spread), places];
  return { kind: "ranks", labels, lowest: order.map(() => 0) };
}

/** MAGSDE's masks: MADE's, less the links from before the start of each node's blanket. */
export function magsdeMasks(
  graph: Neighbours,
  order: readonly number[],
  hidden: readonly number[],
): MaskSet {
  const [places, all] = [placesIn(order), blankets(graph, order)];
  const lowest = order.map((node, place) => Math.min(place, ...all[node].map((at) => places[at])));
  // A path to a later output passes through earlier labels, so no bound may exceed a later one.
  for (let place = lowest.length - 2; place >= 0; place--) {
    lowest[place] = Math.min(lowest[place], lowest[place + 1]);
  }
  return { ...madeMasks(order, hidden), lowest };
}

/**
 * MASDE's masks (Khajenezhad et al., Algorithm 1), under which an output sees only its blanket. A
 * hidden unit is attached to an output. It copies the label of a unit below that lies within that
 * output's blanket, and adds each other member of the blanket with a chance that grows with depth.
 */
export function masdeMasks(
  graph: Neighbours,
  order: readonly number[],
  hidden: readonly number[],
  random: Random,
): MaskSet {
  const outputs = blankets(graph, order);
  const labels: Label[][] = [graph.map((_, node) => [node])];
  const labelWithin = (bound: Label, depth: number): Label => {
    const below = labels[depth - 1].filter((label) => isSubset(label, bound));
    const copied = new Set(below.length > 0 ? random.pick(below) : []);
    return bound.filter((node) =>
      copied.has(node) || random.uniform() < depth / (hidden.length + 1)
    );
  };
  for (const size of hidden) {
    labels.push(
      columns(size).map((unit) => labelWithin(outputs[unit % graph.length], labels.length)),
    );
  }
  labels.push(outputs);
  for (let depth = hidden.length; depth > 0; depth--) {
    const above = labels[depth + 1];
    labels[depth] = labels[depth].map((label) =>
      above.some((next) => isSubset(label, next)) ? label : labelWithin(random.pick(above), depth)
    );
  }
  return { kind: "sets", labels };
}

function placesIn(order: readonly number[]): number[] {
  const places = order.map(() => 0);
  order.forEach((node, place) => places[node] = place);
  return places;
}

function ascending(nodes: number[]): Label {
  return nodes.sort((a, b) => a - b);
}

function isSubset(part: Label, whole: Label): boolean {
  let found = 0;
  for (let i = 0; i < whole.length && whole[i] <= part[found]; i++) {
    if (whole[i] === part[found]) found++;
  }
  return found === part.length;
}
