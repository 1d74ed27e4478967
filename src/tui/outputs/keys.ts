/**
 * What the user can take away: the cleaned table, a report, ranked rows, the model, the commands.
 *
 * @module
 */
import { cleanedPathOf } from "../../api/fix.ts";
import { messageOf } from "../../errors.ts";
import { outputFormatOf } from "../../io/output.ts";
import { isRejected } from "../../review/review.ts";
import { counted } from "../../text/numbers.ts";
import { menu, type MenuItem, prompt } from "../core/dialog/open.ts";
import type { Binding } from "../core/screen.ts";
import { ask, type Ranked, type State } from "../core/state.ts";
import type { WriteTask } from "../core/task.ts";
import { askForFile } from "../decisions/file.ts";
import { tally } from "../decisions/state.ts";
import { isDismissed, isOpenCell } from "../results/causes.ts";
import { describe } from "../results/query.ts";
import { orderOf } from "../results/results.ts";
import { stemOf } from "../table/paths.ts";
import { showCommands } from "./commands.ts";

/** A choice that asks for a path, and then writes there. `taskFor` may say why a path will not do. */
function fileItem(
  [label, detail]: readonly [string, string],
  { text, about }: { text: string; about: string },
  taskFor: (path: string) => WriteTask | string,
): MenuItem<Ranked> {
  const submit = (state: Ranked, path: string): State | string => {
    const task = path === "" || path === "-" ? "Name a file." : taskFor(path);
    return typeof task === "string" ? task : ask(state, task);
  };
  return {
    label,
    detail,
    pick: (now) => prompt(now, { label: "Write to: ", about, text, submit }),
  };
}

function cleanedItem(state: Ranked): MenuItem<Ranked> {
  const { source, results: { causes }, decisions: { review } } = state;
  const open = causes.filter((cause) => !isDismissed(state, cause)).flatMap(({ cells }) => cells)
    .filter((cell) => isOpenCell(review, cell)).length;
  const rest = open === 0
    ? "."
    : `, with ${counted(open, "wrong cell")} on which nothing is decided.`;
  const dropped = review.rows.values().filter(isRejected).toArray().length;
  const effect = `${counted(tally(review, source.table).corrected, "cell")} corrected, ${
    counted(dropped, "row")
  } dropped`;
  return fileItem(["The cleaned table", effect], {
    text: cleanedPathOf(source.path),
    about: `A copy of the table with ${effect}. All else stays as it is${rest}`,
  }, (path) => ({ kind: "write", what: "cleaned", path }));
}

function rowsItem(
  names: readonly [string, string],
  rows: Uint32Array,
  text: string,
): MenuItem<Ranked> {
  const about = `${counted(rows.length, "row")}, with their scores, reasons and verdicts, ` +
    "as .csv, .xlsx, .parquet, .jsonl or .arrow.";
  return fileItem(names, { text, about }, (path) => {
    try {
      outputFormatOf(path);
    } catch (error) {
      return messageOf(error);
    }
    return { kind: "write", what: "rows", path, rows };
  });
}

function writeMenu(state: Ranked): State {
  const { results, source, decisions, screen } = state;
  const stem = stemOf(source.path);
  const phrases = [results.cause?.summary ?? [], describe(results.query, source.names)].flat();
  const shown = `The ${counted(results.rows.length, "row")} listed`;
  return menu(state, "Write", [
    cleanedItem(state),
    fileItem(
      ["A report", "one HTML file, to mail or print"],
      {
        text: `${stem}.report.html`,
        about: "The problems, the top rows with their charts, and your verdicts and notes.",
      },
      (path) =>
        /\.html?$/i.test(path) ? { kind: "write", what: "report", path } : "End it in .html.",
    ),
    rowsItem(
      ["The whole ranking", "with scores and reasons"],
      orderOf(results),
      `${stem}.ranked.csv`,
    ),
    ...phrases.length === 0 || (screen !== "rows" && screen !== "row")
      ? []
      : [rowsItem([shown, phrases.join(", ")], results.rows, `${stem}.filtered.csv`)],
    fileItem(["The model", "to rank other files without training"], {
      text: `${stem}.oddrow`,
      about: "oddrow score and oddrow triage take it as --model.",
    }, (path) => ({ kind: "write", what: "model", path })),
    { label: "The commands", detail: "that do the same in a script", pick: showCommands },
    { label: "The verdicts elsewhere", detail: `now in ${decisions.path}`, pick: askForFile },
  ]);
}

/** Asks before a task replaces a file. */
export function confirmReplacing(state: State, task: WriteTask): State {
  return menu(state, `${task.path} exists`, [
    { label: "Keep it", pick: (now) => now },
    { label: "Replace it", pick: (now) => ask(now, { ...task, replace: true }) },
  ]);
}

/** The key that offers all that can be written. */
export const WRITE: Binding<Ranked> = {
  action: "write",
  about: "write table, report, model",
  hint: "write",
  run: writeMenu,
};
