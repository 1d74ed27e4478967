import { rank } from "../../src/api/scan.ts";
import type { Choices } from "../../src/tui/choices.ts";
import { Source } from "../../src/tui/source.ts";
import { arrange, arranged } from "../../src/tui/state/query.ts";
import { reviewing, reviewOf } from "../../src/tui/state/review.ts";
import { initialState, type Opened, type Ranked, show } from "../../src/tui/state/state.ts";
import { press, settle } from "../../src/tui/state/update.ts";
import { finish } from "../../src/work.ts";
import { csvOf, sales } from "../support/tables.ts";
import { readText } from "../io/support.ts";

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

/** The columns screen for a CSV text. */
export async function opened(csv: string, choices: Choices = {}): Promise<Opened> {
  const source = new Source("sales.csv", await readText(csv));
  const judging = { path: "sales.verdicts.csv", verdicts: new Map(), unsaved: new Map(), undo: [] };
  return settle(show({ ...initialState(SIZE, choices), source, judging }, "columns"));
}

/** The results screen for a CSV text. */
export async function ranked(
  csv: string,
  choices: Choices = { method: ["cells"] },
): Promise<Ranked> {
  const state = await opened(csv, choices);
  const ranking = await rank(state.source.table, { ...choices, workers: 0 });
  return settle(reviewing(state, reviewOf(ranking, state.source, choices)));
}

/** The state after some keys. Queries are carried out; other tasks are left in `tasks`. */
export function play<S>(start: S, ...keys: string[]): S {
  return keys.reduce((before, key) => {
    const state = settle(press(before, key));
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

/** Waits, for as long as it takes on a busy machine, until `test` passes. */
export async function until(test: () => unknown, describe = () => String(test)) {
  for (const deadline = Date.now() + 180_000; !test();) {
    if (Date.now() > deadline) throw new Error(`Waited in vain for:\n${describe()}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
