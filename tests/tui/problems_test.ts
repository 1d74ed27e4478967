import assert from "node:assert/strict";
import { EMPTY_REVIEW, isRejected } from "../../src/review/review.ts";
import { currentCause, isOpenRow, listedCauses } from "../../src/tui/results/causes.ts";
import { currentRow } from "../../src/tui/results/results.ts";
import { csvOf, gaussianRows } from "../support/tables.ts";
import {
  BREACHES,
  messySales,
  onProblem,
  pick,
  play,
  results,
  RULE,
  TYPOS,
  verdictsOf,
} from "./support.ts";

const START = await results(csvOf(messySales()), { method: ["iforest"], rules: [RULE] });
const onTypos = (state) => onProblem(state, ({ columns }) => columns[0] === "item");
const onRule = (state) => onProblem(state, ({ kind }) => kind === "rule");
const reviewOf = ({ decisions }) => decisions.review;
const ascending = (rows) => [...rows].sort((a, b) => a - b);
const rejected = (state) =>
  ascending([...reviewOf(state).rows].filter(([, said]) => isRejected(said)).map(([row]) => row));
const corrections = (state) =>
  [...reviewOf(state).rows].flatMap(([row, { corrections }]) =>
    Array.from(corrections, ([column, { from, to }]) => `${row} ${column} ${from}>${to}`)
  ).sort();
const ALL_CORRECTED = TYPOS.map((row) => `${row} item LAMP>lamp`).sort();

Deno.test("the results open on the problems, or on the rows if there is none", async () => {
  assert.equal(START.screen, "problems");
  assert.deepEqual([play(START, "tab").screen, play(START, "tab", "tab").screen], [
    "rows",
    "problems",
  ]);
  const clean = await results(csvOf(gaussianRows(60, 3, 1)), { method: ["iforest"] });
  assert.deepEqual([clean.screen, play(clean, "tab").screen], ["rows", "rows"]);
  assert.equal(play(clean, "escape").screen, "columns");
});

Deno.test("one key accepts, rejects or dismisses a whole problem, and one undoes it", () => {
  const start = onTypos(START);
  assert.deepEqual(corrections(play(start, "y")), ALL_CORRECTED);
  assert.deepEqual(rejected(play(start, "a")), TYPOS);
  assert.deepEqual([...reviewOf(play(start, "d")).dismissed.keys()], [currentCause(start).key]);
  assert.deepEqual([...verdictsOf(play(start, "o")).values()], TYPOS.map(() => "normal"));
  for (const key of "yadom") {
    assert.equal(play(start, key).decisions.unsaved.length, 1);
    const undone = play(start, key, "g", "u");
    assert.deepEqual([reviewOf(undone), currentCause(undone)], [EMPTY_REVIEW, currentCause(start)]);
  }
});

Deno.test("a key too many on a problem that is decided changes nothing, until x reopens it", () => {
  const done = onTypos(play(onTypos(START), "y"));
  assert.deepEqual(reviewOf(play(done, ..."yaom")), reviewOf(done));
  assert.deepEqual(rejected(play(done, "x", "a")), TYPOS);
});

Deno.test("a problem without suggestions has none to accept", () => {
  const state = play(onRule(START), "y");
  assert.deepEqual([reviewOf(state), state.message.warning], [EMPTY_REVIEW, true]);
});

Deno.test("a rejected row is dropped, in whichever order its two problems are decided", () => {
  const acceptedFirst = play(onRule(play(onTypos(START), "y")), "a");
  const rejectedFirst = play(onTypos(play(onRule(START), "a")), "y");
  assert.match(acceptedFirst.message.text, /took back 1 correction/);
  for (const state of [acceptedFirst, rejectedFirst]) {
    assert.deepEqual(rejected(state), BREACHES);
    assert.deepEqual(corrections(state), ALL_CORRECTED.filter((text) => !text.startsWith("20 ")));
  }
});

Deno.test("a key for a whole problem leaves alone the rows that were decided one by one", () => {
  const inside = play(onTypos(START), "enter", "enter");
  const [first, second] = inside.results.rows;
  const state = play(onTypos(play(inside, "o", "e", ..."desk", "enter", "tab")), "y");
  assert.deepEqual([...verdictsOf(state)], [[first, "normal"]]);
  assert.equal(reviewOf(state).rows.get(second).corrections.get("item").to, "desk");
  assert.equal(corrections(state).length, 2);
});

Deno.test("a dismissed problem goes last, offers nothing on its rows, and can be restored", () => {
  const state = play(onTypos(START), "d");
  assert.equal(listedCauses(state).at(-1).columns[0], "item");
  assert.deepEqual(TYPOS.map((row) => isOpenRow(state, row)), [true, false, false]);
  assert.deepEqual(corrections(play(state, "tab", ":", ..."121", "enter", "y")), []);
  assert.deepEqual(reviewOf(play(onTypos(state), "y", "a")), reviewOf(state));
  assert.deepEqual(reviewOf(play(onTypos(state), "x")), EMPTY_REVIEW);
});

Deno.test("a problem lists its rows, and afterwards the list of all rows is as it was", () => {
  const filtered = play(pick(play(START, "tab", "f"), "flagged"), "j", "l", "tab");
  const inside = play(onTypos(filtered), "enter", "tab");
  assert.deepEqual([inside.screen, ascending(inside.results.rows)], ["rows", TYPOS]);
  assert.deepEqual(ascending(play(inside, "&", ..."quantity == 1", "enter").results.rows), [
    120,
    220,
  ]);
  const back = play(inside, "escape", "escape", "tab");
  for (const part of ["rows", "query", "column"]) {
    assert.equal(back.results[part], filtered.results[part]);
  }
  assert.equal(currentRow(back), currentRow(filtered));
});

Deno.test("on a row: accept, type a value, add a note, mark it unsure, and take it back", () => {
  const inside = play(onTypos(START), "enter", "enter");
  assert.deepEqual(corrections(play(inside, "y", "y", "y")), ALL_CORRECTED);
  const row = currentRow(inside);
  for (const start of [inside, play(inside, "enter")]) {
    assert.equal(play(start, "e").dialog.before, "lamp");
    const state = play(start, "e", ..."pen", "enter", "#", ..."ask", "enter", "m");
    const { verdict, note } = reviewOf(state).rows.get(row);
    assert.deepEqual([verdict, note, corrections(state)], ["unsure", "ask", [
      `${row} item LAMP>pen`,
    ]]);
    assert.notEqual(currentRow(state), row);
    const cleared = play(state, "u", "x");
    assert.deepEqual([corrections(cleared), reviewOf(cleared).rows.get(row).note], [[], "ask"]);
    assert.deepEqual(corrections(play(start, "e", "ctrl+u", "enter")), [`${row} item LAMP>`]);
    assert.deepEqual(corrections(play(state, "u", "e", ..."LAMP", "enter")), []);
  }
});
