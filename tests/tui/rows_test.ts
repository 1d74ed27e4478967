import assert from "node:assert/strict";
import { rowFilter } from "../../src/api/filter.ts";
import { applyEdits, EMPTY_REVIEW } from "../../src/review/review.ts";
import { Random } from "../../src/stats/random.ts";
import { KEYMAP } from "../../src/tui/core/keymap.ts";
import { find } from "../../src/tui/core/list.ts";
import { cursorOf } from "../../src/tui/core/state.ts";
import { saved } from "../../src/tui/decisions/saver.ts";
import { repeatCommand } from "../../src/tui/outputs/commands.ts";
import { showResults } from "../../src/tui/results/causes.ts";
import { reorder, reordered } from "../../src/tui/results/rerank.ts";
import { currentRow, flaggedCount, isFlagged, rankOf } from "../../src/tui/results/results.ts";
import { gridOf, rowsLayout } from "../../src/tui/screens/rows/grid.ts";
import { SCREENS } from "../../src/tui/screens/screens.ts";
import { paste, settle } from "../../src/tui/update.ts";
import { finish } from "../../src/work.ts";
import { csvOf, gaussianRows } from "../support/tables.ts";
import { pick, play, ranked, spoiltSales, verdictsOf } from "./support.ts";

const START = await ranked(spoiltSales());
const ORDER = [...START.results.ranking.order];
const rowsOf = ({ results }) => [...results.rows];
const cellsOf = (state, name) =>
  rowsOf(state).map((row) => state.source.text(row, state.source.names.indexOf(name)));
const onColumn = (state, name) => play(state, "0", ..."l".repeat(state.source.names.indexOf(name)));
const filtered = (state, expression) => play(state, "&", ...expression, "enter");
const WIDE = await ranked(csvOf(gaussianRows(120, 40, 1)), { method: ["iforest"] });

Deno.test("the keys of the field move the cursor, and stop at the ends", () => {
  const { list } = rowsLayout(START.size);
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

Deno.test("no key has two meanings", () => {
  const keys = Object.values(KEYMAP).flat();
  assert.equal(new Set(keys).size, keys.length);
});

Deno.test("through any keys and sizes, the cursor's row and column stay in view", () => {
  const random = new Random(2);
  let state = WIDE;
  for (let step = 0; step < 600; step++) {
    const size = { width: 48 + random.integer(160), height: 13 + random.integer(40) };
    if (step % 10 === 0) state = settle({ ...state, size });
    state = play(state, random.pick([..."jjkhlllHL0$bgGsppzzZ", "pagedown", "ctrl+u"]));
    const [{ at, top }, { id, pinned, columns, whole }] = [cursorOf(state), gridOf(state)];
    assert(top <= at && at < top + rowsLayout(state.size).list);
    const shown = [id, ...pinned, ...columns.slice(0, whole)];
    assert(shown.some(({ column }) => column === state.results.column));
  }
});

Deno.test("nothing moves sideways as the cursor goes up and down", () => {
  for (const start of [START, play(START, "$"), WIDE, play(WIDE, "L", "L")]) {
    let state = start;
    for (const key of [..."jjjaojG", "pageup", "g"]) {
      assert.deepEqual(gridOf(state = play(state, key)), gridOf(start));
    }
  }
});

Deno.test("a pinned column stays in view, and a hidden one is gone until all are shown", () => {
  const shown = (state) =>
    [...gridOf(state).pinned, ...gridOf(state).columns].map(({ title }) => title);
  const pinned = play(onColumn(START, "country"), "p", "$");
  assert.deepEqual([shown(pinned)[0], shown(pinned).at(-1)], ["country", "days"]);
  assert(!shown(play(START, "$")).includes("country"));
  const hidden = play(onColumn(START, "city"), "z");
  assert.deepEqual(shown(hidden).slice(0, 2), ["country", "item"]);
  assert(shown(play(hidden, "Z")).includes("city"));
  assert.equal(shown(play(START, "z"))[0], "country");
});

Deno.test("a row is copied with its names, and none of its cells is a formula", async () => {
  const state = await ranked(`a,b\n${"1,x\n2,y\n".repeat(20)}900,"=1\t2"\n`, { method: ["knn"] });
  const [{ text }] = play(state, ":", ..."41", "enter", "c").tasks;
  assert.equal(text, "a\tb\n900\t'=1\\t2");
});

Deno.test("a verdict is asked to be saved and moves on; undo goes back to it", () => {
  const judged = play(START, "a", "o");
  assert.deepEqual([...verdictsOf(judged)], [[ORDER[0], "anomaly"], [ORDER[1], "normal"]]);
  assert.deepEqual([cursorOf(judged).at, judged.tasks], [2, [{ kind: "save" }, { kind: "save" }]]);
  const changed = play(judged, "g", "o");
  assert.deepEqual([verdictsOf(changed).get(ORDER[0]), cursorOf(changed).at], ["normal", 2]);
  const undone = play(changed, "G", "u");
  assert.deepEqual([verdictsOf(undone), cursorOf(undone).at], [verdictsOf(judged), 0]);
  assert.equal(verdictsOf(play(undone, "u", "u", "u")).size, 0);
  assert.deepEqual([...verdictsOf(play(judged, "g", "x")).keys()], [ORDER[1]]);
});

Deno.test("a save takes in another session's verdicts, and keeps those given meanwhile", () => {
  const first = play(START, "a");
  const later = play(first, "u", "j", "o");
  const { review } = applyEdits(EMPTY_REVIEW, [
    { kind: "verdict", row: ORDER[0], value: "anomaly" },
    { kind: "verdict", row: ORDER[9], value: "normal" },
  ]);
  const state = saved(later, first.decisions.unsaved, review);
  assert.deepEqual(verdictsOf(state), new Map([[ORDER[9], "normal"], [ORDER[1], "normal"]]));
  assert.deepEqual(state.decisions.unsaved, later.decisions.unsaved.slice(1));
});

Deno.test("no verdict comes from a paste, or a key on a list that is changing or unseen", () => {
  assert.equal(verdictsOf(play({ ...START, size: { width: 20, height: 5 } }, "a")).size, 0);
  assert.equal(verdictsOf(paste(START, "a load of text")).size, 0);
  assert.equal(verdictsOf(play({ ...START, busy: "Re-ranking" }, "a")).size, 0);
  assert.equal(paste(play(START, "/"), "Paris\n").search, "paris");
});

Deno.test("quitting asks first only if verdicts cannot be saved", () => {
  assert.equal(play(START, "a", "q").tasks.at(-1).kind, "quit");
  const asked = play(
    { ...START, decisions: { ...START.decisions, error: "Read-only." } },
    "a",
    "q",
  );
  assert.deepEqual([asked.tasks.at(-1).kind, asked.dialog.title], ["save", "1 decision not saved"]);
});

Deno.test("a review resumes at the first row without a verdict", () => {
  assert.equal(currentRow(showResults(play(START, "a", "a", "j", "o"), START.results)), ORDER[2]);
});

Deno.test("filters by flag, verdict, blame and search combine, and Esc ends them", () => {
  const { results } = START;
  const flagged = pick(play(START, "a", "f"), "flagged");
  assert.deepEqual(rowsOf(flagged), ORDER.filter((row) => results.ranking.flags[row]));
  assert.equal(currentRow(flagged), ORDER[1]);
  assert.deepEqual(rowsOf(pick(play(flagged, "f"), "not decided")), rowsOf(flagged).slice(1));
  assert.deepEqual(
    rowsOf(pick(play(START, "f"), "blamed on total")),
    ORDER.filter((row) => results.ranking.at(row).column === "total"),
  );
  assert.deepEqual(rowsOf(pick(play(START, "/", ..."FRNACE", "enter", "f"), "with")), [99]);
  const empty = play(filtered(START, "total < 0"), ..."aye#=bcs", "enter", "t", "escape");
  assert.deepEqual([rowsOf(empty), empty.screen], [[], "rows"]);
  assert.deepEqual(rowsOf(play(empty, "escape")), ORDER);
});

Deno.test("an expression and a cell filter together, and the two can become a rule", () => {
  const [item, total] = ["item", "total"].map((name) => START.source.names.indexOf(name));
  const dear = filtered(START, "total > 1000 or total < 3");
  const cell = (row, column) => START.source.text(row, column);
  assert.deepEqual(
    rowsOf(dear),
    ORDER.filter((row) => cell(row, total) > 1000 || cell(row, total) < 3),
  );
  const alike = play(onColumn(dear, "item"), "=");
  assert.deepEqual(
    rowsOf(alike),
    rowsOf(dear).filter((row) => cell(row, item) === cell(currentRow(dear), item)),
  );
  assert.deepEqual(rowsOf(play(alike, "escape")), rowsOf(dear));
  const { rule } = play(pick(play(alike, "f"), "make this a rule"), "enter").tasks.at(-1);
  const obeys = rowFilter(START.source.table, rule);
  assert.deepEqual(ORDER.filter((row) => !obeys(row)), rowsOf(alike));
  assert.match(filtered(START, "totl > 1").dialog.error, /▸totl.*no column/);
});

Deno.test("the rule made from any kind of cell picks out the rows like it", async () => {
  const line = (i) =>
    `${["", "1.50", "-2"][i % 3]},2025-01-0${1 + i % 4} 0${i % 2}:00:00,${i % 2 ? "yes" : "no"},${
      ['"say ""hi"""', "a\\b", "ü"][i % 3]
    },${i % 7}`;
  const csv = `unit price,when,in,odd\`name,n\n${
    Array.from({ length: 60 }, (_, i) => line(i)).join("\n")
  }\n`;
  const start = await ranked(csv, { method: ["iforest"] });
  for (const row of ["1", "2", "3"]) {
    for (let column = 1; column <= 5; column++) {
      const state = play(start, ":", row, "enter", ..."l".repeat(column), "=");
      const [{ expression }] = state.results.query.filters;
      assert.deepEqual(rowsOf(filtered(start, expression)), rowsOf(state), expression);
    }
  }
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
  const list = SCREENS.rows.list(START);
  const wanted = ORDER.indexOf(99);
  for (const step of [1, -1]) assert.deepEqual(finish(find(list, "frnace", 200, step)), wanted);
  assert.equal(finish(find(list, "nowhere", 0, 1)), undefined);
  const numbers = SCREENS.rows.list({ ...START, search: "99999" });
  assert.equal(finish(find(numbers, "99999", 0, 1)), ORDER.indexOf(7));
  const cancelled = play(START, "j", "/", "x", "escape");
  assert.deepEqual([cancelled.search, cursorOf(cancelled).at], ["", 1]);
});

Deno.test("each step of the threshold changes a flag, from none to all", () => {
  let state = play(START, ..."+".repeat(60));
  assert.equal(flaggedCount(state.results), 0);
  while (flaggedCount(state.results) < 300) {
    const next = play(state, "-");
    assert(flaggedCount(next.results) > flaggedCount(state.results));
    assert.equal(
      ORDER.filter((row) => isFlagged(next.results, row)).length,
      flaggedCount(next.results),
    );
    state = next;
  }
});

Deno.test("a threshold can be typed, and the filter and the command follow it", () => {
  const tenth = play(pick(play(START, "f"), "flagged"), "t", ..."10%", "enter");
  assert.deepEqual([rowsOf(tenth), repeatCommand(tenth).at(-1)], [ORDER.slice(0, 30), "--top 30"]);
  assert.equal(flaggedCount(play(START, "j", "t", "enter").results), 2);
  assert.equal(play(tenth, "t", "ctrl+u", "enter").results.threshold, undefined);
  assert.match(play(START, "t", "x", "enter").dialog.error, /Give a score/);
});

Deno.test("re-ranking moves only the rows without a verdict, and can be taken back", () => {
  assert.deepEqual(play(START, "r").tasks, []);
  const judged = play(START, "a", "j", "o", "r");
  assert.equal(judged.tasks.at(-1).kind, "rerank");
  const state = settle(reordered(judged, finish(reorder(judged, ORDER.map((_, row) => row)))));
  const others = ORDER.filter((row) => !verdictsOf(judged).has(row)).sort((a, b) => b - a);
  assert.deepEqual(rowsOf(state), [ORDER[0], ORDER[2], ...others]);
  assert.deepEqual([currentRow(state), rankOf(state.results, others[0])], [others[0], 3]);
  assert.deepEqual(rowsOf(play(state, "R")), ORDER);
});

Deno.test("the row screen asks for each row's explanation as it comes to it", () => {
  const state = play(START, "enter", "j", "l", "a");
  assert.deepEqual([state.screen, state.results.opened, cursorOf(state).at], ["row", ORDER[2], 0]);
  assert.equal(state.tasks.filter(({ kind }) => kind === "explain").length, 3);
  assert.equal(currentRow(play(state, "escape")), ORDER[2]);
});
