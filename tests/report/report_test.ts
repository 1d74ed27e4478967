import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { drift, fit, rank, readTable, StreamReport } from "../../mod.ts";
import { problemChart } from "../../src/report/charts/for_problem.ts";
import { rowChart } from "../../src/report/charts/for_row.ts";
import { Sample } from "../../src/report/charts/sample.ts";
import { scaleOf } from "../../src/report/charts/scale.ts";
import { findingsPage } from "../../src/report/findings_page.ts";
import { Lowest } from "../../src/report/lowest.ts";
import { applyEdits, EMPTY_REVIEW } from "../../src/review/review.ts";
import { Random } from "../../src/stats/random.ts";
import { fixture, scratch, times } from "../io/support.ts";
import { rankedWithGuesses } from "../support/guesses.ts";
import { QUICK, rankedOrders, reportOf } from "./support.ts";

const textsIn = (html, selector) =>
  [...parseHTML(html).document.querySelectorAll(selector)]
    .map(({ textContent }) => textContent.replace(/\s+/g, " ").trim());

Deno.test("a report gives each problem with its evidence, examples and chart, and the top rows", async () => {
  const ranking = await rankedOrders();
  const { problems } = ranking;
  const html = await reportOf(ranking, {
    source: "/home/me/secret/orders.csv",
    top: 7,
    notes: ["/home/me/secret/orders.csv: a note. Use --flag."],
  });
  assert.deepEqual(textsIn(html, "h1, #reading li"), ["orders.csv", "orders.csv: a note."]);
  assert(!/secret|https?:|url\(|src=|<link|<script/.test(html));

  const wrong = problems.flatMap(({ cells }) => cells).length;
  assert.deepEqual(textsIn(html, ".figures dd").slice(0, 3), [
    "3,000",
    `${problems.length}`,
    `${wrong}`,
  ]);
  const formula = problems.find(({ kind }) => kind === "formula");
  const card = `#problem-${formula.number}`;
  assert(textsIn(html, card)[0].includes(formula.evidence));
  const examples = textsIn(html, `${card} ins`);
  assert(
    examples.length > 0 &&
      examples.every((text) => formula.cells.some((cell) => cell.suggestion === text)),
  );
  assert.equal(textsIn(html, "#problems article svg").length, problems.length);

  const top = [...ranking.order.subarray(0, 7)];
  assert.deepEqual(
    textsIn(html, "#rows td[data-name=Row]"),
    top.map((row) => (row + 1).toLocaleString("en")),
  );
  const reasons = textsIn(html, "#rows .why");
  top.forEach((row, i) => assert(reasons[i].includes(ranking.at(row).reason)));
  const marked = textsIn(html, "#rows tbody mark");
  for (const row of top.filter((row) => ranking.problemsAt(row).length === 1)) {
    assert(marked.includes(ranking.problemsAt(row)[0].value));
  }
});

Deno.test("a report shows a review, and only names the problems that it dismissed", async () => {
  const ranking = await rankedOrders();
  const [{ key, summary }] = ranking.problems;
  const { review } = applyEdits(EMPTY_REVIEW, [
    { kind: "verdict", row: 4, value: "unsure" },
    { kind: "note", row: 4, value: "Ask Sales" },
    { kind: "correction", row: 0, column: "total", value: { from: "23.45", to: "24.00" } },
    { kind: "dismissal", key, value: summary },
  ]);
  const html = await reportOf(ranking, { review });
  assert.deepEqual(textsIn(html, "#review td").filter(Boolean), [
    ...["5", "SO-100005", "unsure", "Ask Sales"],
    ...["1", "SO-100001", "total: 23.45 → 24.00"],
  ]);
  assert.deepEqual(textsIn(html, "#review li"), [summary]);
  assert.deepEqual(
    textsIn(html, "#problems a"),
    ranking.problems.slice(1).map(({ summary }) => summary),
  );
});

Deno.test("a reviewed report opens with what was found, mended and left, and names its guesses", async () => {
  const ranking = await rankedOrders();
  const cells = ranking.problems.flatMap(({ cells }) => cells);
  const [guessed, kept, ...others] = cells.filter(({ column }) => column !== null);
  const correct = ({ row, column, value: from }, to, kind) => ({
    kind: "correction",
    row,
    column,
    value: { from, to, kind },
  });
  const { review } = applyEdits(EMPTY_REVIEW, [
    correct(guessed, "x", "guess"),
    correct(kept, kept.value, "typed"),
    ...others.slice(0, 10).map((cell) => correct(cell, "y", "suggestion")),
    { kind: "value", column: "order_id", from: "SO-100001", value: "SO-1" },
  ]);
  const html = await reportOf(ranking, { review, top: 200 });
  const left = cells.length - 12;
  assert.match(
    textsIn(html, ".lead")[0],
    RegExp(
      `^The scan found ${cells.length} wrong cells in \\d+ problems. The review corrected 12 cells \\(1 by a guess\\) and found 1 cell to be right. ${left} wrong cells are left`,
    ),
  );
  assert.deepEqual(textsIn(html, ".figures dd"), ["3,000", `${cells.length}`, "12", `${left}`]);
  assert.match(textsIn(html, "#review")[0], /SO-100001 → SO-1 .*→ x a guess/);
  const mended = others.slice(0, 10).filter(({ row }) => ranking.problemsAt(row).length === 1);
  const oddest = textsIn(html, '#rows td[data-name="Row"]').map((text) =>
    Number(text.replace(",", "")) - 1
  );
  assert(mended.length > 0 && mended.every(({ row }) => !oddest.includes(row)));
});

Deno.test("the labels of an axis differ, however large its values are beside their spread", () => {
  for (
    const [start, step] of [[1e9, 1], [1e9, 1e4], [-1e9, 7], [40.7128, 1e-6], [2000, 1], [1e6, 1e5]]
  ) {
    const values = times(100, (i) => start + i * step);
    const { label, tickFormat } = scaleOf({ label: "x", role: "number" }, values, []).options;
    const offset = Number(label.slice(2).replace(/[ ,]/g, "").replace("−", "-"));
    const ticks = [0, 20, 40, 60, 80].map((at) => values[at]);
    const read = (text) =>
      parseFloat(text.replaceAll(",", "")) *
        (text.endsWith("M") ? 1e6 : text.endsWith("B") ? 1e9 : 1) - offset;
    for (const tick of ticks) {
      assert(Math.abs(read(tickFormat(tick)) - tick) <= step, `${label}: ${tickFormat(tick)}`);
    }
  }
});

Deno.test("the report on a stream lists the problems and rows of the whole table", async () => {
  using folder = scratch();
  const table = await readTable(fixture("orders.csv"));
  const ranking = await (await rankedOrders()).model.rank(table, QUICK);
  const report = new StreamReport(ranking.model);
  const chunks = times(3, (i) => table.slice(1000 * i, 1000 * (i + 1)));
  const results = ranking.model.scoreStream(chunks, { ...QUICK, onProblems: report.onProblems });
  assert.equal((await Array.fromAsync(report.watch(results))).length, 3);
  await report.write(folder.at("stream.html"));
  const parts = ".figures, #problems > table, #rows table, #reading table";
  assert.deepEqual(
    textsIn(Deno.readTextFileSync(folder.at("stream.html")), parts),
    textsIn(await reportOf(ranking), parts),
  );
});

Deno.test("a table of no rows, and one that has not drifted, get a report that says so", async () => {
  const rows = times(60, (i) => ({ n: i % 7, m: i % 5 }));
  using model = await fit(rows, QUICK);
  const empty = await model.rank((await rank(rows, QUICK)).table.slice(0, 0), QUICK);
  assert.deepEqual(textsIn(await reportOf(empty), ".lead"), ["There is no row to check."]);
  const same = await reportOf(await drift(rows, rows), {
    source: "a/new.csv",
    reference: "a/old.csv",
  });
  assert.match(textsIn(same, "header")[0], /No drift found in new.csv It looks like old.csv/);
});

/** Findings in which every list is past its limit, and every text is long and costly to escape. */
function hugeFindings() {
  const long = (i) => `${i}${"<".repeat(500)}`;
  const random = new Random(0);
  const names = times(300, (i) => i < 8 ? long(i) : `${i}`);
  const excerpt = (row, some = names) => ({
    row,
    cells: new Map(
      some.map((name, i) => [name, i < 2 ? `${random.normal()}` : i < 8 ? long(row) : "1"]),
    ),
  });
  const examples = times(100, (row) => ({
    ...excerpt(row, names.slice(0, 8)),
    cell: {
      row,
      column: names[0],
      value: long(row),
      suggestion: long(0),
      guess: null,
      reason: long(0),
    },
  }));
  const top = times(
    200,
    (row) => ({ ...excerpt(row), flag: true, column: names[0], reason: long(0), wrong: [] }),
  );
  return {
    model: { columns: [], members: [], rows: 1e6, id: null },
    reading: { format: "csv", notes: times(100, long) },
    columns: names.map((name, i) => ({ name, role: i < 2 ? "number" : "text", format: {} })),
    ...{ rows: 1e6, flagged: 1e6, wrongCells: new Map(), top, unexplained: top.slice(0, 12) },
    problems: times(1000, (i) => ({
      ...{
        kind: i < 50 ? "order" : "duplicate",
        columns: names.slice(0, 8),
        summary: long(i),
        evidence: long(i),
        consequence: long(i),
      },
      ...{ cells: 1000, confidence: 1, suggested: 1000, guessed: 0, examples },
    })),
    sample: times(500, (row) => excerpt(row, names.slice(0, 2))),
  };
}

Deno.test("no table makes a report of more than 5 MB", () => {
  const long = "<".repeat(500);
  const corrections = new Map(times(9, (i) => [i + long, { from: long, to: long }]));
  const review = {
    rows: new Map(
      times(1000, (row) => [row, { verdict: "anomaly", note: long, corrections, changed: [] }]),
    ),
    dismissed: new Map(times(1000, (i) => [`${i}`, long])),
  };
  const { length } = new TextEncoder().encode(findingsPage(hugeFindings(), { review }, () => long));
  assert(length < 5e6, `${length} bytes`);
});

Deno.test("the chart of a cell shows the column that makes it odd", () => {
  const random = new Random(1);
  const row = (row, cells) => ({
    row,
    cells: new Map(Object.entries(cells).map(([k, v]) => [k, `${v}`])),
  });
  const cellsAt = (i) => ({
    day: new Date(Date.UTC(2025, 0, i)).toISOString().slice(0, 10),
    shop: i % 2 ? "north" : "south",
    level: i + random.normal(),
    rent: (i % 2 ? 100 : 900) + random.normal(),
    noise: random.normal(),
  });
  const roles = {
    day: "datetime",
    shop: "category",
    level: "number",
    rent: "number",
    noise: "number",
  };
  const sample = new Sample({
    sample: times(600, (i) => row(i, cellsAt(i))),
    columns: Object.entries(roles).map(([name, role]) => ({ name, role, format: {} })),
  });
  const chartOf = (column, value) =>
    rowChart(row(0, { ...cellsAt(101), [column]: value }), column, sample);
  const level = chartOf("level", 400);
  assert.deepEqual([level.kind, level.x.label, level.marked], ["scatter", "day", [[
    Date.UTC(2025, 0, 101),
    400,
  ]]]);
  const rent = chartOf("rent", 900);
  assert.deepEqual([rent.kind, rent.groups[0].label, rent.marked], ["strips", "north", 900]);
  assert.equal(chartOf("noise", 9).kind, "histogram");
  assert.match(chartOf("shop", "south").caption, /where rent is near/);

  const cell = { column: "level", value: "400", suggestion: "101" };
  const examples = [{ ...row(0, { level: 400 }), cell }];
  assert.deepEqual(
    problemChart({ kind: "formula", columns: ["level"], examples }, sample, 600).marked,
    [[101, 400]],
  );
});

Deno.test("an axis is logarithmic only where ordinary values would be crowded", () => {
  const typeWith = (marked) =>
    scaleOf({ label: "n", role: "number" }, times(100, (i) => i + 1), [marked]).options.type;
  assert.deepEqual([150, 1e5, -9999].map(typeWith), ["linear", "symlog", "symlog"]);
});

Deno.test("the lowest keys are kept across offers, and the earlier of two equal ones", () => {
  const random = new Random(2);
  const keys = times(500, (i) => i % 7 === 0 ? Infinity : random.integer(90));
  const lowest = new Lowest(20);
  for (let start = 0; start < keys.length; start += 125) {
    lowest.offer(keys.slice(start, start + 125), (indices) => indices.map((i) => start + i));
  }
  assert.deepEqual(
    lowest.items,
    [...keys.keys()].sort((a, b) => keys[a] - keys[b] || a - b).slice(0, 20),
  );
});

Deno.test("a report gives confidence and consequence, and tells a guess from a suggestion", async () => {
  const html = await reportOf((await rankedWithGuesses()).ranking);
  assert.deepEqual(textsIn(html, "#problems > table tbody tr:first-child .number"), [
    "3",
    "73%",
    "1",
    "2",
  ]);
  assert.match(
    textsIn(html, "#problem-1")[0],
    /73% sure If left: they make 40% of the sum of total/,
  );
  assert.deepEqual(textsIn(html, "#problem-1 ins"), ["11"]);
  assert.deepEqual(textsIn(html, "#problem-1 .guess"), ["guess: 22", "guess: 33"]);
  assert.deepEqual(textsIn(html, "#problem-2 .why"), [
    "the fault may be in any of quantity and total",
  ]);
});
