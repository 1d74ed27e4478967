import { rank } from "../../src/api/scan.ts";
import { initialState, moveTo, type Opened, type Ranked, show } from "../../src/tui/core/state.ts";
import { noDecisions } from "../../src/tui/decisions/state.ts";
import { arrange, arranged } from "../../src/tui/results/arrange.ts";
import { listedCauses, showResults } from "../../src/tui/results/causes.ts";
import { resultsOf } from "../../src/tui/results/state.ts";
import { valuesShown } from "../../src/tui/screens/values/open.ts";
import type { Choices } from "../../src/tui/table/choices.ts";
import { Source } from "../../src/tui/table/source.ts";
import { press, settle } from "../../src/tui/update.ts";
import { finish } from "../../src/work.ts";
import { readText } from "../io/support.ts";
import { csvOf, sales } from "../support/tables.ts";

/** What a terminal of 80 × 24 leaves. */
export const SIZE = { width: 78, height: 23 };

/** Sales in which row 8's total, row 41's quantity and row 100's country are wrong. */
export function spoiltSales(rows = 300) {
  const records = sales(rows);
  records[7].total = 99999;
  records[40].quantity = 700;
  records[99].country = "Frnace";
  return csvOf(records);
}

/** The rows of {@link messySales} in which "lamp" is misspelt, and those that break {@link RULE}. */
export const [TYPOS, BREACHES] = [[20, 120, 220], [20, 30, 130]];
export const RULE = "quantity < 50";

/** Sales with two problems, of which one has suggestions. One row is in both. */
export function messySales(rows = 300) {
  const records = sales(rows);
  for (const row of TYPOS) Object.assign(records[row], { item: "LAMP", quantity: 1, total: 30 });
  for (const row of BREACHES) records[row].quantity = 60 + row;
  return records;
}

/** The columns screen for a CSV text. */
export async function opened(csv: string, choices: Choices = {}): Promise<Opened> {
  const source = new Source("sales.csv", await readText(csv));
  const decisions = noDecisions("sales.verdicts.csv", "");
  return settle(show({ ...initialState(SIZE, choices), source, decisions }, "columns"));
}

/** The results for a CSV text, as they open. */
export async function results(csv: string, choices: Choices = { method: ["cells"] }) {
  const state = await opened(csv, choices);
  const ranking = await rank(state.source.table, { ...choices, workers: 0 });
  return settle(
    showResults(state, finish(resultsOf(ranking, state.source, choices, true))),
  ) as Ranked;
}

/** The list of all rows for a CSV text. */
export async function ranked(csv: string, choices?: Choices): Promise<Ranked> {
  return settle(show(await results(csv, choices), "rows"));
}

/** Puts the cursor on the first problem that passes `test`. */
export function onProblem(state: Ranked, test): Ranked {
  const at = listedCauses(state).findIndex(test);
  if (at < 0) throw new Error(`No problem passes ${test}`);
  return settle(moveTo(state, at, "problems"));
}

/** The state after some keys. Queries and lists of values are carried out; other tasks are left in `tasks`. */
export function play<S>(start: S, ...keys: string[]): S {
  return keys.reduce((before, key) => {
    const state = settle(press(before, key));
    const column = state.tasks.find(({ kind }) => kind === "values")?.column;
    if (column !== undefined) {
      const tasks = state.tasks.filter(({ kind }) => kind !== "values");
      return settle(finish(valuesShown(state, column))({ ...state, tasks }));
    }
    const query = state.tasks.findLast(({ kind }) => kind === "arrange")?.query;
    if (query === undefined) return state;
    const tasks = state.tasks.filter(({ kind }) => kind !== "arrange");
    return settle(arranged({ ...state, tasks }, query, finish(arrange(state, query))));
  }, start);
}

/** Picks the item of the open menu whose label starts with `label`. */
export function pick<S>(state: S, label: string): S {
  const at = state.dialog.items.findIndex((item) => item.label.startsWith(label));
  if (at < 0) throw new Error(`The menu has no "${label}"`);
  return play(state, "g", ...Array(at).fill("j"), "enter");
}

/** By row, the verdicts of a state. */
export function verdictsOf({ decisions }) {
  return new Map(
    [...decisions.review.rows].flatMap(([row, { verdict }]) => verdict ? [[row, verdict]] : []),
  );
}

/** Waits, for as long as it takes on a busy machine, until `test` passes. */
export async function until(test: () => unknown, describe = () => String(test)) {
  for (const deadline = Date.now() + 180_000; !test();) {
    if (Date.now() > deadline) throw new Error(`Waited in vain for:\n${describe()}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
