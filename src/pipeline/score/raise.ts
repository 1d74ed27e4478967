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

/**
 * How far rows rise. A row with a problem gets (c × (1 − s)) ^ `power` of its whole rise, where c is
 * the cell's confidence and s the share of training rows with the same fault. One with only a suspect
 * cell gets `suspectShare`. Above the floor, `severityShare` of a severity counts.
 */
const RISES = {
  // A doubtful or common fault is flagged, but must not outrank the rows that are far off.
  dirty: { power: 4, suspectShare: 0.5, severityShare: 1 },
  // Flags go by the score alone, so every row reaches the floor. Above it the detectors know best.
  clean: { power: 0, suspectShare: 1, severityShare: 0.1 },
  // A model from before the judge scores as it always did.
  old: { power: 0, suspectShare: 0, severityShare: 1 },
};

/** What cells share that have one kind of problem in one column. */
function faultOf({ cause, column }: WrongCell): string {
  return `${cause.kind} ${column ?? ""}`;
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
 * Raises each row with a `wrong` cell: if that is sure and rare, above all that are not flagged. It takes
 * its reason and its column from its most severe cell. A row that is odd only for untidy writing or
 * gaps goes below those. Labels may lessen that rise, except for the user's own rules.
 */
export function* raisingRows(
  fitted: Omit<Fitted, "calibration">,
  { results, suspects }: Detection,
  wrong: readonly WrongCell[],
): Work<Results> {
  const { columns, clean, fence, judge, rules, problemWeight = 1, problemShares } = fitted;
  const places = new Map(columns.map(({ name }, place) => [name, place]));
  const [scores, blamed, reasons, flags] = [
    results.scores.slice(),
    results.blamed.slice(),
    results.reasons.slice(),
    results.flags.slice(),
  ];
  const floor = clean ? CLEAN_FLOOR : fence;
  const judged = "weights" in judge;
  const { power, suspectShare, severityShare } = RISES[judged ? clean ? "clean" : "dirty" : "old"];
  // A value that a detector finds far off is worth a look, even where the judge takes it to be right.
  const seen = new Set<number>();
  for (const { row, column, kind, reason } of judged ? suspects : []) {
    if (rules.ignored.includes(kind) || seen.has(row) || scores[row] >= floor + SUSPECT) continue;
    seen.add(row);
    scores[row] += problemWeight * suspectShare * (floor + SUSPECT - scores[row]);
    [reasons[row], blamed[row]] = [reason, places.get(column)!];
    flags[row] = +(!clean && problemWeight === 1);
  }
  for (const [row, own] of Map.groupBy(wrong, (cell) => cell.row)) {
    const ordered = own.toSorted((a, b) => b.severity - a.severity);
    const added = ordered.reduce((total, { severity }, at) => total + severity * FURTHER ** at, 0);
    const minor = own.every((cell) => cell.minor);
    // A row that is odd for another cell stays as the detectors have it.
    const isBlamed = own.some(({ column }) => places.get(column!) === blamed[row]);
    if (minor && !isBlamed && scores[row] > floor + MINOR * added) continue;
    const stated = own.some(({ cause }) => cause.kind === "rule");
    const raised = minor
      ? floor + MINOR * added
      : Math.max(scores[row], floor) + (stated ? 1 : severityShare) * added;
    const evidence = Math.max(
      ...own.map((cell) => cell.confidence * (1 - (problemShares?.[faultOf(cell)] ?? 0))),
    );
    // Untidy writing that is all that makes a row odd lowers it, however unsure the judge is.
    const share = raised > scores[row] ? evidence ** power : 1;
    const weight = stated ? 1 : problemWeight * share;
    scores[row] = weight * raised + (1 - weight) * scores[row];
    reasons[row] = reasonOf(ordered);
    blamed[row] = places.get(ordered[0].column ?? ordered[0].cause.columns[0]) ?? blamed[row];
    yield;
  }
  return { ...results, scores, blamed, reasons, flags, wrong };
}

/**
 * The `problemWeight` that the results for labelled anomalies call for: the square of the share of
 * them with a problem. Someone who looks for fraud does not want every typo ranked above it.
 */
export function problemWeightOf({ scores, wrong }: Results): number {
  return (new Set(wrong.map(({ row }) => row)).size / scores.length) ** 2;
}

/** The `problemShares` of a table of `rows` rows with these `wrong` cells. */
export function problemSharesOf(wrong: readonly WrongCell[], rows: number): Record<string, number> {
  return Object.fromEntries(
    Array.from(Map.groupBy(wrong, faultOf), ([fault, cells]) => [fault, cells.length / rows]),
  );
}
