/**
 * How strongly columns depend on each other, for choosing a graph. Mutual information also sees the
 * curved and the categorical dependencies that a correlation misses.
 *
 * @module
 */
import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import { columnOf, type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { argmax, clamp, countBelow, sorted } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import type { Layout } from "./layout.ts";

/** The rows that are sampled: as many as keep rows times pairs of fields under `visits`. */
const SAMPLE = { visits: 2 ** 27, least: 128, most: 2048 };
/** A field has as many bins as leave about `rows` rows in each cell of a pair's table. */
const BINS = { rows: 10, least: 3, most: 10 };

/** Nodes by nodes: the mutual information, in nats, of their two most dependent fields. */
export function* mutualInformation(
  data: Encoded,
  { columns, fieldNodes }: Layout,
  random: Random,
): Work<Matrix> {
  const rows = clamp(2 * SAMPLE.visits / data.fields.length ** 2, SAMPLE.least, SAMPLE.most);
  const sample = takeEncoded(data, random.sample(data.rows, Math.floor(rows)));
  const size = clamp(Math.floor(Math.sqrt(sample.rows / BINS.rows)), BINS.least, BINS.most);
  const binned = data.fields.map(({ levels }, field) => {
    const cells = columnOf(sample.cells, field);
    return levels > 0
      ? Uint8Array.from(cells, (code) => Math.min(code, size))
      : rankBins(cells, size);
  });
  const jointEntropy = entropyOfPairs(sample.rows, size + 1);
  const entropies = binned.map((bins) => jointEntropy(bins, bins));
  const information = zeros(columns.length, columns.length);
  for (const [a, nodeA] of fieldNodes.entries()) {
    for (let b = 0; b < a; b++) {
      const nodeB = fieldNodes[b];
      const nats = entropies[a] + entropies[b] - jointEntropy(binned[a], binned[b]);
      const [forth, back] = [nodeA * columns.length + nodeB, nodeB * columns.length + nodeA];
      if (nodeA === nodeB || nats <= information.values[forth]) continue;
      information.values[forth] = information.values[back] = nats;
    }
    yield;
  }
  return information;
}

/**
 * The tree of greatest total information (Chow and Liu 1968), by Prim's algorithm. Gives the nodes
 * in the order in which they join it, and for each but the first, the node that it joins at.
 */
export function chowLiuTree(information: Matrix): { node: number; parent?: number }[] {
  const best = rowOf(information, 0).slice().fill(-Infinity, 0, 1);
  const parents = new Uint32Array(information.rows);
  const joined: { node: number; parent?: number }[] = [{ node: 0 }];
  while (joined.length < information.rows) {
    const node = argmax(best);
    joined.push({ node, parent: parents[node] });
    best[node] = -Infinity;
    rowOf(information, node).forEach((nats, other) => {
      if (best[other] > -Infinity && nats > best[other]) {
        [best[other], parents[other]] = [nats, node];
      }
    });
  }
  return joined;
}

/** Bins of equal size by rank. Tied values share the bin of their middle rank; gaps get the last. */
function rankBins(values: Float32Array, size: number): Uint8Array {
  const ascending = sorted(values);
  const descending = ascending.map((value) => -value).reverse();
  return Uint8Array.from(values, (value) => {
    if (Number.isNaN(value)) return size;
    const [below, above] = [countBelow(ascending, value), countBelow(descending, -value)];
    return Math.floor(size * (1 + (below - above) / ascending.length) / 2);
  });
}

/** The joint entropy of two binned columns, with Miller and Madow's correction for few rows. */
function entropyOfPairs(rows: number, bins: number): (a: Uint8Array, b: Uint8Array) => number {
  const terms = new Float64Array(rows + 1)
    .map((_, count) => count && (0.5 - count * Math.log(count / rows)) / rows);
  const counts = new Uint32Array(bins * bins);
  return (a, b) => {
    counts.fill(0);
    for (let row = 0; row < rows; row++) counts[a[row] * bins + b[row]]++;
    let entropy = -0.5 / rows;
    for (let cell = 0; cell < counts.length; cell++) entropy += terms[counts[cell]];
    return entropy;
  };
}
