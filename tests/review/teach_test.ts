import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fix, nextQuestions, problemTable, rank, teach } from "../../mod.ts";
import { toTable } from "../../src/io/rows.ts";
import { applyEdits, EMPTY_REVIEW } from "../../src/review/review.ts";
import { effectInWords } from "../../src/review/teach/effect.ts";
import { JudgedTable } from "../../src/review/teach/judged_table.ts";
import { questionsOf } from "../../src/review/teach/questions.ts";
import { openCells, settledCells } from "../../src/review/teach/teach.ts";
import { causeOf } from "../../src/rules/contract.ts";
import { profileTable } from "../../src/schema/profile.ts";
import { fitLogistic, sigmoid } from "../../src/stats/logistic.ts";
import { hashText } from "../../src/stats/random.ts";
import { finish } from "../../src/work.ts";
import { readText } from "../io/support.ts";
import { csvOf, sales } from "../support/tables.ts";

const reviewOf = (...edits) => applyEdits(EMPTY_REVIEW, edits.flat()).review;
const normal = (row) => ({ kind: "verdict", row, value: "normal" });
const rowsBelow = (count, step = 1) => Array.from({ length: count }, (_, at) => at * step);

/** A table of some columns of text, in which the judge has said `doubts`: `[row, column, confidence, rule]`. */
function judged(columns, doubts = [], learnt = {}) {
  const names = Object.keys(columns);
  const table = toTable(
    columns[names[0]].map((_, row) =>
      Object.fromEntries(names.map((name) => [name, columns[name][row]]))
    ),
  );
  const specs = profileTable(table).map((spec) => (
    { ...spec, kind: ["number", "datetime"].includes(spec.role) ? spec.role : "label" }
  ));
  const rules = {
    specs,
    searched: names,
    cells: [],
    relations: [],
    ignored: [],
    stated: [],
    ...learnt,
  };
  const doubted = doubts.map(([row, column, confidence, source = "shape"]) => {
    const cause = causeOf({
      kind: source === "dependency" || source === "sequence" ? source : "format",
      columns: [column],
      detail: source,
      summary: source,
      evidence: "",
    });
    return { row, column, confidence, cause, reason: "odd", grounds: [{ source, cause }] };
  });
  const wrong = doubted.filter(({ confidence }) => confidence >= 0.5)
    .map((cell) => ({ ...cell, value: columns[cell.column][cell.row], severity: 1 }));
  const cells = finish(JudgedTable.of({ table, rules, wrong, doubted }));
  return {
    cells,
    correct: (row, column, to, kind?) => (
      { kind: "correction", row, column, value: { from: columns[column][row], to, kind } }
    ),
    /** The wrong cells in the rows that the edits leave alone. */
    after(...edits) {
      const review = reviewOf(...edits);
      return finish(openCells(cells, review)).filter(({ row }) => !review.rows.has(row));
    },
  };
}

/** What is offered in a column of `usual` values and then `odd` ones, once the first of those become `to`. */
function offers(usual, odd, ...to) {
  const { correct, after } = judged({
    x: [...odd, ...rowsBelow(60).map((row) => usual[row % usual.length])],
  });
  const cells = after(to.map((text, row) => correct(row, "x", text, "typed")));
  return cells.map(({ value, suggestion, guess }) => `${value} > ${suggestion ?? `${guess}?`}`);
}

const codes = (count) => rowsBelow(count).map((row) => `k${row}`);

Deno.test("the regression finds the mode of the posterior", () => {
  const feature = { spread: 1.5 };
  const examples = [true, true, true, false].map((positive) => (
    { point: { offset: -1, features: [feature], sizes: [2] }, positive, weight: 1 }
  ));
  const { mode } = finish(fitLogistic(examples)).get(feature);
  assert(Math.abs(2 * (3 - 4 * sigmoid(2 * mode - 1)) - mode / 1.5 ** 2) < 1e-2);
});

Deno.test("corrections raise like cells, and right cells lower theirs, but not those of another cause", () => {
  const { correct, after } = judged({ a: codes(100), b: codes(100), c: codes(100) }, [
    ...rowsBelow(30).map((row) => [row, "a", 0.3]),
    ...rowsBelow(30).map((row) => [row + 30, "b", 0.7, "words"]),
    ...rowsBelow(30).map((row) => [row + 60, "c", 0.95, "invalid"]),
  ]);
  const counts = (cells) =>
    ["a", "b", "c"].map((name) => cells.filter(({ column }) => column === name).length);
  assert.deepEqual(counts(after()), [0, 30, 30]);
  assert.deepEqual(
    counts(after(rowsBelow(4).map((row) => correct(row, "a", `z${row + 7}`, "typed")))),
    [26, 30, 30],
  );
  assert.deepEqual(counts(after([30, 31, 32, 33].map(normal))), [0, 0, 30]);
  assert.deepEqual(counts(after([30, 31, 32, 33].map((row) => correct(row, "b", `k${row}`)))), [
    0,
    0,
    30,
  ]);
});

Deno.test("a correction in triage says nothing of its row's other cells; one in a written file does", () => {
  const { correct, after } = judged(
    { a: codes(50), b: codes(50) },
    rowsBelow(30).map((row) => [row, "b", 0.7]),
  );
  const left = (kind?) =>
    after(rowsBelow(6).map((row) => correct(row, "a", `z${row + 7}`, kind))).filter(({ column }) =>
      column === "b"
    ).length;
  assert.deepEqual([left("typed"), left("suggestion"), left()], [24, 24, 0]);
});

Deno.test("merges raise no cell that was doubted for something else, nor does an accepted value clear one", () => {
  const words = rowsBelow(60).map((row) =>
    `Word${String.fromCharCode(97 + row % 26).repeat(3 + row % 3)}`
  );
  const doubts = words.map((_, row) => [row, "a", row < 55 ? 0.4 : 0.9, "dependency"]);
  const { after } = judged({ a: words }, doubts);
  const decide = (from, value) => ({ kind: "value", column: "a", from, value });
  const left = after(
    words.slice(0, 20).map((word) => decide(word, `${word}!`)),
    decide(words[59], words[59]),
  );
  assert.deepEqual(left.filter(({ cause }) => cause.kind === "dependency").map(({ row }) => row), [
    55,
    56,
    57,
    58,
    59,
  ]);
});

Deno.test("corrections of cells that no rule doubts never raise their whole column", () => {
  const { correct, after } = judged({ a: codes(200) });
  assert.deepEqual(after(rowsBelow(20).map((row) => correct(row, "a", `q${row + 900}`))), []);
});

Deno.test("a correction is offered for the same value, as surely as the table bears it out", () => {
  const cities = ["New York", "Boston", "Denver"];
  assert.deepEqual(offers(cities, ["Bostn", "Bostn"], "Boston"), ["Bostn > Boston"]);
  assert.deepEqual(offers(cities, ["Gotham", "Gotham"], "New York"), ["Gotham > New York?"]);
  assert.deepEqual(offers(cities, ["Gotham", "Gotham", "Gotham"], "New York", "New York"), [
    "Gotham > New York",
  ]);
  assert.deepEqual(offers(cities, ["tbd", "tbd", "tbd"], "", ""), ["tbd > "]);
  // One row's city was wrong, which says nothing of the others in that city.
  assert.deepEqual(offers(cities, ["Denver"], "Boston"), []);
  assert.deepEqual(offers(cities, ["Gotham", "Gotham", "Gotham"], "New York", "Boston"), []);
  assert.deepEqual(offers(["4", "5", "5"], ["4"], "5"), []);
});

Deno.test("a correction is offered wherever the same transformation applies", () => {
  const cases = [
    [["Ann Lee", "Bo Chan"], ["CY DOE", "DI FOX"], "Cy Doe", "DI FOX > Di Fox"],
    [["Ann Lee", "Bo Chan"], ["Doe, Cy", "Fox, Di"], "Cy Doe", "Fox, Di > Di Fox"],
    [
      ["1 Elm Street", "7 Oak Street"],
      ["3 Ash St.", "9 Fir St."],
      "3 Ash Street",
      "9 Fir St. > 9 Fir Street",
    ],
    [["12", "16", "24"], ["12 oz", "33 oz"], "12", "33 oz > 33"],
    [
      ["2024-01-31", "2024-05-17"],
      ["12/25/2023", "3/4/2022"],
      "2023-12-25",
      "3/4/2022 > 2022-03-04",
    ],
    [["AB-12", "CD-34"], ["EF_56", "GH_78"], "EF-56", "GH_78 > GH-78"],
    [["12.5", "14.5", "17.5"], ["1350", "1650"], "13.5", "1650 > 16.5?"],
  ];
  for (const [usual, odd, to, wanted] of cases) assert.deepEqual(offers(usual, odd, to), [wanted]);
  // A label that joins one of the column's own is no reason to restyle an acronym.
  assert.deepEqual(
    offers(["Fixed", "Grant", "Loan"], ["FIXED", "GRANT", "LOAN", "NASA"], "Fixed", "Grant"),
    ["LOAN > Loan"],
  );
  // Another word is another meaning, and a slip within a word does not recur.
  assert.deepEqual(
    offers(["North Side", "South Side"], ["East Side", "East End"], "North Side"),
    [],
  );
  assert.deepEqual(offers(["Inyo", "Kern"], ["Inyon", "Marin"], "Inyo"), []);
});

Deno.test("a transformation that a right cell contradicts is not suggested", () => {
  const { correct, after } = judged({
    x: ["CY DOE", "IBM UK", "DI FOX", ...Array(40).fill("Ann Lee")],
  });
  const edits = [correct(0, "x", "Cy Doe", "typed"), correct(1, "x", "IBM UK", "typed")];
  assert.deepEqual(after(edits), []);
});

Deno.test("a merged cell in a normal row does not count as right", () => {
  const { after } = judged({
    x: ["EF_1", "EF_2", ...rowsBelow(60).map((row) => `EF-${row + 10}`)],
  });
  const merge = { kind: "value", column: "x", from: "EF_1", value: "EF-1" };
  assert.deepEqual(after(merge, normal(0)).map(({ suggestion }) => suggestion), ["EF-2"]);
});

Deno.test("corrections of cells that were out of sequence are not offered for the same value", () => {
  const { correct, after } = judged(
    { step: rowsBelow(90).map((row) => ["packed", "sent", "paid"][row % 3]) },
    [0, 3, 6].map((row) => [row, "step", 0.95, "sequence"]),
  );
  assert.deepEqual(after([0, 3, 6].map((row) => correct(row, "step", "sent", "suggestion"))), []);
});

Deno.test("an offer that would break a rule of its row is only a guess", async () => {
  const rows = rowsBelow(240).map((row) => {
    const [units, price] = [1 + row % 6, 3 + row * 7 % 23];
    const city = ["Paris", "Lyon", "Bonn", "Graz"][row % 4];
    return { zip: `Z${row % 8}`, city, units, price, total: units * price, desk: "NESWC"[row % 5] };
  });
  const ranking = await rank(rows, { method: "hbos", workers: 0 });
  const offered = async (column, from, to) => {
    const edits = rowsBelow(240).filter((row) => `${rows[row][column]}` === from).slice(0, 4)
      .map((row) => ({ kind: "correction", row, column, value: { from, to, kind: "typed" } }));
    const review = reviewOf(edits);
    const cells = (await teach(ranking, review)).problems.flatMap(({ cells }) => cells)
      .filter(({ row, value }) => !review.rows.has(row) && value === from);
    return [...new Set(cells.map(({ suggestion, guess }) => suggestion ?? `${guess}?`))];
  };
  assert.deepEqual(await offered("city", "Paris", "Lyon"), ["Lyon?"]);
  assert.deepEqual(await offered("units", "2", "5"), ["5?"]);
  assert.deepEqual(await offered("city", "Paris", "PARIS"), ["PARIS"]);
  assert.deepEqual(await offered("desk", "N", "Annex"), ["Annex"]);
});

Deno.test("what was learnt includes the suggestions that have become guesses", () => {
  const cell = { row: 0, column: "x", value: "HR" };
  const [before, after] = [{ ...cell, suggestion: "Hardware" }, { ...cell, guess: "Hardware" }];
  const said = finish(effectInWords([before], [after], EMPTY_REVIEW));
  assert.equal(said, "1 suggestion withdrawn, in x");
});

Deno.test("whatever is decided, a cell is listed once, and never against its decision", () => {
  const words = ["ab", "AB", "a b", "", "12", "-12", "1200", "1/2/2020", "é"];
  const cell = fc.record({
    value: fc.constantFrom(...words),
    confidence: fc.option(fc.double({ min: 0, max: 1, noNaN: true })),
    to: fc.option(fc.constantFrom(...words), { freq: 2 }),
  });
  fc.assert(
    fc.property(fc.array(cell, { minLength: 3, maxLength: 30 }), (drawn) => {
      const doubts = drawn.flatMap(({ confidence }, row) =>
        confidence === null ? [] : [[row, "x", confidence]]
      );
      const { cells, correct } = judged({
        x: drawn.map(({ value }) => value),
        id: codes(drawn.length),
      }, doubts);
      const review = reviewOf(
        drawn.flatMap(({ to }, row) => to === null ? [] : correct(row, "x", to)),
      );
      const wrong = [...finish(openCells(cells, review)), ...finish(settledCells(cells, review))]
        .filter(({ column }) => column === "x");
      assert.equal(new Set(wrong.map(({ row }) => row)).size, wrong.length);
      drawn.forEach(({ value, to }, row) => {
        const listed = wrong.find((cell) => cell.row === row);
        if (to !== null) assert.equal(listed?.suggestion, to === value ? undefined : to);
        if (listed) {
          assert(listed.confidence >= 0.5 && listed.confidence <= 1 && listed.suggestion !== value);
        }
      });
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("the questions are on unsure cells that stand for many, and on different causes", () => {
  const { cells } = judged({ a: codes(200), b: codes(200), c: codes(200), d: codes(200) }, [
    ...rowsBelow(60).map((row) => [row, "a", 0.45]),
    ...rowsBelow(50).map((row) => [row + 60, "b", 0.55, "words"]),
    ...rowsBelow(80).map((row) => [row + 110, "c", 0.999, "invalid"]),
    [199, "d", 0.5, "symbols"],
  ]);
  const asked = (review, count) => finish(questionsOf(cells, review, count));
  assert.deepEqual(asked(EMPTY_REVIEW, 2).map(({ column }) => column).sort(), ["a", "b"]);
  assert(asked(reviewOf(rowsBelow(30).map(normal)), 50).every(({ row }) => row >= 30));
});

const RECORDS = sales(300).map((sale, row) => ({
  ...sale,
  way: ["post", "van", "boat"][hashText(`${row}`) % 7 % 3],
}));
const ALIASES = [...RECORDS.keys()].filter((row) => RECORDS[row].way === "boat");
const TABLE = await readText(csvOf(RECORDS));
const OPTIONS = { method: "iforest", workers: 0 };
const offered = (ranking, row) => ranking.problemsAt(row).find(({ column }) => column === "way");

Deno.test("labels teach a scan as a review teaches its ranking, and the rows' flags follow", async () => {
  const lines = ALIASES.slice(0, 2).map((row) => `${row + 1},,way,boat,ship\n`).join("");
  const labels = await readText(
    `source_row,verdict,corrected_column,old_value,new_value\n${lines}`,
    { header: 1 },
  );
  const [plain, labelled] = [await rank(TABLE, OPTIONS), await rank(TABLE, { ...OPTIONS, labels })];
  const value = { from: "boat", to: "ship" };
  const taught = await teach(
    plain,
    reviewOf(
      ALIASES.slice(0, 2).map((row) => ({ kind: "correction", row, column: "way", value })),
    ),
  );
  assert.deepEqual(taught.problems, labelled.problems);
  for (const row of ALIASES) {
    assert.notEqual(offered(plain, row)?.suggestion, "ship");
    assert.equal(offered(taught, row).suggestion, "ship");
    assert.deepEqual([taught.at(row).flag, taught.at(row).column], [true, "way"]);
  }
  const { table } = await fix(TABLE, {
    corrections: taught.problems.flatMap(({ cells }) => cells),
  });
  assert(!table.toArray().some(({ way }) => way === "boat"));

  // Each review starts afresh, so an empty one gives the scan back.
  const again = await teach(taught, EMPTY_REVIEW);
  assert.deepEqual([again.problems, again.scores, again.flags], [
    plain.problems,
    plain.scores,
    plain.flags,
  ]);

  const values = new Map([["way", new Map([["boat", ""]])]]);
  const emptied = problemTable((await teach(plain, { ...EMPTY_REVIEW, values })).problems)
    .toArray();
  assert.equal(emptied.filter(({ suggestion }) => suggestion === "(empty)").length, ALIASES.length);
  assert.equal(
    new Set((await nextQuestions(plain, undefined, { top: 3 })).map(({ row }) => row)).size,
    3,
  );
  await assert.rejects(teach(plain, reviewOf(normal(300))), RangeError);
  const stale = [{
    source_row: ALIASES[0] + 1,
    verdict: "",
    corrected_column: "way",
    old_value: "barge",
    new_value: "ship",
  }];
  await assert.rejects(rank(TABLE, { ...OPTIONS, labels: stale }), /holds "boat", and not "barge"/);
});
