// deno-lint-ignore-file no-control-regex
import assert from "node:assert/strict";
import { stripVTControlCharacters } from "node:util";
import { renderToString } from "ink";
import { render } from "ink-testing-library";
import { Random } from "../../src/stats/random.ts";
import { widthOf } from "../../src/text/terminal.ts";
import { Frame } from "../../src/tui/screens/app.tsx";
import { Colour } from "../../src/tui/screens/parts.tsx";
import { currentRow } from "../../src/tui/state/review.ts";
import { withExplanation } from "../../src/tui/state/row.ts";
import { show } from "../../src/tui/state/state.ts";
import { progressed, trainingAt } from "../../src/tui/state/training.ts";
import { settle } from "../../src/tui/state/update.ts";
import { play, ranked, spoiltSales } from "./support.ts";

const START = await ranked(spoiltSales());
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
  return withExplanation(state, row, await state.review.ranking.explain(row));
}

const onRow = (state, number) => play(state, ":", ...String(number), "enter");

Deno.test("the columns show their role, missing share and values, or why they are left out", () => {
  const screen = shown(play(settle(show(START, "columns")), "j", "j", " "));
  assert.match(screen, /\[i\] ref +id +ID: /);
  assert.match(screen, /\[x\] country +category +\w+ \d+%, /);
  assert.match(screen, /\[ \] city +category +left out: excluded/);
  assert.match(screen, /\[x\] days +number +\d\d% +[▁-█ ]+ 10 to 39/);
  assert.match(screen, /Enter scan .* c context .*\? help {2}q quit$/);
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

Deno.test("the results pin rank, ID and score, and highlight the suspect cell and give its reason", () => {
  const state = onRow(START, 8);
  assert.match(styled(play(state, "G", "g", "j", "j", "j")), /\x1b\[31m +99999/);
  assert.match(shown(state), /S-1-1007 \(row 8\).*\n total is 99,999/);
  assert.match(shown(state), /Scores +\d+ flagged.*\n.*\n.*█.*\n.*▲/);
  for (const key of ["0", "$"]) assert.match(shown(play(state, key)), /rank +ref +score/);
  assert.match(shown(play(state, "$")), /‹.*days/);
});

Deno.test("without colour, the cursor and the suspect cells still stand out", () => {
  const frame = styled(play(START, "j"), false);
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
  assert.match(screen, /total +99999 +[\d.,]+ to [\d.,]+ +\d+% +│ [\d.]+/);
  assert.match(screen, /total ─+ +total by \w+ ─+ +Votes.*●.*cells +[\d.]+ ━.*99,999 ▲/s);
});

Deno.test("wide characters and long cells keep the columns aligned, and escapes are text", () => {
  const state = settle({ ...AWKWARD, size: { width: 98, height: 40 } });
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
    sketch: START.source.sketch.bind(START.source),
  });
  shown(play({ ...START, source }, "G"));
  assert(read.size > 0 && [...read].every((row) => START.review.ranking.at(row).rank > 280));
});

Deno.test("whatever is pressed, at any size, a frame fills its terminal and no more", async () => {
  const random = new Random(3);
  const keys = [..."jjjklhaous-+tfr?c!e/:xG$ 12", "enter", "enter", "escape", "escape", "tab"];
  const screens = new Set();
  for (
    const start of [START, AWKWARD].flatMap((state) =>
      ["results", "row", "columns", "method"].map((name) => show(state, name))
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
  assert.equal(screens.size, 4);
});
