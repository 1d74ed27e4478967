import assert from "node:assert/strict";
import * as fc from "fast-check";
import { gridEdges, isingModel, spinRows } from "../../bench/flows/ising.ts";
import { resolveOptions } from "../../src/detector/options.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { made } from "../../src/flows/made/detector.ts";
import {
  blankets,
  breadthFirst,
  feeds,
  madeMasks,
  magsdeMasks,
  masdeMasks,
  sweep,
  undirected,
} from "../../src/flows/made/masks.ts";
import { rowOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { range, sum } from "../../src/stats/summary.ts";
import { numberFrame } from "../support/two_oddities.ts";
import { assertClose, categoryColumn } from "./support.ts";

const fitted = (data, set) =>
  made.fit(data, resolveOptions("made", made.options, set), { seed: 0, clean: true });

/** For each output, the inputs that have a path to it through the hidden layers. */
function visible(masks) {
  const inputs = masks.labels[0].map((_, node) => [node]);
  return masks.labels.slice(1).reduce(
    (below, layer, depth) =>
      layer.map((_, to) => {
        const feeding = below.filter((_, from) => feeds(masks, depth, from, depth + 1, to));
        return [...new Set(feeding.flat())].sort((a, b) => a - b);
      }),
    inputs,
  );
}

/** A 3 × 3 grid, numbered row by row. */
const GRID = undirected([[], [0], [1], [0], [1, 3], [2, 4], [3], [4, 6], [5, 7]]);
const IN_ORDER = [...range(9)];

Deno.test("in a grid, a node's blanket is the row's width of nodes before it", () => {
  assert.deepEqual(blankets(GRID, IN_ORDER), [
    [],
    [0],
    [0, 1],
    [0, 1, 2],
    [1, 2, 3],
    [2, 3, 4],
    [3, 4, 5],
    [4, 5, 6],
    [5, 7],
  ]);
});

Deno.test("each output sees all earlier nodes under MADE, and just its blanket under MASDE", async () => {
  const edges = fc.array(fc.tuple(fc.nat(6), fc.nat(6)), { maxLength: 10 });
  await fc.assert(
    fc.property(edges, fc.nat(), (edges, seed) => {
      const parents = IN_ORDER.slice(0, 7)
        .map((node) => edges.filter(([a, b]) => a === node && b !== node).map(([, b]) => b));
      const [graph, random] = [undirected(parents), new Random(seed)];
      const order = breadthFirst(graph, random);
      const earlier = graph.map((_, node) => order.slice(0, order.indexOf(node)).sort());
      assert.deepEqual(visible(madeMasks(order, [14, 14])), earlier);
      const wanted = blankets(graph, order);
      assert.deepEqual(visible(masdeMasks(graph, order, [70, 70], random)), wanted);
      visible(magsdeMasks(graph, order, [14, 14])).forEach((seen, node) => {
        assert.ok(wanted[node].every((other) => seen.includes(other)), "a blanket is cut");
        assert.ok(seen.every((other) => earlier[node].includes(other)), "a later node is seen");
      });
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("a sweep runs along a chain from one end, however its nodes are numbered", () => {
  const chain = undirected([[3], [], [0], [1], [2]]);
  const orders = [0, 1, 2, 3, 4, 5].map((seed) => sweep(chain, new Random(seed)).join(""));
  assert.deepEqual(new Set(orders), new Set(["13024", "42031"]));
});

Deno.test("MAGSDE cuts the links from before a blanket", () => {
  const masks = magsdeMasks(GRID, IN_ORDER, [8]);
  assert.deepEqual(IN_ORDER.filter((from) => feeds(masks, 0, from, 2, 7)), [4, 5, 6]);
  assert.deepEqual(IN_ORDER.filter((from) => feeds(masks, 0, from, 1, 5)), [2, 3, 4, 5]);
});

/** A category has a class more than it has levels, for unseen ones. Here no probability goes there. */
function twoClasses(data) {
  return { ...data, fields: data.fields.map((field) => ({ ...field, levels: 1 })) };
}

for (const [masks, side] of [["made", 3], ["masde", 4], ["magsde", 3]]) {
  Deno.test(`${masks}: the probabilities of a ${side} × ${side} Ising model's states sum to 1`, async () => {
    const random = new Random(1);
    const training = twoClasses(spinRows(isingModel(side, random).sample(100), side));
    const edges = masks === "made" ? "learn" : gridEdges(side);
    const state = await fitted(training, { masks, edges, score: "likelihood", sets: 2, steps: 40 });
    const { scores } = await made.score(state, twoClasses(spinRows(range(2 ** side ** 2), side)));
    const chances = Float64Array.from(scores, (score) => Math.exp(-score));
    assert.ok(Math.abs(sum(chances) - 1) < 1e-4, `they sum to ${sum(chances)}`);
  });
}

Deno.test("a gap or a label that its row contradicts is surprising, and takes the blame", async () => {
  const random = new Random(2);
  const table = (measured, present) => {
    const { columns } = numberFrame(
      measured.length,
      2,
      (row, column) => column === 0 && !present[row] ? NaN : random.normal(),
    );
    const label = categoryColumn("measured", measured.map((is) => is ? "yes" : "no"));
    return { rows: measured.length, columns: [...columns, label] };
  };
  const measured = Array.from({ length: 600 }, (_, row) => row % 2);
  const frame = table(measured, measured);
  const encoder = fitEncoder(frame);
  const state = await fitted(encode(encoder, frame), { steps: 150 });
  const { scores, blame } = await made.score(
    state,
    encode(encoder, table([1, 0, 1, 0], [1, 0, 0, 1])),
  );
  assert.ok(Math.min(scores[2], scores[3]) > 3 * Math.max(scores[0], scores[1]), `${scores}`);
  const innocent = encoder.fields[1].start;
  assert.ok(rowOf(blame, 2)[innocent] < scores[2] / 5);
  assertClose(scores.map((_, row) => sum(rowOf(blame, row))), scores, 1e-6);
});

Deno.test("a graph without masks that use it is refused", async () => {
  await assert.rejects(fitted(spinRows([0, 1, 2], 2), { edges: "none" }), /made.masks=masde/);
});
