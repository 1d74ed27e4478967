import assert from "node:assert/strict";
import { fit, loadModel, problemTable, rank, readTable, scan } from "../../mod.ts";
import { fixture, grid, scratch } from "../io/support.ts";
import { rowsOf } from "../rules/support.ts";
import { csvOf } from "../support/tables.ts";

const LIGHT = { method: "iforest", workers: 0 };
const STATES = ["Avalon", "Brigadoon", "Camelot", "Dorado"];

function invoices(count, seed = 1) {
  return rowsOf(count, (random, row) => {
    const [qty, price, zip] = [
      1 + random.integer(9),
      +random.uniform(2, 50).toFixed(2),
      random.integer(20),
    ];
    return {
      id: `I-${10_000 + row}`,
      zip: `Z${100 + zip}`,
      state: STATES[zip % 4],
      qty,
      price,
      total: +(qty * price).toFixed(2),
    };
  }, seed);
}

function spoiled(count, seed) {
  const rows = invoices(count, seed);
  rows[3].total += 7;
  rows[8].state = STATES[(STATES.indexOf(rows[8].state) + 1) % 4];
  rows[20].id = "lost";
  return rows;
}

Deno.test("rows with a problem are flagged and come first, with its column and reason", async () => {
  const rows = spoiled(600);
  const ranking = await rank(rows, LIGHT);
  assert.deepEqual(ranking.problems.map(({ number, kind, rows }) => [number, kind, [...rows]]), [
    [1, "formula", [3]],
    [2, "dependency", [8]],
    [3, "format", [20]],
  ]);
  assert.deepEqual(
    [...ranking.order.subarray(0, 3)].map((
      row,
    ) => [row, ranking.at(row).flag, ranking.at(row).column]),
    [
      [3, true, "total"],
      [8, true, "state"],
      [20, true, "id"],
    ],
  );
  const right = (rows[3].total - 7).toFixed(2).replace(/\.?0+$/, "");
  assert.equal(ranking.at(3).reason, `total is ${rows[3].total}, but price × qty is ${right}`);
  assert.deepEqual(ranking.problemsAt(4), []);
  const { row_identity, backup, confidence, ...line } = problemTable(ranking.problems).get(0)
    .toJSON();
  assert.match(row_identity, /^v1:/);
  assert(confidence >= 0.5 && confidence <= 1);
  assert.equal(backup, `[${line.suggestion}]`);
  assert.deepEqual(line, {
    problem: 1,
    kind: "formula",
    source_row: 4,
    column: "total",
    value: String(rows[3].total),
    suggestion: right,
    reason: ranking.at(3).reason,
    guess: null,
  });
  const { cells } = await ranking.explain(3);
  assert.deepEqual(cells.map(({ column }) => column), ["zip", "state", "qty", "price", "total"]);
  assert(cells[4].share > 0.5);
});

Deno.test("a row with a problem is flagged however many others have one", async () => {
  const rows = invoices(500).map((row, at) => at % 3 === 0 ? { ...row, price: -999 } : row);
  const ranking = await rank(rows, LIGHT);
  assert(rows.every((_, row) => row % 3 !== 0 || ranking.flags[row]));
  // Placeholders count as missing, so they are in no quoted range.
  assert(
    (await ranking.explain(1)).cells.find(({ column }) => column === "price").expected.low > 0,
  );
});

Deno.test("a saved model keeps its rules, and applies them to a stream as to a whole table", async () => {
  using folder = scratch();
  using fitted = await fit(invoices(600), { ...LIGHT, rules: ["qty < 100"] });
  await fitted.save(folder.at("m.oddrow"));
  using model = await loadModel(folder.at("m.oddrow"));
  assert.deepEqual(
    model.rules.slice(0, 3).map(({ statement, evidence }) => [statement, evidence]),
    [
      ["qty < 100", "holds in all 600 rows"],
      ["total = price × qty", "holds in all 600 rows"],
      ["zip decides state", "holds in all 600 rows, in 20 groups"],
    ],
  );
  const later = spoiled(40, 2);
  Object.assign(later[35], { qty: 100, price: 2, total: 200 });
  const heard = [];
  const onProblems = (problems) =>
    void heard.push(...problems.map(({ kind, rows }) => [kind, ...rows]));
  const chunks = [later.slice(0, 5), later.slice(5, 9), later.slice(9)];
  const streamed = await Array.fromAsync(model.scoreStream(chunks, { onProblems }));
  assert.deepEqual(heard, [["formula", 3], ["dependency", 8], ["rule", 35], ["format", 20]]);
  const scores = (table) => [...table.getChild("anomaly_score")];
  assert.deepEqual(streamed.flatMap(scores), scores(await model.score(later)));
});

Deno.test("a learnt rule is skipped without its columns, but the user's own is refused", async () => {
  const later = invoices(5, 2).map(({ id: _, ...row }) => row);
  using model = await fit(invoices(300), LIGHT);
  assert.equal((await model.score(later)).numRows, 5);
  await assert.rejects(model.score(later, { rules: ["length(id) > 2"] }), /lacks the column "id"/);
  await assert.rejects(fit(later, { ...LIGHT, rules: ["qtty > 0"] }), /Did you mean "qty"/);
});

Deno.test("duplicates raise their rows in a scan, and never change what a model gives a row", async () => {
  const rows = invoices(400);
  rows[300] = { ...rows[10] };
  const scanned = await rank(rows, LIGHT);
  assert.deepEqual([scanned.order[0], scanned.at(300).reason], [300, "the row repeats row 11"]);
  const again = await scanned.model.rank(rows);
  assert.equal(again.scores[300], again.scores[10]);
  assert.deepEqual(again.problems.map(({ kind }) => kind), ["duplicate"]);
  assert.deepEqual((await scanned.model.rank(rows, { training: true })).scores, scanned.scores);
});

Deno.test("kinds of problem can be ignored", async () => {
  const kinds = async (ignoreProblems) =>
    (await rank(spoiled(600), { ...LIGHT, ignoreProblems })).problems.map(({ kind }) => kind);
  assert.deepEqual(await kinds(["formula", "format"]), ["dependency"]);
  assert.deepEqual(await kinds(["all"]), []);
  await assert.rejects(kinds(["formulas"]), /Did you mean "formula"/);
});

Deno.test("alpha still holds when clean rows break a rule", async () => {
  const breaking = (count, seed) =>
    invoices(count, seed).map((row, at) =>
      at % 16 === 0 ? { ...row, total: row.total + 1 + at / 100 } : row
    );
  const { flags, problems } = await rank(breaking(3000, 2), {
    ...LIGHT,
    reference: breaking(4000, 1),
    rules: ["abs(total - qty * price) < 0.01"],
    alpha: 0.02,
  });
  assert(problems[0].rows.length > 150);
  assert(flags.filter(Boolean).length <= 0.02 * 3000);
});

Deno.test("the order of columns changes no result", async () => {
  const rows = spoiled(300);
  const options = { workers: 0 };
  const results = async (records) =>
    grid((await scan(records, options)).selectAt([0, 1, 2, 3, 4, 5, 6]));
  assert.deepEqual(
    await results(rows.map((row) => Object.fromEntries(Object.entries(row).reverse()))),
    await results(rows),
  );
});

Deno.test("rows that are not data are kept unscored, and the others score as without them", async () => {
  using folder = scratch();
  const [header, ...lines] = csvOf(spoiled(2500)).trimEnd().split("\n");
  const messy = [header, ...lines.slice(0, 5), header, ...lines.slice(5), "```"];
  const [clean, ranking] = await Promise.all(
    [[header, ...lines], messy].map(async (text, at) =>
      rank(await readTable(folder.file(`${at}.csv`, text.join("\n"))), LIGHT)
    ),
  );
  assert.deepEqual(ranking.scores.filter((_, row) => row !== 5 && row !== 2501), clean.scores);
  assert.deepEqual([...ranking.order.slice(-2)], [5, 2501]);
  assert.deepEqual([ranking.at(5).flag, ranking.at(5).reason], [
    false,
    "Not scored: a repeated header.",
  ]);
  assert.deepEqual(ranking.problems.flatMap(({ rows }) => [...rows]).sort((a, b) => a - b), [
    3,
    9,
    21,
  ]);
});

Deno.test("in the sample orders, each wrong total and slipped price gets its right value", async () => {
  const { problems, table } = await rank(await readTable(fixture("orders.csv")), {
    method: "cells",
  });
  const planted = [...await readTable(fixture("orders_planted.csv"))];
  const cells = problems.flatMap(({ cells }) => cells);
  for (
    const { source_row, column, kind } of planted.filter(({ kind }) => /total|slipped/.test(kind))
  ) {
    const found = cells.find(({ row }) => row === source_row - 1);
    assert.deepEqual([found.column, found.kind], [column, "formula"], kind);
    const { quantity, unit_price, discount, total } = {
      ...table.get(found.row).toJSON(),
      [column]: +found.suggestion,
    };
    assert(Math.abs(quantity * unit_price * (1 - discount) - total) < 0.0051);
  }
  const [found, wanted] = [
    cells.map(({ row }) => row + 1),
    planted.map(({ source_row }) => source_row),
  ];
  // Of the 20 planted rows, the judge is unsure of a few whose value is right for another row.
  assert(wanted.filter((row) => found.includes(row)).length >= 16);
  // An order of two desks costs more to ship than any other of its kind. One more may be a false alarm.
  assert(found.filter((row) => !wanted.includes(row) && row !== 1148).length <= 1);
});

Deno.test("a value between two modes is flagged, and its reason says so", async () => {
  const rows = rowsOf(
    800,
    (random) => ({ volts: +(random.pick([110, 230]) + random.normal()).toFixed(1) }),
  );
  const ranking = await rank([...rows, { volts: 170 }], { method: "cells", workers: 0 });
  assert.deepEqual([ranking.order[0], ranking.at(800).flag], [800, true]);
  assert.doesNotMatch(ranking.at(800).reason, /most rows have 10\S+ to 23/);
});

Deno.test("negatives and placeholders that a clean reference has are no problems", async () => {
  const readings = (seed) =>
    rowsOf(500, (random, row) => ({
      balance: row % 250 === 0 ? -40 - row : +Math.exp(3 + random.normal()).toFixed(2),
      depth: row % 100 === 1 ? -999 : +(30 + random.normal()).toFixed(1),
    }), seed);
  const kinds = async (options) =>
    (await rank(readings(1), { ...LIGHT, ...options })).problems.map(({ kind }) => kind);
  assert.deepEqual((await kinds({})).sort(), ["order", "placeholder"]);
  assert.deepEqual(await kinds({ reference: readings(2) }), []);
});
