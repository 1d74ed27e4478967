import assert from "node:assert/strict";
import { Matrix as Table } from "ml-matrix";
import { resolveOptions } from "../../src/detector/options.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { evaluate } from "../../src/engine/evaluate.ts";
import { tf } from "../../src/engine/tf.ts";
import { toTensor } from "../../src/engine/weights.ts";
import { logLikelihoods, mapped } from "../../src/flows/factorised/heads.ts";
import { fitLayout, layoutRows } from "../../src/flows/factorised/layout.ts";
import { conditioner } from "../../src/flows/graph/conditioner.ts";
import { acyclicityPenalty, findCycle } from "../../src/flows/graph/dag.ts";
import { graph } from "../../src/flows/graph/detector.ts";
import { likelyEdges, nextPenalties, structureProblem } from "../../src/flows/graph/structure.ts";
import { affine } from "../../src/flows/maps/affine.ts";
import { columnOf, rowOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { argmax, sum } from "../../src/stats/summary.ts";
import { assertGradients, valueOf } from "../support/gradients.ts";
import { numberFrame } from "../support/two_oddities.ts";
import { assertClose, drawRows, gaussian, scrambled } from "./support.ts";

const frameOf = (rows) =>
  numberFrame(rows.length, rows[0].length, (row, column) => rows[row][column]);

async function fitted(rows, set = {}) {
  const encoder = fitEncoder(frameOf(rows));
  const encoded = (rows) => encode(encoder, frameOf(rows));
  const values = resolveOptions("graph", graph.options, set);
  const state = await graph.fit(encoded(rows), values, { seed: 0, clean: true });
  return { state, encoded, score: (rows) => graph.score(state, encoded(rows)) };
}

/** Five rows of three columns, laid out. */
function smallTable(random) {
  const frame = numberFrame(5, 3, () => random.normal());
  const data = encode(fitEncoder(frame), frame);
  const layout = fitLayout(data, 0.1, random);
  return { layout, rows: layoutRows(layout, data) };
}

/** tr((I + A / 4)⁴) − d, in double precision. */
const penaltyOf = (entries) =>
  Table.eye(entries.length).add(new Table(entries).div(4)).mpow(4).trace() - entries.length;

Deno.test("the acyclicity penalty is the trace formula, and 0 without a cycle", async () => {
  const penalty = (entries) => valueOf({}, () => acyclicityPenalty(tf.tensor2d(entries)));
  const cyclic = [[0, 0.9, 0], [0, 0, 0.7], [0.5, 0.2, 0]];
  assertClose([await penalty(cyclic) / penaltyOf(cyclic)], [1], 1e-5);
  assert.equal(await penalty([[0, 1, 1], [0, 0, 1], [0, 0, 0]]), 0);
  assert.ok(await penalty([[0, 1e-6, 0], [0, 0, 1e-6], [1e-6, 0, 0]]) > 0);
});

Deno.test("a column's parameters change with its parents and with nothing else", async () => {
  const random = new Random(1);
  const { layout } = smallTable(random);
  const networks = conditioner(layout, [[2], [0, 2], []], mapped(affine), 4);
  const moved = drawRows(4, (row) => [0, 1, 2].map((column) => column === row ? 0.3 : 0));
  const [theta] = await evaluate(
    scrambled(networks.init(random), random),
    [moved],
    (params, [x]) => networks.run(params, x),
  );
  const seen = [0, 1, 2].map((child) =>
    [0, 1, 2].filter((row) => columnOf(theta, child)[row] !== columnOf(theta, child)[3])
  );
  assert.deepEqual(seen, [[2], [0, 2], []]);
});

Deno.test("the structure loss is the gated likelihood and the three penalties", async () => {
  const random = new Random(2);
  const { layout, rows } = smallTable(random);
  const candidates = [[1], [0, 2], [0]];
  const problem = structureProblem(layout, candidates);
  const weights = scrambled(problem.init(random), random, 0.1);
  const noise = gaussian(4, 5, random);
  const loss = (params) =>
    problem.loss(params, rows.map(toTensor), toTensor(noise), { sparsity: 0.3, lambda: 2, mu: 7 });

  const logits = Array.from(weights.logits.values, (weight) => 10 * weight);
  const sigmoid = (x) => 1 / (1 + Math.exp(-x));
  const gates = drawRows(
    4,
    (edge) => [...rowOf(noise, edge)].map((e) => sigmoid((logits[edge] + e) / 0.5)),
  );
  const total = await valueOf(weights, (params) => {
    const tensors = rows.map(toTensor);
    const thetas = conditioner(layout, candidates, mapped(affine), 12).run(
      params,
      tensors[0],
      toTensor(gates),
    );
    return tf.sum(logLikelihoods(layout, mapped(affine), thetas, tensors));
  });
  const [a, b, c, d] = logits.map(sigmoid);
  const w = penaltyOf([[0, a, 0], [b, 0, c], [d, 0, 0]]);
  const wanted = -total / 5 + 0.3 * (a + b + c + d) + 2 * w + 7 / 2 * w * w;
  assertClose([await valueOf(weights, loss), await problem.cycles(weights)], [wanted, w], 1e-5);
  await assertGradients(weights, loss, { probes: 2, step: 4e-3 });
});

Deno.test("the multiplier grows by μ w, and μ grows only while the cycles stay", () => {
  const now = { sparsity: 0, lambda: 1, mu: 2 };
  assert.deepEqual(nextPenalties(now, 3, 4), { sparsity: 0, lambda: 7, mu: 8 });
  assert.deepEqual(nextPenalties(now, 0.5, 4), { sparsity: 0, lambda: 2, mu: 2 });
});

Deno.test("unlikely edges are dropped, and so is the least likely edge of a cycle", () => {
  const kept = likelyEdges([[1, 2], [2], [0]], Float32Array.of(3, -1, 2, 1));
  assert.deepEqual(kept, [[1], [2], []]);
});

Deno.test("of 8 independent pairs, at least 7 are linked, with at most 2 other edges", async () => {
  const random = new Random(3);
  const shapes = [
    (x) => x,
    (x) => x * x,
    (x) => Math.sin(3 * x),
    (x) => Math.abs(x) * random.normal(),
  ];
  const rows = Array.from({ length: 3000 }, () => {
    const firsts = Array.from({ length: 8 }, () => random.uniform(-2, 2));
    return [...firsts, ...firsts.map((x, i) => shapes[i % 4](x) + 0.2 * random.normal())];
  });
  const { parents } = (await fitted(rows, { map: "affine" })).state;
  const edges = parents.flatMap((own, child) => own.map((parent) => Math.abs(parent - child)));
  const linked = edges.filter((distance) => distance === 8).length;
  assert.deepEqual(findCycle(parents), []);
  assert.ok(linked >= 7 && edges.length - linked <= 2, JSON.stringify(parents));
});

Deno.test("a given graph", async (t) => {
  const random = new Random(4);
  const rows = Array.from({ length: 1000 }, () => {
    const [quantity, price] = [random.uniform(1, 5), random.uniform(10, 30)];
    return [quantity * price, quantity, price];
  });
  const { state, encoded, score } = await fitted(rows, { edges: "x0:x1+x2", steps: 150 });

  await t.step("is returned with parents first", () => {
    assert.deepEqual(graph.graph(state), [
      { column: "x1", parents: [] },
      { column: "x2", parents: [] },
      { column: "x0", parents: ["x1", "x2"] },
    ]);
  });

  await t.step("finds, blames and corrects a child that is usual by itself", async () => {
    const { scores, blame, expected } = await score([[30, 2, 15], [90, 2, 15]]);
    assert.ok(scores[0] < 0.5 && scores[1] > 5, `${scores}`);
    assert.equal(argmax(rowOf(blame, 1)), 0);
    assertClose([rowOf(expected, 1)[0]], [encoded([[30, 2, 15]]).cells.values[0]], 0.08);
  });

  await t.step("finds nothing there without its edges", async () => {
    const { scores } = await (await fitted(rows, { edges: "none", steps: 40 })).score([[
      90,
      2,
      15,
    ]]);
    assert.ok(scores[0] < 1, `${scores}`);
  });

  await t.step("is refused if it has a cycle", async () => {
    await assert.rejects(fitted(rows, { edges: "x0:x1;x1:x2;x2:x0" }), /"x0" → "x2" → "x1" → "x0"/);
  });
});

Deno.test("the monotone map has a density that integrates to 1, and fits two modes", async () => {
  const random = new Random(5);
  const rows = Array.from(
    { length: 600 },
    (_, row) => [0.3 * random.normal() + (row % 2 ? 1 : -1)],
  );
  const grid = Array.from({ length: 601 }, (_, i) => [(i - 300) / 100]);
  const dipOf = async (map) => {
    const { state, encoded, score } = await fitted(rows, { map, score: "likelihood", steps: 100 });
    const densities = (await score(grid)).scores.map((surprise) => Math.exp(-surprise));
    const scaled = layoutRows(state.layout, encoded(grid))[0].values;
    assertClose(
      [sum(densities.slice(1).map((p, i) => p * (scaled[i + 1] - scaled[i])))],
      [1],
      0.01,
    );
    return densities[300] / densities[400];
  };
  assert.ok(await dipOf("spline") < 0.3 && await dipOf("affine") > 1);
});

Deno.test("a wide table gets few parents a column, without the penalty", async () => {
  const random = new Random(6);
  const rows = Array.from({ length: 200 }, () => {
    const firsts = Array.from({ length: 40 }, () => random.normal());
    return [...firsts, ...firsts.map((x) => x + 0.2 * random.normal())];
  });
  const { parents } = (await fitted(rows, { parents: 2, steps: 1 })).state;
  assert.deepEqual(findCycle(parents), []);
  assert.ok(parents.every(({ length }) => length <= 2));
  const linked = parents.filter((own, child) => own.includes((child + 40) % 80));
  assert.equal(linked.length, 40);
});
