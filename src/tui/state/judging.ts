/**
 * Giving verdicts, taking them back, and never leaving any unsaved without a word.
 *
 * @module
 */
import { counted } from "../../text/numbers.ts";
import type { Verdict } from "../verdicts/file.ts";
import { type Changes, type Verdicts, withChanges } from "../verdicts/ledger.ts";
import type { Match } from "../verdicts/match.ts";
import { menu, prompt } from "./dialog.ts";
import { currentRow, firstUnreviewed, rowName } from "./review.ts";
import type { Binding } from "./screen.ts";
import { ask, cursorOf, moveTo, type Opened, type Ranked, say, type State, warn } from "./state.ts";

/** How many rows have each verdict. */
export function tally(verdicts: Verdicts): Record<Verdict, number> {
  const anomaly = verdicts.values().filter((verdict) => verdict === "anomaly").toArray().length;
  return { anomaly, normal: verdicts.size - anomaly };
}

function change(state: Ranked, changes: Changes, undo: readonly Changes[]): Ranked {
  const { judging } = state;
  const verdicts = withChanges(judging.verdicts, changes);
  const unsaved = new Map([...judging.unsaved, ...changes]);
  return ask({ ...state, judging: { ...judging, verdicts, unsaved, undo } }, { kind: "save" });
}

function judge(state: Ranked, verdict: Verdict | undefined): State {
  // The row under the cursor is about to be another one.
  if (state.busy !== undefined) return warn(state, `${state.busy}: wait, or cancel with Esc.`);
  const { verdicts, undo } = state.judging;
  const [row, { at }] = [currentRow(state)!, cursorOf(state, "results")];
  const judged = change(state, new Map([[row, verdict]]), [
    ...undo,
    new Map([[row, verdicts.get(row)]]),
  ]);
  const told = say(judged, `${rowName(state, row)}: ${verdict ?? "no verdict"}. u undoes it.`);
  if (verdict === undefined) return told;
  return moveTo(told, Math.max(at + 1, firstUnreviewed(judged, at)), "results");
}

function undo(state: Ranked): State {
  const latest = state.judging.undo.at(-1)!;
  const [[row, verdict]] = latest;
  const undone = say(
    change(state, latest, state.judging.undo.slice(0, -1)),
    `Undone. ${rowName(state, row)}: ${verdict ?? "no verdict"}.`,
  );
  const at = state.review.rows.indexOf(row);
  return at < 0 ? undone : moveTo(undone, at, "results");
}

/** Takes in what the file holds now that `changes` have reached it. Later changes still wait. */
export function saved(state: Opened, changes: Changes, inFile: Verdicts): Opened {
  const unsaved = new Map(
    [...state.judging.unsaved].filter(([row, verdict]) =>
      !changes.has(row) || changes.get(row) !== verdict
    ),
  );
  const verdicts = withChanges(inFile, unsaved);
  return { ...state, judging: { ...state.judging, problem: undefined, verdicts, unsaved } };
}

/** Asks where to keep the verdicts, with a path to start from and what was wrong with it. */
export function askForFile(state: Opened, text = state.judging.path, error?: string): Opened {
  const { problem } = state.judging;
  return prompt(state, {
    label: "Keep verdicts in: ",
    about: problem === undefined
      ? "The verdicts so far are added to any that the file holds."
      : `Verdicts cannot be saved. ${problem} Name another file, or press Esc to only look.`,
    text,
    error,
    submit: (now, path) => path === "" ? "Name a file." : ask(now, { kind: "relocate", path }),
  });
}

/** Quits, but asks first if verdicts would be lost. */
export function quit(state: State): State {
  const { problem, unsaved } = state.judging ?? {};
  if (problem === undefined || !unsaved?.size) return ask(state, { kind: "quit" });
  return menu(state as Opened, `${counted(unsaved.size, "verdict")} not saved`, [
    { label: "Keep them in another file", pick: askForFile },
    { label: "Print them, and quit", pick: (now) => ask(now, { kind: "quit" }) },
  ]);
}

/** What the user must be told if a verdict file does not fit its table as it did. */
export function mismatchNotes(
  { entries, changed, moved, unmatched }: Match,
  path: string,
): string[] {
  if (!changed && moved + unmatched === 0) return [];
  const kept = entries.filter(({ verdict, aside }) => verdict && !aside).length;
  return [
    changed
      ? `The table has changed since the verdicts in ${path} were given.`
      : `Some lines of ${path} do not fit the table.`,
    `Found again: ${counted(kept, "verdict")}` +
    (moved > 0 ? `, of which ${moved} under a new row number.` : "."),
    ...unmatched === 0 ? [] : [
      `Set aside: ${counted(unmatched, "verdict")}, for rows that are gone, altered or in doubt. ` +
      "They stay in the file, under former_row and former_verdict, and apply to no row.",
    ],
  ];
}

const hasRow = (state: Ranked): boolean => currentRow(state) !== undefined;

/** The keys that give verdicts, in the results and on a row alike. */
export const VERDICT_BINDINGS: readonly Binding<Ranked>[] = [{
  keys: ["a"],
  about: "mark as an anomaly, and move on",
  hint: "anomaly",
  when: hasRow,
  run: (state) => judge(state, "anomaly"),
}, {
  keys: ["o"],
  about: "mark as normal (OK), and move on",
  hint: "normal",
  when: hasRow,
  run: (state) => judge(state, "normal"),
}, {
  keys: ["x"],
  about: "take the row's verdict back",
  when: (state) => state.judging.verdicts.has(currentRow(state) ?? -1),
  run: (state) => judge(state, undefined),
}, {
  keys: ["u"],
  about: "undo the last verdict",
  hint: "undo",
  when: ({ judging }) => judging.undo.length > 0,
  run: undo,
}];
