import assert from "node:assert/strict";
import { Random } from "../../../src/stats/random.ts";
import { gridOf, resultsLayout } from "../../../src/tui/state/grid.ts";
import { saved } from "../../../src/tui/state/judging.ts";
import { find } from "../../../src/tui/state/list.ts";
import { repeatCommand } from "../../../src/tui/state/outputs.ts";
import { reorder, reordered } from "../../../src/tui/state/rerank.ts";
import {
  blamedColumn,
  currentRow,
  flaggedCount,
  isFlagged,
  rankOf,
  reviewing,
} from "../../../src/tui/state/review.ts";
import { cursorOf } from "../../../src/tui/state/state.ts";
import { paste, SCREENS, settle } from "../../../src/tui/state/update.ts";
import { finish } from "../../../src/work.ts";
import { csvOf, gaussianRows } from "../../support/tables.ts";
import { pick, play, ranked, spoiltSales } from "../support.ts";

const START = await ranked(spoiltSales());
const ORDER = [...START.review.ranking.order];
const rowsOf = ({ review }) => [...review.rows];
const cellsOf = (state, name) =>
  rowsOf(state).map((row) => state.source.text(row, state.source.names.indexOf(name)));
const onColumn = (state, name) => play(state, "0", ..."l".repeat(state.source.names.indexOf(name)));

Deno.test("the keys of the field move the cursor, and stop at the ends", () => {
  const { list } = resultsLayout(START.size);
  for (
    const [keys, at] of [
      [["j", "down", "k"], 1],
      [["up"], 0],
      [["G", "j"], 299],
      [["end", "g"], 0],
      [["pagedown", "pagedown", "pageup"], list],
      [[":", ..."100", "enter"], ORDER.indexOf(99)],
    ]
  ) assert.equal(cursorOf(play(START, ...keys)).at, at, `${keys}`);
});

Deno.test("through any keys and sizes, the cursor's row and column stay in view", async () => {
  const random = new Random(2);
  let state = await ranked(csvOf(gaussianRows(120, 40, 1)), { method: ["iforest"] });
  for (let step = 0; step < 500; step++) {
    const size = { width: 48 + random.integer(160), height: 13 + random.integer(40) };
    if (step % 10 === 0) state = settle({ ...state, size });
    state = play(state, random.pick([..."jjkhllHL0$bgGs", "pagedown", "ctrl+u"]));
    const [{ at, top }, { id, columns, whole }] = [cursorOf(state), gridOf(state)];
    assert(top <= at && at < top + resultsLayout(state.size).list);
    assert([id, ...columns.slice(0, whole)].some(({ column }) => column === state.review.column));
  }
});

Deno.test("the cursor follows the suspect cells until it is moved sideways", () => {
  const followed = play(START, "j");
  assert.equal(followed.review.column, blamedColumn(START.review, ORDER[1]));
  assert.equal(play(followed, "0", "j").review.column, 0);
  assert.equal(play(followed, "0", "j", "b").review.column, blamedColumn(START.review, ORDER[2]));
});

Deno.test("a verdict is asked to be saved and moves on; undo goes back to it", () => {
  const judged = play(START, "a", "o");
  assert.deepEqual([...judged.judging.verdicts], [[ORDER[0], "anomaly"], [ORDER[1], "normal"]]);
  assert.deepEqual([cursorOf(judged).at, judged.tasks], [2, [{ kind: "save" }, { kind: "save" }]]);
  const changed = play(judged, "g", "o");
  assert.deepEqual([changed.judging.verdicts.get(ORDER[0]), cursorOf(changed).at], ["normal", 2]);
  const undone = play(changed, "G", "u");
  assert.deepEqual([undone.judging.verdicts, cursorOf(undone).at], [judged.judging.verdicts, 0]);
  assert.equal(play(undone, "u", "u", "u").judging.verdicts.size, 0);
  assert.deepEqual([...play(judged, "g", "x").judging.verdicts.keys()], [ORDER[1]]);
});

Deno.test("a save takes in another session's verdicts, and keeps those given meanwhile", () => {
  const first = play(START, "a");
  const later = play(first, "u", "j", "o");
  const inFile = new Map([[ORDER[0], "anomaly"], [ORDER[9], "normal"]]);
  const { verdicts, unsaved } = saved(later, first.judging.unsaved, inFile).judging;
  assert.deepEqual(verdicts, new Map([[ORDER[9], "normal"], [ORDER[1], "normal"]]));
  assert.deepEqual(unsaved, new Map([[ORDER[0], undefined], [ORDER[1], "normal"]]));
});

Deno.test("no verdict comes from a paste, or a key on a list that is changing or unseen", () => {
  assert.equal(play({ ...START, size: { width: 20, height: 5 } }, "a").judging.verdicts.size, 0);
  assert.equal(paste(START, "a load of text").judging.verdicts.size, 0);
  assert.equal(play({ ...START, busy: "Re-ranking" }, "a").judging.verdicts.size, 0);
  assert.equal(paste(play(START, "/"), "Paris\n").search, "paris");
});

Deno.test("quitting asks first only if verdicts cannot be saved", () => {
  assert.equal(play(START, "a", "q").tasks.at(-1).kind, "quit");
  const asked = play({ ...START, judging: { ...START.judging, problem: "Read-only." } }, "a", "q");
  assert.deepEqual([asked.tasks.at(-1).kind, asked.dialog.title], ["save", "1 verdict not saved"]);
});

Deno.test("a review resumes at the first row without a verdict", () => {
  assert.equal(currentRow(reviewing(play(START, "a", "a", "j", "o"), START.review)), ORDER[2]);
});

Deno.test("filters by flag, verdict, blame and search combine, and Esc ends them", () => {
  const { review } = START;
  const flagged = pick(play(START, "a", "f"), "flagged");
  assert.deepEqual(rowsOf(flagged), ORDER.filter((row) => review.ranking.flags[row]));
  assert.equal(currentRow(flagged), ORDER[1]);
  assert.deepEqual(rowsOf(pick(play(flagged, "f"), "no verdict")), rowsOf(flagged).slice(1));
  assert.deepEqual(
    rowsOf(pick(play(START, "f"), "blamed on total")),
    ORDER.filter((row) => review.ranking.at(row).column === "total"),
  );
  assert.deepEqual(rowsOf(pick(play(START, "/", ..."FRNACE", "enter", "f"), "with")), [99]);
  const empty = play(pick(play(START, "f"), "marked normal"), "a", "enter", "s", "t", "escape");
  assert.deepEqual([rowsOf(empty), empty.screen], [[], "results"]);
  assert.deepEqual(rowsOf(play(empty, "escape")), ORDER);
});

Deno.test("sorting goes down, up and off, by value, with missing cells last", () => {
  const down = play(onColumn(START, "days"), "s");
  const present = cellsOf(START, "days").filter(Boolean).sort((a, b) => a - b);
  const missing = Array(300 - present.length).fill("");
  assert.deepEqual(cellsOf(down, "days"), [...present.toReversed(), ...missing]);
  assert.deepEqual(cellsOf(play(down, "s"), "days"), [...present, ...missing]);
  assert.deepEqual(rowsOf(play(down, "s", "s")), ORDER);
  assert.deepEqual(
    cellsOf(play(onColumn(START, "item"), "s", "s"), "item"),
    cellsOf(START, "item").sort(),
  );
});

Deno.test("a search goes round the end, both ways, and ignores case", () => {
  const list = SCREENS.results.list(START);
  const wanted = { at: ORDER.indexOf(99), text: START.source.names.indexOf("country") };
  for (const step of [1, -1]) assert.deepEqual(finish(find(list, "frnace", 200, step)), wanted);
  assert.equal(finish(find(list, "nowhere", 0, 1)), undefined);
  const numbers = SCREENS.results.list({ ...START, search: "99999" });
  assert.equal(finish(find(numbers, "99999", 0, 1)).at, ORDER.indexOf(7));
  const cancelled = play(START, "j", "/", "x", "escape");
  assert.deepEqual([cancelled.search, cursorOf(cancelled).at], ["", 1]);
});

Deno.test("each step of the threshold changes a flag, from none to all", () => {
  let state = play(START, ..."+".repeat(60));
  assert.equal(flaggedCount(state.review), 0);
  while (flaggedCount(state.review) < 300) {
    const next = play(state, "-");
    assert(flaggedCount(next.review) > flaggedCount(state.review));
    assert.equal(
      ORDER.filter((row) => isFlagged(next.review, row)).length,
      flaggedCount(next.review),
    );
    state = next;
  }
});

Deno.test("a threshold can be typed, and the filter and the command follow it", () => {
  const tenth = play(pick(play(START, "f"), "flagged"), "t", ..."10%", "enter");
  assert.deepEqual([rowsOf(tenth), repeatCommand(tenth).at(-1)], [ORDER.slice(0, 30), "--top 30"]);
  assert.equal(flaggedCount(play(START, "j", "t", "enter").review), 2);
  assert.equal(play(tenth, "t", "ctrl+u", "enter").review.threshold, undefined);
  assert.match(play(START, "t", "x", "enter").dialog.error, /Give a score/);
});

Deno.test("re-ranking moves only the rows without a verdict, and can be taken back", () => {
  assert.deepEqual(play(START, "r").tasks, []);
  const judged = play(START, "a", "j", "o", "r");
  assert.equal(judged.tasks.at(-1).kind, "rerank");
  const state = settle(reordered(judged, finish(reorder(judged, ORDER.map((_, row) => row)))));
  const others = ORDER.filter((row) => !judged.judging.verdicts.has(row)).sort((a, b) => b - a);
  assert.deepEqual(rowsOf(state), [ORDER[0], ORDER[2], ...others]);
  assert.deepEqual([currentRow(state), rankOf(state.review, others[0])], [others[0], 3]);
  assert.deepEqual(rowsOf(play(state, "R")), ORDER);
});

Deno.test("the row screen asks for each row's explanation as it comes to it", () => {
  const state = play(START, "enter", "j", "l", "a");
  assert.deepEqual([state.screen, state.review.opened, cursorOf(state).at], ["row", ORDER[2], 0]);
  assert.equal(state.tasks.filter(({ kind }) => kind === "explain").length, 3);
  assert.equal(currentRow(play(state, "escape")), ORDER[2]);
});
