import { UNREVIEWED, valueEdits } from "../review/review.ts";
import { formatContents } from "../review/verdicts/format.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import type { Opened, Ranked, State } from "./core/state.ts";
import { unsavedEdits } from "./decisions/file.ts";
import { type Decisions, tally } from "./decisions/state.ts";
import { repeatCommand } from "./outputs/commands.ts";

/** The lines of a verdict file with all that is said of the rows that have an unsaved edit. */
function unsavedLines(decisions: Decisions): string[] {
  const { rows, dismissed, values } = decisions.review;
  const edited = new Set(unsavedEdits(decisions).flatMap((edit) => "row" in edit ? edit.row : []));
  const entries = Array.from(edited, (row) => (
    { ...rows.get(row) ?? UNREVIEWED, row, aside: false, extra: new Map() }
  ));
  return formatContents({ entries, dismissed, values }).trimEnd().split("\n");
}

function decisionLines({ decisions, source }: Opened): string[] {
  const { review, unsaved, path } = decisions;
  if (unsaved.length > 0) {
    return [`This could not be saved to ${path}:`, ...unsavedLines(decisions)];
  }
  const { anomaly, normal, unsure, corrected, kept } = tally(review, source.table);
  const decided = valueEdits(review.values).length;
  const counts = [
    corrected > 0 && counted(corrected, "correction"),
    kept > 0 && `${counted(kept, "cell")} kept`,
    decided > 0 && `${counted(decided, "value")} decided for later exports`,
    anomaly > 0 && counted(anomaly, "anomaly", "anomalies"),
    normal > 0 && `${formatNumber(normal)} normal`,
    unsure > 0 && `${formatNumber(unsure)} unsure`,
    review.dismissed.size > 0 && counted(review.dismissed.size, "dismissed problem"),
  ].filter(Boolean);
  return counts.length === 0 ? [] : [`Saved in ${path}: ${counts.join(", ")}.`];
}

/** What stays on the terminal after the UI: what was saved where, and how to repeat the run. */
export function exitSummary(state: State): string[] {
  if (state.decisions === undefined) return [];
  return [
    ...decisionLines(state as Opened),
    ...[...state.written?.values() ?? []].flat(),
    ...state.results ? [`To repeat the run: ${repeatCommand(state as Ranked).join(" ")}`] : [],
  ];
}
