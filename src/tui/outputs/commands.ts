/**
 * The commands that do without the UI what was done in it.
 *
 * @module
 */
import { cleanedPathOf } from "../../api/fix.ts";
import { isEmpty } from "../../review/review.ts";
import { page } from "../core/dialog/open.ts";
import type { Ranked, State } from "../core/state.ts";
import { folded, type Line, paragraph } from "../draw/line.ts";
import { flaggedCount } from "../results/results.ts";
import { savedPathsOf } from "../resume/saved_review.ts";
import { readChoices, scoringChoices } from "../table/choices.ts";
import { commandLines, commandOf, flagsOf, pathWord } from "../table/command.ts";

/** The command that repeats the run. It lists the rows down to a threshold that was moved. */
export function repeatCommand({ source, results, decisions }: Ranked): string[] {
  const { choices, training, news, threshold } = results;
  const isCarried = news !== undefined && !training && choices.model === undefined;
  const asRun = !isCarried ? choices : {
    ...readChoices(choices),
    ...scoringChoices(choices),
    device: choices.device,
    model: savedPathsOf(decisions.path).model,
  };
  const top = threshold === undefined ? [] : [`--top ${flaggedCount(results)}`];
  return [...commandOf(source.path, asRun), ...top];
}

function fixCommand({ source: { path }, decisions, choices }: Ranked): string[] {
  return [
    `oddrow fix ${pathWord(path)}`,
    `--verdicts ${pathWord(decisions.path)}`,
    `--out ${pathWord(cleanedPathOf(path))}`,
    ...flagsOf(readChoices(choices)),
  ];
}

/** Shows the commands. */
export function showCommands(state: Ranked): State {
  const { results: { choices }, decisions: { review, path, error }, source } = state;
  const isSaved = error === undefined && !isEmpty(review);
  const canLearn = isSaved &&
    (choices.labels ?? choices.labelColumn ?? choices.reference ?? choices.model) === undefined;
  const learning = commandOf(source.path, { ...choices, method: [], set: {}, labels: path });
  return page(state, "The command that repeats this run", (width) => {
    const lines = (command: string[]): Line[] =>
      commandLines(command, width).flatMap((line) => folded(line, width));
    const note = (text: string): Line[] => [[], ...paragraph(text, width, Infinity, "dim")];
    return [
      ...lines(repeatCommand(state)),
      ...isSaved ? [...note("To write the cleaned table:"), ...lines(fixCommand(state))] : [],
      ...canLearn ? [...note("To learn from your verdicts:"), ...lines(learning)] : [],
      ...note("The run's command is printed again when you quit."),
    ];
  });
}
