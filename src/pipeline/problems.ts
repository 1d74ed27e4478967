/**
 * Joins what the detectors and the rules say of the same rows.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { Fitted } from "../model/fitted.ts";
import { type Breaches, findBreaches, findViolations } from "../rules/check.ts";
import type { Violation } from "../rules/contract.ts";
import { withFurther, type WrongCell, wrongCell } from "../rules/problems.ts";
import { RuleTable } from "../rules/table.ts";
import type { Frame } from "../schema/frame.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { listed } from "../text/list.ts";
import { counted } from "../text/numbers.ts";
import type { Work } from "../work.ts";
import type { Scored } from "./score_rows.ts";

/** Some rows as the detectors read them, and the rules that they break. */
export interface Checked {
  readonly frame: Frame;
  readonly breaches: Breaches;
}

/** Parses the rows of `table`, and checks them against the rules. */
export function* checking(
  { specs, rules }: Pick<Fitted, "specs" | "rules">,
  table: Table,
): Work<Checked> {
  const frame = yield* readingFrame(table, specs);
  return { frame, breaches: yield* findBreaches(rules, new RuleTable(table, rules.specs, frame)) };
}

/** The results for some rows. */
export interface Judged extends Pick<Scored, "scores" | "raw" | "reasons"> {
  /** By row, the column most to blame, as an index into the model's `columns`. */
  readonly blamed: Uint16Array;
  /** The cells with a problem, in the order of their rows. */
  readonly wrong: readonly WrongCell[];
}

/** What judging needs of a model. */
export type Judge = Pick<Fitted, "specs" | "columns" | "clean" | "fence" | "problemWeight">;

/**
 * With clean rows, the score from which a row with a problem starts. It cannot be the fence, since a
 * p-value is valid only if the score owes nothing to the calibration rows.
 */
const CLEAN_FLOOR = 5;
/** What each further wrong cell of a row adds, as a share of its severity. */
const FURTHER = 0.25;
/** The further wrong cells that a reason names. */
const NAMED = 3;

function reasonOf([first, ...rest]: readonly WrongCell[]): string {
  const named = rest.slice(0, NAMED).map(({ column, cause }) => column ?? cause.summary);
  if (rest.length > NAMED) named.push(counted(rest.length - NAMED, "more cell"));
  return first.reason + (rest.length > 0 ? `; also wrong: ${listed(named)}` : "");
}

/**
 * Finds the problems of some rows. A row with one rises above all that are not flagged, and takes
 * its reason and its column from its gravest cell. Labels may lessen that rise, except for the
 * user's own rules. `duplicates` were found beforehand.
 */
export function* judge(
  { specs, columns, clean, fence, problemWeight = 1 }: Judge,
  scored: Scored,
  breaches: Breaches,
  duplicates: readonly Violation[] = [],
): Work<Judged> {
  const places = new Map(columns.map(({ name }, place) => [name, place]));
  const bySpec = specs.map(({ name }) => places.get(name)!);
  const blamed = scored.columns.map((spec) => bySpec[spec]);
  const found = yield* findViolations(breaches, {
    scored: new Set(specs.map(({ name }) => name)),
    suspects: scored.suspects,
    blamed: (row) => specs[scored.columns[row]].name,
  });
  const wrong = withFurther(found, duplicates).map((violation) =>
    wrongCell(violation, breaches.table)
  );

  const [scores, reasons] = [scored.scores.slice(), scored.reasons.slice()];
  for (const [row, own] of Map.groupBy(wrong, (cell) => cell.row)) {
    const ordered = own.toSorted((a, b) => b.severity - a.severity);
    const added = ordered.reduce((total, { severity }, at) => total + severity * FURTHER ** at, 0);
    const raised = Math.max(scores[row], clean ? CLEAN_FLOOR : fence) + added;
    const weight = own.some(({ cause }) => cause.kind === "rule") ? 1 : problemWeight;
    scores[row] = weight * raised + (1 - weight) * scores[row];
    reasons[row] = reasonOf(ordered);
    blamed[row] = places.get(ordered[0].column!) ?? blamed[row];
    yield;
  }
  return { scores, raw: scored.raw, blamed, reasons, wrong };
}

/**
 * The `problemWeight` that the results for labelled anomalies call for: the square of the share of
 * them with a problem. Someone who looks for fraud does not want every typo ranked above it.
 */
export function problemWeightOf({ scores, wrong }: Judged): number {
  return (new Set(wrong.map(({ row }) => row)).size / scores.length) ** 2;
}
