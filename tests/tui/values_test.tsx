import assert from "node:assert/strict";
import { stripVTControlCharacters } from "node:util";
import * as fc from "fast-check";
import { renderToString } from "ink";
import { fix, teach } from "../../mod.ts";
import { EMPTY_REVIEW } from "../../src/review/review.ts";
import { Random } from "../../src/stats/random.ts";
import { widthOf } from "../../src/text/terminal.ts";
import { Frame } from "../../src/tui/app.tsx";
import { cursorOf } from "../../src/tui/core/state.ts";
import { besideOther, changeText } from "../../src/tui/draw/difference.ts";
import { lineWidth } from "../../src/tui/draw/line.ts";
import { sentenceLines } from "../../src/tui/draw/sentence.ts";
import { currentCause, listedCauses } from "../../src/tui/results/causes.ts";
import { currentRow } from "../../src/tui/results/results.ts";
import { withTaught } from "../../src/tui/teaching/taught.ts";
import { settle } from "../../src/tui/update.ts";
import { csvOf, sales } from "../support/tables.ts";
import { onProblem, pick, play, results } from "./support.ts";

const random = new Random(5);
const TERMS = [
  ...Array(4).fill("Firm Fixed Price"),
  "firm fixed price",
  "FFP",
  "Cost Plus",
  "Cost Plus",
  "Grant",
];
const RECORDS = sales(300).map((sale) => ({ ...sale, terms: random.pick(TERMS) }));
for (const row of [20, 120, 220]) {
  Object.assign(RECORDS[row], { item: "LAMP", quantity: 1, total: 30 });
}
Object.assign(RECORDS[50], { item: "Lamp", quantity: 1, total: 30 });
RECORDS.push({ ...RECORDS[3] }, { ...RECORDS[9] }, { ...RECORDS[9] });
const START = await results(csvOf(RECORDS), { method: ["iforest"] });

const CHANGES = play(onProblem(START, ({ columns }) => columns[0] === "item"), "enter");
const DUPLICATES = play(onProblem(START, ({ kind }) => kind === "duplicate"), "enter");
const VALUES = play(START, "tab", "$", "M");

const screen = (state) =>
  stripVTControlCharacters(
    renderToString(<Frame state={state} />, { columns: state.size.width + 2 }),
  );
const textOf = (line) => line.map(({ text }) => text).join("");
const reviewOf = ({ decisions }) => decisions.review;
const cleaned = async (state) =>
  (await fix(state.source.table, { review: reviewOf(state) })).table.toArray();
const different = async (state, column) =>
  [...new Set((await cleaned(state)).map((row) => row[column] ?? ""))].sort();
const lamps = async (state) => (await different(state, "item")).filter((item) => /^l/i.test(item));
const onLine = (state, at) => play(state, "g", ..."j".repeat(at));
const onValue = (state, value) =>
  onLine(state, state.values.lines.findIndex(({ text }) => text === value));
const onChange = (state, value) =>
  onLine(state, state.results.changes.findIndex(({ from }) => from === value));
const taught = async (state) =>
  settle(
    withTaught(state, await teach(state.results.ranking, reviewOf(state), { keepDecided: true })),
  );

Deno.test("a problem opens on its distinct changes, each to accept, keep or retype", async () => {
  assert.match(screen(CHANGES), /3 +\d+% +LAMP +→ lamp/);
  const start = onChange(CHANGES, "LAMP");
  assert.deepEqual(await lamps(play(start, "y")), ["Lamp", "lamp"]);
  assert.deepEqual(await lamps(play(start, "e", ..."light", "enter")), ["Lamp", "lamp", "light"]);
  assert.deepEqual(await lamps(play(start, "d", "A")), ["LAMP", "lamp"]);
  assert.deepEqual([...reviewOf(play(start, "d")).values.get("item")], [["LAMP", "LAMP"]]);
  assert.deepEqual(reviewOf(play(onChange(play(start, "y"), "LAMP"), "x")), EMPTY_REVIEW);
  assert.deepEqual([...play(start, "enter").results.rows].sort(), [120, 20, 220]);
  assert.equal(play(start, "enter", "escape").screen, "changes");
});

Deno.test("a row can be taken out of an accepted change, and one that is decided keeps it from its value", async () => {
  const start = onChange(CHANGES, "LAMP");
  const excepted = play(onChange(play(start, "y"), "LAMP"), "enter", "x");
  assert.equal((await cleaned(excepted)).filter(({ item }) => item === "LAMP").length, 1);
  const partly = play(start, "enter", "d", "escape", "y");
  assert.equal(reviewOf(partly).values.size, 0);
  assert.equal((await cleaned(partly)).filter(({ item }) => item === "LAMP").length, 1);
});

Deno.test("a column lists its values with their counts, in clusters to merge", async () => {
  const count = RECORDS.filter(({ terms }) => terms === "firm fixed price").length;
  assert.match(
    screen(VALUES),
    RegExp(`Firm Fixed Price +2 variants[^]* ${count}  . firm fixed price +case`),
  );
  const rest = ["Cost Plus", "Grant"];
  const terms = (state) => different(state, "terms");
  const termsBut = async (state) => (await terms(state)).filter((one) => !rest.includes(one));
  assert.deepEqual(await termsBut(play(VALUES, "y")), ["Firm Fixed Price"]);
  assert.deepEqual(await termsBut(pick(play(VALUES, "A"), "The same words")), [
    "FFP",
    "Firm Fixed Price",
  ]);
  assert.deepEqual(await termsBut(play(onValue(VALUES, "FFP"), "d", "g", "y")), [
    "FFP",
    "Firm Fixed Price",
  ]);
  assert.deepEqual(await termsBut(play(onValue(VALUES, "FFP"), " ", "y")), ["FFP"]);
  assert.match(screen(play(onValue(play(VALUES, "y"), "FFP"), " ")), /merged into another/);
  // What was merged into a value follows it.
  assert.deepEqual(await termsBut(play(VALUES, "y", "g", "e", ..."Fixed", "enter")), ["Fixed"]);
  assert(!(await terms(pick(play(onValue(VALUES, "Grant"), "M"), "Cost Plus"))).includes("Grant"));
  assert.deepEqual(reviewOf(play(VALUES, "y", "g", "x")), EMPTY_REVIEW);
  assert.match(screen(play(VALUES, "y", "j")), /5 values → 3/);
  const rows = play(onValue(VALUES, "firm fixed price"), "enter");
  assert.deepEqual([rows.results.rows.length, play(rows, "escape").screen], [count, "values"]);
});

Deno.test("a column is set or emptied in all the rows of a problem or a filter", async () => {
  const emptied = await cleaned(play(CHANGES, "escape", "E", "enter"));
  assert.deepEqual([...emptied.keys()].filter((row) => !emptied[row].item), [20, 50, 120, 220]);
  const filtered = play(START, "tab", "&", ..."quantity == 2", "enter", "$");
  const set = await cleaned(play(filtered, "E", ..."Loan", "enter"));
  assert(set.every(({ quantity, terms }) => (Number(quantity) === 2) === (terms === "Loan")));
  assert(play(START, "tab", "$", "E").message.warning);
});

Deno.test("duplicates stand side by side, and the one that is chosen stays", () => {
  assert.match(screen(DUPLICATES), /4, 301 .*\n +10, 302, 303 [^]*▸ row 4 +row 301/);
  const gone = ({ decisions }) =>
    [...decisions.review.rows].filter(([, { verdict }]) => verdict === "anomaly").map(([row]) =>
      row
    ).sort((a, b) => a - b);
  assert.deepEqual(gone(play(DUPLICATES, "A")), [300, 301, 302]);
  const chosen = play(DUPLICATES, "o", "l", "y");
  assert.deepEqual(gone(chosen), [9, 302]);
  assert.match(screen(chosen), /kept 2 rows\n.*kept row 302[^]*Done/);
  assert.deepEqual(gone(play(chosen, "l", "y")), [9, 301]);
  assert.deepEqual(
    reviewOf(play(onProblem(play(chosen, "escape"), ({ kind }) => kind === "duplicate"), "x")),
    EMPTY_REVIEW,
  );
});

Deno.test("each decision on many rows is one step to save, and one to undo", () => {
  const cases = [
    [CHANGES, ["y"], ["d"], ["a"], ["A"], ["E", "enter"], ["e", "z", "enter"]],
    [VALUES, ["y"], ["d"], ["A", "2"], ["e", "z", "enter"], ["M", "1"]],
    [DUPLICATES, ["y"], ["o"], ["A"]],
  ];
  for (const [start, ...decisions] of cases) {
    for (const keys of decisions) {
      assert.equal(play(start, ...keys).decisions.unsaved.length, 1, `${keys}`);
      const undone = play(start, ...keys, "G", "u");
      assert.deepEqual([reviewOf(undone), cursorOf(undone).at], [EMPTY_REVIEW, 0]);
    }
  }
});

Deno.test("what a decision teaches never moves the line under the cursor, and can be accepted", async () => {
  const grants = play(START, "tab", "&", ..."terms == 'Grant'", "enter", "$");
  const decided = play(
    grants,
    ..."eGift",
    "enter",
    "j",
    ..."eGift",
    "enter",
    "escape",
    "g",
    ..."jjjj",
  );
  const lines = (state) => [cursorOf(state), ...state.results.rows.subarray(0, 5)];
  const onRows = await taught(decided);
  assert.deepEqual(lines(onRows), lines(decided));
  assert.notDeepEqual(onRows.results.rows, decided.results.rows);
  assert.deepEqual(onRows.results.rows.toSorted(), decided.results.rows.toSorted());

  const last = play(decided, "tab", "G");
  const onProblems = await taught(last);
  assert.deepEqual([cursorOf(onProblems).at, currentCause(onProblems).key], [
    cursorOf(last).at,
    currentCause(last).key,
  ]);
  const isGifts = ({ cells }) => cells.some(({ suggestion }) => suggestion === "Gift");
  const accepted = await taught(play(onProblem(onProblems, isGifts), "y"));
  assert(!(await different(accepted, "terms")).includes("Grant"));
  // The problem stays in the list, so that its decision can be seen and taken back.
  assert(listedCauses(accepted).some(isGifts));
});

Deno.test("a search leaves the judged column in view, and shows its match below", () => {
  const inside = play(CHANGES, "tab");
  const searching = { ...inside, search: RECORDS[currentRow(inside)].terms.toLowerCase() };
  assert.match(
    screen(searching),
    RegExp(`│ L\\w+ → lamp[^]*terms: ${RECORDS[currentRow(inside)].terms}`),
  );
});

Deno.test("two long values are shown where they differ, at any width", () => {
  const shared = "Operations and maintenance of the information systems of the";
  assert.match(
    changeText(`${shared} north office`, `${shared.toUpperCase()} SOUTH OFFICE`, 50),
    /north office → .*SOUTH OFFICE/,
  );
  const part = fc.string({ unit: fc.constantFrom(..."ab 東"), maxLength: 90 });
  fc.assert(
    fc.property(part, part, fc.integer({ min: 1, max: 80 }), (start, end, width) => {
      const line = besideOther(`${start}X${end}`, `${start}Y${end}`, width);
      assert(lineWidth(line) <= width && (width < 6 || textOf(line).includes("X")));
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("evidence that is too long keeps its counts", () => {
  const evidence = `Evidence: Unique Project Identifier and "${
    "very long ".repeat(9)
  }" decide Type of Contract in 2,987 of 3,000 rows.`;
  for (const [width, most] of [[78, 2], [78, 1], [46, 1]]) {
    const lines = sentenceLines(evidence, width, most).map(textOf);
    assert(lines.length <= most && lines.every((line) => widthOf(line) <= width));
    assert.match(lines.join(" "), /^Evidence:.* 2,987 of 3,000 rows/);
  }
});

Deno.test("whatever is pressed on these screens, with whatever it teaches, a frame fills its terminal", async () => {
  const keys = [..."jjkhlyYdoaxuAMEe G1", "enter", "enter", "escape", "tab"];
  for (let state of [CHANGES, VALUES, DUPLICATES]) {
    for (let step = 0; step < 15; step++) {
      const size = random.pick([{ width: 48, height: 13 }, { width: 78, height: 23 }]);
      state = await taught(play(settle({ ...state, size }), random.pick(keys), random.pick(keys)));
      const lines = screen(state).split("\n");
      assert(
        lines.length === size.height && lines.every((line) => widthOf(line) <= size.width + 1),
      );
    }
  }
});
