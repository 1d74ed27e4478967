import assert from "node:assert/strict";
import { stripVTControlCharacters } from "node:util";
import { renderToString } from "ink";
import { Frame } from "../../src/tui/app.tsx";
import { repeatCommand } from "../../src/tui/outputs/commands.ts";
import { showResults } from "../../src/tui/results/causes.ts";
import { currentRow } from "../../src/tui/results/results.ts";
import { resultsOf } from "../../src/tui/results/state.ts";
import { rankWith } from "../../src/tui/screens/training/scan.ts";
import { settle } from "../../src/tui/update.ts";
import { finish } from "../../src/work.ts";
import { rankedWithGuesses } from "../support/guesses.ts";
import { opened, play, SIZE } from "./support.ts";

const { csv, ranking } = await rankedWithGuesses();
const OPENED = await opened(csv);
const START = settle(showResults(OPENED, finish(resultsOf(ranking, OPENED.source, {}, true))));
const screen = (state) =>
  stripVTControlCharacters(renderToString(<Frame state={state} />, { columns: SIZE.width + 2 }));
const corrections = ({ decisions }) =>
  [...decisions.review.rows].flatMap(([row, { corrections }]) =>
    Array.from(corrections.values(), ({ to }) => [row, to])
  );

Deno.test("a problem shows its confidence and its consequence, and names a guess as one", () => {
  assert.match(screen(START), /3 +73% +total is wrong/);
  assert.match(screen(START), /If left: they make 40% of the sum of total\./);
  assert.match(screen(START), /→ 11 .*\n.*→ guess: 22 /);
  assert.match(screen(play(START, "j")), /fault may be in any of/);
  // One of any two rows has a guess, whatever their order.
  const two = [screen(play(START, "enter", "tab")), screen(play(START, "enter", "tab", "j"))];
  assert(two.some((text) => /60% sure[^]*Y total → guess: (22|33)/.test(text)));
});

Deno.test("accepting a problem leaves its guesses, and says how many", () => {
  const accepted = play(START, "y");
  assert.deepEqual(corrections(accepted), [[1, "11"]]);
  assert.equal(accepted.message.text, "Accepted 1 suggestion; left 2 guesses.");
  assert.deepEqual(corrections(play(accepted, "y", "Y", "enter", "y")), [[1, "11"]]);
});

Deno.test("Y takes the guess of one cell, and moves on", () => {
  const inside = play(START, "y", "enter", "tab");
  const [row, taken] = [currentRow(inside), play(inside, "Y")];
  assert.deepEqual(corrections(taken), [[1, "11"], [row, `${11 * row}`]]);
  assert.notEqual(currentRow(taken), row);
  assert.deepEqual(corrections(play(taken, "u")), [[1, "11"]]);
});

Deno.test("a problem's changes list its suggestions first, and Y takes a guess as one", () => {
  assert.match(screen(play(START, "enter")), /→ 11 *\n.*→ (22|33) +guess\n.*→ (22|33) +guess/);
  const { decisions: { review } } = play(START, "enter", "y", "y", "Y");
  assert.deepEqual(
    [...review.rows.values()].map(({ corrections }) => corrections.get("total").kind),
    ["suggestion", "guess"],
  );
});

Deno.test("the least confidence reaches a saved model and the printed command", async () => {
  const choices = { minConfidence: 1 };
  const options = { training: true, workers: 0 };
  const count = async (given) =>
    (await rankWith(ranking.model, OPENED.source, given, options)).problems.length;
  assert(await count({ minConfidence: 0.01 }) > await count(choices));
  const carried = { ...START.results, choices, training: false, news: {} };
  assert(repeatCommand({ ...START, results: carried }).includes("--min-confidence 1"));
});
