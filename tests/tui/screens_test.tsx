// deno-lint-ignore-file no-control-regex
import assert from "node:assert/strict";
import { stripVTControlCharacters } from "node:util";
import { renderToString } from "ink";
import { render } from "ink-testing-library";
import { Random } from "../../src/stats/random.ts";
import { widthOf } from "../../src/text/terminal.ts";
import { Frame } from "../../src/tui/app.tsx";
import { Colour } from "../../src/tui/core/parts.tsx";
import { currentRow } from "../../src/tui/results/results.ts";
import { withExplanation } from "../../src/tui/screens/row/cells.ts";
import { show } from "../../src/tui/core/state.ts";
import { progressed, trainingAt } from "../../src/tui/screens/training/state.ts";
import { settle } from "../../src/tui/update.ts";
import { csvOf } from "../support/tables.ts";
import { messySales, onProblem, play, ranked, results, RULE, spoiltSales } from "./support.ts";

const START = await ranked(spoiltSales());
const MESSY = await results(csvOf(messySales()), { method: ["iforest"], rules: [RULE] });
const AWKWARD = await ranked(
  "name,商品,size,note\n" + Array.from({ length: 40 }, (_, row) => {
    const notes = [
      "\x1b[31mred\x1b]0;title\x07",
      "two\nlines",
      "long ".repeat(500),
      "👩‍👩‍👧 e\u0301\u202e",
      "",
    ];
    return `n${row},${["東京タワー", "😀", "plain"][row % 3]},${1000 + row % 7},"${
      notes[row % 5]
    }"\n`;
  }).join(""),
  { method: ["knn"], id: "name" },
);

function styled(state, colour = true) {
  const { lastFrame, unmount } = render(
    <Colour value={colour}>
      <Frame state={state} />
    </Colour>,
  );
  const frame = lastFrame();
  unmount();
  return frame;
}

const shown = (state) => stripVTControlCharacters(styled(state));

/** `state` as it is once any explanation that it waits for has come. */
async function explained(state) {
  if (state.screen !== "row") return state;
  const row = currentRow(state);
  return withExplanation(state, row, await state.results.ranking.explain(row));
}

const onRow = (state, number) => play(state, ":", ...String(number), "enter");

Deno.test("the columns show their role, missing share and values, or why they are left out", () => {
  const screen = shown(play(settle(show(START, "columns")), "j", "j", " "));
  assert.match(screen, /\[i\] ref +id +ID: /);
  assert.match(screen, /\[x\] country +category +\w+ \d+%, /);
  assert.match(screen, /\[ \] city +category +left out: excluded/);
  assert.match(screen, /\[x\] days +number +\d\d% +[▁-█ ]+ 10 to 39/);
  assert.match(screen, /Enter scan .* C context .*\? help {2}q quit$/);
});

Deno.test("training shows each member's progress, time left and loss, and the device", () => {
  const report = (method, step, loss?) => ({
    phase: "fit",
    method,
    step,
    steps: 100,
    loss,
    device: "webgpu",
  });
  const reports = [report("quick", 100), report("deep", 10, 8), report("deep", 40, 2)];
  const training = reports.reduce(
    (run, next, i) => progressed(run, next, 1000 * i),
    trainingAt(0, "columns"),
  );
  const screen = shown({ ...START, screen: "training", training });
  assert.match(screen, /on webgpu.*quick +━+ 100% +done.*deep +━+╸?·+ +40% +2 s left +loss 2\n/s);
  assert.match(screen, /deep loss.*8┤ *[⠁-⣿].*2┤ *[⠁-⣿].*Esc cancel/s);
});

Deno.test("the problems show their evidence and suggestions, beside the ranked rows", () => {
  const state = onProblem(MESSY, ({ columns }) => columns[0] === "item");
  assert.match(
    shown(state),
    /\n +3 +\d+% +item .* 3 suggested.*S-1-1120 +LAMP → lamp.*Ranked rows.*\n +1 S-1/s,
  );
  assert.match(shown(state), /y accept +a reject +d dismiss +w write/);
  assert.match(
    shown(settle({ ...state, size: { width: 128, height: 30 } })),
    /problem +Tab Ranked/,
  );
  assert.match(shown(play(state, "y")), /✎ corrected.*Accepted 3 suggestions/s);
  assert.match(shown(play(state, "enter", "enter")), /S-1-1120 .*│ LAMP → lamp.*y item → lamp/s);
});

Deno.test("at 80 × 24 each row starts with its reason, and the one under the cursor has it whole", () => {
  for (const state of [START, play(START, "j"), play(START, "j", "j"), play(MESSY, "tab")]) {
    const { reason } = state.results.ranking.at(currentRow(state));
    assert(shown(state).includes(`│ ${reason.slice(0, 40)}`));
    assert(shown(state).replace(/\s+/g, " ").includes(reason));
  }
});

Deno.test("the rows keep rank, ID and score in view, and highlight the suspect cell", () => {
  const state = onRow(START, 8);
  assert.match(styled(play(state, "b", "G", "g", "j", "j", "j")), /\x1b\[31m +99999/);
  assert.match(shown(state), /Scores +\d+ flagged.*\n.*▇.*\n.*▲/);
  for (const key of ["0", "$"]) assert.match(shown(play(state, key)), /rank +ref +score/);
  assert.match(shown(play(state, "$")), /‹.*days/);
});

Deno.test("a suggestion for an empty cell shows, however narrow its column is", async () => {
  const lines = Array.from(
    { length: 200 },
    (_, i) => `z${i % 5},${i === 7 ? "" : "ABCDE"[i % 5]},${i % 13}`,
  );
  const state = await results(`zip,st,n\n${lines.join("\n")}\n`, { method: ["iforest"] });
  assert.match(shown(play(state, "enter", "enter")), /│ ∅ → C/);
});

Deno.test("the help of the busiest screen fits on one page at 80 × 24", () => {
  assert.match(shown(play(START, "?")), /Keys ─.*accept the suggestion.*quit \(/s);
});

Deno.test("without colour, the cursor and the suspect cells still stand out", () => {
  const frame = styled(play(START, "j", "b"), false);
  assert.doesNotMatch(frame, /\x1b\[[34]\dm/);
  assert.match(frame, /\x1b\[7m +2 /);
  assert.match(frame, /\x1b\[4m *(99999|700|Frnace)/);
});

Deno.test("a row shows its cells, their expected ranges, its neighbours, two plots and the votes", async () => {
  const screen = shown(await explained(play(onRow(START, 8), "enter")));
  assert.match(
    screen,
    /nearest ordinary rows\n column +this row +expected +blame +│ row \d+ +row \d+/,
  );
  assert.match(screen, /total +99999 +about [\d.]+ +\d+% +│ [\d.]+/);
  assert.match(screen, /total ─+ +total by \w+ ─+ +Votes.*●.*cells +[\d.]+ ━.*99,999 ▲/s);
});

Deno.test("wide characters and long cells keep the columns aligned, and escapes are text", () => {
  const state = play(settle({ ...AWKWARD, size: { width: 108, height: 40 } }), "z");
  const lines = shown(state).split("\n").filter((line) => / n\d+ .*│/.test(line));
  assert(lines.length > 20);
  assert.equal(new Set(lines.map((line) => widthOf(line.match(/^.*? 100\d/)[0]))).size, 1);
  assert.match(lines.join("\n"), /\\x1b\[31mred\\x1b\]0;title\\x07/);
  assert.match(lines.join("\n"), /two\\nlines/);
  assert.doesNotMatch(styled(state).replace(/\x1b\[\d+m/g, ""), /[\x00-\x09\x0b-\x1f\u202e]/);
});

Deno.test("a screen reads only the rows that are in view", () => {
  const read = new Set();
  const source = Object.assign(Object.create(START.source), {
    text: (row, column) => (read.add(row), START.source.text(row, column)),
    columnSample: START.source.columnSample.bind(START.source),
  });
  const state = play(START, "$");
  shown(state);
  shown(play({ ...state, source }, "G"));
  assert(read.size > 0 && [...read].every((row) => START.results.ranking.at(row).rank > 280));
});

Deno.test("whatever is pressed, at any size, a frame fills its terminal and no more", async () => {
  const random = new Random(3);
  const keys = [
    ..."jjjklhaoymdus-+tfr?w!e#=pz/:xG$ 12MEA",
    "enter",
    "enter",
    "escape",
    "escape",
    "tab",
  ];
  const screens = new Set();
  for (
    const start of [MESSY, AWKWARD].flatMap((state) =>
      ["problems", "rows", "row", "columns", "method"]
        .filter((name) => name !== "problems" || state.results.causes.length > 0)
        .map((name) => show(state, name))
    )
  ) {
    let state = start;
    for (let step = 0; step < 25; step++) {
      const size = random.pick([
        { width: 48, height: 13 },
        { width: 78, height: 23 },
        { width: 110, height: 16 },
        { width: 128, height: 36 },
        { width: 9, height: 3 },
      ]);
      state = await explained(
        play(settle({ ...state, size }), random.pick(keys), random.pick(keys)),
      );
      const lines = renderToString(<Frame state={state} />, { columns: size.width + 2 }).split(
        "\n",
      );
      assert.equal(lines.length, size.height);
      assert(lines.every((line) => widthOf(line) <= size.width + 1));
      screens.add(state.screen);
    }
  }
  assert(screens.size >= 5);
});
