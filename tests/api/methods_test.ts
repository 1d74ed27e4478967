import assert from "node:assert/strict";
import { adapt, drl, fit, methods, rank, Reranker, scan } from "../../mod.ts";
import { sum } from "../../src/stats/summary.ts";
import { readText, scratch, times } from "../io/support.ts";
import { csvOf, gaussianRows, sales } from "../support/tables.ts";

const ROWS = [...gaussianRows(200, 3, 1), { x0: 0, x1: 9, x2: 0 }];

/** The distance from the origin, which is near the inputs' centre. */
const radius = {
  name: "radius",
  fit: () => ({ score: (rows) => rows.map((row) => Math.hypot(...row)) }),
};

Deno.test("the main methods come first, and their papers' names select them", async () => {
  assert.deepEqual(
    methods().filter(({ group }) => group === "main").map(({ title }) => title),
    ["auto", "Noise evaluation", "DRL", "MIVAE", "Surjective flow", "ProFiT"],
  );
  const { members } = await fit(ROWS, {
    method: "Noise evaluation,surjective-flow,MotherNet",
    set: { "noise-evaluation.steps": 2, "flow.steps": 3, "ProFiT.steps": 0 },
    labels: [{ source_row: 201, verdict: "anomaly" }],
    workers: 0,
  });
  assert.deepEqual(members.map(({ method, options }) => [method, options.steps]), [["noise", 2], [
    "flow",
    3,
  ], ["profit", 0]]);
  assert(members.every(({ options }) => !Object.values(options).includes("preset")));
});

Deno.test("a detector with settings is the same as its name with set", async () => {
  const [given, named] = await Promise.all([
    rank(ROWS, { method: drl({ bases: 3, steps: 5 }) }),
    rank(ROWS, { method: "drl", set: { "drl.bases": 3, "drl.steps": 5 } }),
  ]);
  assert.deepEqual(given.scores, named.scores);
  await assert.rejects(rank(ROWS, { method: [drl({ bases: 3 }), drl()] }), /each method once/);
});

Deno.test("a matrix is a table with columns x1, x2 and so on, where NaN is a gap", async () => {
  const matrix = ROWS.map(Object.values).with(3, [NaN, 0, 0]);
  for (const input of [matrix, { data: Float64Array.from(matrix.flat()), shape: [201, 3] }]) {
    const ranked = (await scan(input, { method: "hbos" })).toArray();
    const at = (row) => ranked.find(({ source_row }) => Number(source_row) === row);
    assert.deepEqual([at(201).anomaly_column, at(201).x2, at(4).x1], ["x2", 9, null]);
  }
  await assert.rejects(scan([[1, 2], [3]]), /should hold 2 numbers/);
  await assert.rejects(scan([["a"], ["b"]]), /give each row as an object/);
});

Deno.test("a user's detector votes, explains, re-ranks and adapts, but is not saved", async () => {
  const ranking = await rank(ROWS, { method: [radius, "knn"], workers: 2 });
  assert.deepEqual([ranking.order[0], ranking.at(200).column], [200, "x1"]);
  const { votes } = await ranking.explain(200);
  assert(votes[0].method === "radius" && votes[0].score > 3);
  const { model } = ranking;
  assert((await model.score([ROWS[200]], { workers: 1 })).get(0).anomaly_flag);
  using reranker = new Reranker(ranking, { workers: 1 });
  assert.equal((await reranker.scores({ anomalies: [200], normals: [] })).length, 201);
  const adapted = await adapt(model, [gaussianRows(60, 3, 5)], { workers: 1 });
  using folder = scratch();
  for (const one of [model, adapted]) {
    await assert.rejects(one.save(folder.at("m.oddrow")), /your own detector "radius"/);
  }
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
});

Deno.test("a user's cell scores decide the blame, and a main method can be wrapped", async () => {
  const blaming = {
    name: "mine",
    fit: () => ({ ...radius.fit(), cellScores: (rows) => rows.map(() => [0, 0, 1]) }),
  };
  const { blame } = await (await rank(ROWS, { method: blaming, ignoreProblems: ["all"] }))
    .breakdown([5]);
  assert.deepEqual([...blame.data], [0, 0, 1]);
  const wrapped = {
    name: "wrapped",
    fit: (rows, context) => drl({ steps: 20 }).fit(rows, context),
  };
  assert.equal((await rank(ROWS, { method: wrapped })).order[0], 200);
});

Deno.test("a user's detector that breaks the contract is named", async () => {
  const giving = (fitted) => ({ name: "mine", fit: () => fitted });
  for (
    const [method, message] of [
      [{ ...radius, name: "DRL" }, /names a built-in method/],
      [drl, /a detector such as drl\(\)/],
      [giving(undefined), /"mine" should give an object that has score/],
      [giving({ score: () => [1] }), /"mine" gave 1 score for/],
      [giving({ score: (rows) => rows.map(() => NaN) }), /"mine" gave the score NaN/],
      [
        giving({ ...radius.fit(), cellScores: (rows) => rows }),
        /"mine" should give a row of cellScores/,
      ],
    ]
  ) await assert.rejects(rank(ROWS, { method }), message);
});

Deno.test("a breakdown gives in bulk what explain gives for each row", async () => {
  const records = sales(200);
  records[7].total = 99999;
  records[40].country = "Frnace";
  const ranking = await rank(await readText(csvOf(records)), { method: ["cells", "knn"] });
  const { members, blame: { data, shape: [rows, width] } } = await ranking.breakdown();
  assert.deepEqual([rows, width], [200, ranking.model.columns.length]);
  for (const row of [7, 40, 100]) {
    const { cells, votes } = await ranking.explain(row);
    const shares = data.subarray(row * width, (row + 1) * width);
    assert(Math.abs(sum(shares) - 1) < 1e-5);
    for (const { column, share } of cells) {
      const at = ranking.model.columns.findIndex(({ name }) => name === column);
      assert(Math.abs(shares[at] - share) < 1e-4, `${row} ${column}`);
    }
    votes.forEach(({ score }, at) => assert(Math.abs(members[at].votes[row] - score) < 1e-3));
  }
  assert.equal((await ranking.breakdown([40, 7])).members[0].scores[1], members[0].scores[7]);
  await assert.rejects(ranking.breakdown([200]), RangeError);
});

Deno.test("a row that is not data has no member scores", async () => {
  const lines = times(60, (i) => `item ${i},${i % 9},${i % 7}`);
  const totals = [9, 7].map((base) => sum(times(60, (i) => i % base)));
  const ranking = await rank(await readText(["name,a,b", ...lines, `Total,${totals}`].join("\n")), {
    method: "knn",
  });
  const [{ scores }] = (await ranking.breakdown()).members;
  assert.deepEqual([scores.findIndex(Number.isNaN), scores.length], [60, 61]);
});
