/**
 * What the user can take away from the results: rows, the model, and the command.
 *
 * @module
 */
import { basename } from "node:path";
import { messageOf } from "../../errors.ts";
import { outputFormatOf } from "../../io/output.ts";
import { counted } from "../../text/numbers.ts";
import { commandLines, commandOf } from "../command.ts";
import { folded, type Line, paragraph } from "../draw/line.ts";
import { menu, prompt, sheet } from "./dialog.ts";
import { askForFile } from "./judging.ts";
import { describe } from "./query.ts";
import { flaggedCount } from "./review.ts";
import type { Binding } from "./screen.ts";
import { ask, type Ranked, type State, type Task } from "./state.ts";

function stem({ source }: Ranked): string {
  return basename(source.path).replace(/(\.\w+)?(\.gz)?$/, "");
}

function askForExport(state: Ranked, rows: Uint32Array, suffix: string): State {
  return prompt(state, {
    label: "Export to: ",
    about: `${counted(rows.length, "row")}, with their scores, reasons and verdicts, ` +
      "as .csv, .parquet, .jsonl or .arrow.",
    text: `${stem(state)}.${suffix}.csv`,
    submit: (now, path) => {
      if (path === "" || path === "-") return "Name a file.";
      try {
        outputFormatOf(path);
      } catch (error) {
        return messageOf(error);
      }
      return ask(now, { kind: "export", path, rows });
    },
  });
}

function exportRows(state: Ranked): State {
  const { review: { rows, query, ranking, reranked }, source } = state;
  const all = (now: Ranked): State => askForExport(now, reranked?.order ?? ranking.order, "ranked");
  const phrases = describe(query, source.names);
  return phrases.length === 0 ? all(state) : menu(state, "Export", [{
    label: `The ${counted(rows.length, "row")} shown`,
    detail: phrases.join(", "),
    pick: (now) => askForExport(now, rows, "filtered"),
  }, { label: "The whole ranking", detail: counted(source.table.numRows, "row"), pick: all }]);
}

function saveModel(state: Ranked): State {
  return prompt(state, {
    label: "Save the model to: ",
    about:
      "oddrow score and oddrow triage take it as --model, to rank other files without training.",
    text: `${stem(state)}.oddrow`,
    submit: (now, path) => path === "" ? "Name a file." : ask(now, { kind: "model", path }),
  });
}

/** Asks before a task replaces a file. */
export function confirmReplacing(
  state: State,
  task: Extract<Task, { kind: "export" | "model" }>,
): State {
  return menu(state, `${task.path} exists`, [
    { label: "Keep it", pick: (now) => now },
    { label: "Replace it", pick: (now) => ask(now, { ...task, replace: true }) },
  ]);
}

/** The command that repeats the run. It lists the rows down to a threshold that was moved. */
export function repeatCommand({ source, review }: Ranked): string[] {
  const top = review.threshold === undefined ? [] : [`--top ${flaggedCount(review)}`];
  return [...commandOf(source.path, review.choices), ...top];
}

function showCommand(state: Ranked): State {
  const { review: { choices }, judging: { verdicts, path, problem }, source } = state;
  const canLearn = problem === undefined && verdicts.values().some((said) => said === "anomaly") &&
    (choices.labels ?? choices.labelColumn ?? choices.reference ?? choices.model) === undefined;
  const learning = commandOf(source.path, { ...choices, method: [], set: {}, labels: path });
  return sheet(state, "The command that repeats this run", (width) => {
    const lines = (command: string[]): Line[] =>
      commandLines(command, width).flatMap((line) => folded(line, width));
    const note = (text: string): Line[] => [[], ...paragraph(text, width, Infinity, "dim")];
    return [
      ...lines(repeatCommand(state)),
      ...canLearn ? [...note("To learn from your verdicts as well:"), ...lines(learning)] : [],
      ...note("The run's command is printed again when you quit."),
    ];
  });
}

/** The keys that write files, or show how to. */
export const OUTPUT_BINDINGS: readonly Binding<Ranked>[] = [
  { keys: ["e"], about: "export the ranking, or the rows shown", hint: "export", run: exportRows },
  { keys: ["w"], about: "save the model", hint: "save model", run: saveModel },
  { keys: ["c"], about: "the command that repeats this run", hint: "command", run: showCommand },
  { keys: ["v"], about: "keep the verdicts in another file", run: (state) => askForFile(state) },
];
