import type { DoubtedCell } from "../../judge/doubted_cell.ts";
import type { Checked } from "../../judge/judge.ts";
import type { Fitted } from "../../model/fitted.ts";
import type { WrongCell } from "../../rules/problems.ts";
import { listed } from "../../text/list.ts";
import { counted } from "../../text/numbers.ts";
import type { Work } from "../../work.ts";
import type { Results } from "../results.ts";
import type { Detection } from "./detect.ts";

/**
 * With clean rows, the score from which a row with a problem starts. It cannot be the fence, since a
 * p-value is valid only if the score owes nothing to the calibration rows.
 */
const CLEAN_FLOOR = 5;
/** What each further wrong cell of a row adds, as a share of its severity. */
const FURTHER = 0.25;
/** What counts of the severity of untidy writing and of gaps, so that their rows end just above the floor. */
const MINOR = 0.01;
/** How far above the floor a row ends whose suspect cell is no problem: above all those. */
const SUSPECT = 0.05;
/** The further wrong cells that a reason names. */
const NAMED = 3;

/** What the detectors and the judge say of some rows, before those are raised. */
export interface Judged {
  readonly detection: Detection;
  readonly wrong: readonly WrongCell[];
  readonly doubted: readonly DoubtedCell[];
}

function reasonOf([first, ...rest]: readonly WrongCell[]): string {
  const named = rest.slice(0, NAMED).map(({ column, cause }) => column ?? cause.summary);
  if (rest.length > NAMED) named.push(counted(rest.length - NAMED, "more cell"));
  return first.reason + (rest.length > 0 ? `; also wrong: ${listed(named)}` : "");
}

/**
 * A detection with only the suspects that raise their rows whatever the judge says. Trees work a formula
 * out roughly, so where it holds, their word that a cell does not fit its row is not enough.
 */
export function withoutConfirmed(detection: Detection, { obeysFormula }: Checked): Detection {
  const suspects = detection.suspects.filter(({ row, column, kind }) =>
    kind !== "context" || !obeysFormula(row, column)
  );
  return { ...detection, suspects };
}

/**
 * Raises each row with a `wrong` cell above all that are not flagged. It takes its reason and its
 * column from its most severe cell. A row that is odd only for untidy writing or gaps goes below all
 * the others that are flagged. Labels may lessen that rise, except for the user's own rules.
 */
export function* raisingRows(
  { columns, clean, fence, judge, rules, problemWeight = 1 }: Omit<Fitted, "calibration">,
  { results, suspects }: Detection,
  wrong: readonly WrongCell[],
): Work<Results> {
  const places = new Map(columns.map(({ name }, place) => [name, place]));
  const [scores, blamed, reasons] = [
    results.scores.slice(),
    results.blamed.slice(),
    results.reasons.slice(),
  ];
  const floor = clean ? CLEAN_FLOOR : fence;
  // A value that a detector finds far off is worth a look, even where the judge takes it to be right.
  for (const { row, column, kind, reason } of "weights" in judge ? suspects : []) {
    if (rules.ignored.includes(kind) || scores[row] >= floor + SUSPECT) continue;
    scores[row] += problemWeight * (floor + SUSPECT - scores[row]);
    [reasons[row], blamed[row]] = [reason, places.get(column)!];
  }
  for (const [row, own] of Map.groupBy(wrong, (cell) => cell.row)) {
    const ordered = own.toSorted((a, b) => b.severity - a.severity);
    const added = ordered.reduce((total, { severity }, at) => total + severity * FURTHER ** at, 0);
    const minor = own.every((cell) => cell.minor);
    // A row that is odd for another cell stays as the detectors have it.
    const isBlamed = own.some(({ column }) => places.get(column!) === blamed[row]);
    if (minor && !isBlamed && scores[row] > floor + MINOR * added) continue;
    const raised = minor ? floor + MINOR * added : Math.max(scores[row], floor) + added;
    const weight = own.some(({ cause }) => cause.kind === "rule") ? 1 : problemWeight;
    scores[row] = weight * raised + (1 - weight) * scores[row];
    reasons[row] = reasonOf(ordered);
    blamed[row] = places.get(ordered[0].column ?? ordered[0].cause.columns[0]) ?? blamed[row];
    yield;
  }
  return { ...results, scores, blamed, reasons, wrong };
}

/**
 * The `problemWeight` that the results for labelled anomalies call for: the square of the share of
 * them with a problem. Someone who looks for fraud does not want every typo ranked above it.
 */
export function problemWeightOf({ scores, wrong }: Results): number {
  return (new Set(wrong.map(({ row }) => row)).size / scores.length) ** 2;
}
