import { UsageError } from "../../errors.ts";
import type { TableCells } from "../../io/edit/cells.ts";
import type { Edits } from "../../io/edit/edits.ts";
import { cellName, quoted, refusal } from "../../io/edit/refusals.ts";
import { counted } from "../../text/numbers.ts";
import type { Change, Correction, Rejected } from "./changes.ts";
import { guessOf } from "./selection.ts";

/** All that is asked of a fix. */
export interface FixRequest {
  /** Two of these must not disagree about a cell. */
  readonly corrections: readonly Correction[];
  /** Corrections that a person made cell by cell. Each replaces any other for its cell. */
  readonly overrides: readonly Correction[];
  /** The rows that were judged anomalous, each with the reason to log. */
  readonly anomalies: ReadonlyMap<number, string>;
  readonly rejected: Rejected;
  /** The kinds of problem whose cells are emptied where they have no suggestion. */
  readonly clear: readonly string[];
  /** The kinds of problem whose rows are dropped where they have no suggestion. */
  readonly drop: readonly string[];
}

/** The changes that a request comes to. */
export interface FixPlan extends Edits {
  /** In the order of their rows, and then of their columns. */
  readonly changes: readonly Change[];
  /** How many corrections had no suggestion, and left their cells as they were. */
  readonly unsuggested: number;
  /** How many of those had a guess. */
  readonly unappliedGuesses: number;
}

/** By row and then by column index, a correction that has a suggestion. */
type Accepted = Map<number, Map<number, Correction & { readonly suggestion: string }>>;

/**
 * Checks a request against the table, and settles what happens to each cell and row.
 *
 * @throws {OddrowError} If a change was made for another table, or two contradict each other.
 */
export function planFix(cells: TableCells, request: FixRequest): FixPlan {
  const { overrides, anomalies, rejected, clear, drop } = request;
  const isUnsuggested = (
    { suggestion, kind = "" }: Correction,
    kinds: readonly string[],
  ): boolean => suggestion === null && kinds.includes(kind);
  const dropping = request.corrections.filter((correction) => isUnsuggested(correction, drop));
  const corrections = request.corrections.map((correction) =>
    correction.column !== null && isUnsuggested(correction, clear)
      ? { ...correction, suggestion: "" }
      : correction
  ).filter(({ suggestion }) => suggestion !== null);
  refuseStale(cells, [
    ...corrections,
    ...overrides,
    ...dropping,
    ...[...anomalies.keys()].map((row) => ({ row, column: null, value: "", suggestion: null })),
  ]);

  const accepted = byCell(cells, corrections);
  for (const [row, columns] of byCell(cells, overrides)) {
    accepted.set(row, new Map([...accepted.get(row) ?? [], ...columns]));
  }
  const corrected = [...accepted].flatMap(([row, columns]) =>
    [...columns].sort(([a], [b]) => a - b).map(([, { column, value, suggestion, reason = "" }]) => (
      { row, action: "corrected", column, before: value, after: suggestion, reason } as const
    ))
  ).filter(({ before, after }) => before !== after);

  const rows = new Map<number, Change>();
  const correctedRows = new Set(corrected.map(({ row }) => row));
  for (const [row, reason] of rejected === "keep" ? [] : anomalies) {
    const action = rejected === "drop" ? "dropped" : "blanked";
    if (!correctedRows.has(row)) rows.set(row, wholeRow(cells, row, action, reason));
  }
  for (const { row, reason = "" } of dropping) {
    rows.set(row, wholeRow(cells, row, "dropped", reason));
  }
  const changes = [...corrected.filter(({ row }) => !rows.has(row)), ...rows.values()]
    .sort((a, b) => a.row - b.row);
  const left = request.corrections.filter(({ row, column, suggestion }) =>
    suggestion === null && !rows.has(row) &&
    !accepted.get(row)?.has(cells.indexOf(column ?? "") ?? -1)
  );
  return {
    ...editsOf(cells, changes),
    changes,
    unsuggested: left.length,
    unappliedGuesses: left.filter((correction) => guessOf(correction) !== null).length,
  };
}

function refuseStale(cells: TableCells, corrections: readonly Correction[]): void {
  const causes = corrections.flatMap((correction) => staleCause(cells, correction) ?? []);
  if (causes.length === 0) return;
  throw refusal(
    causes,
    "Has the table changed since? Scan or review it again, or take these changes out.",
  );
}

function staleCause(cells: TableCells, correction: Correction): string | undefined {
  const { row, column, value, suggestion } = correction;
  if (!cells.has(row)) {
    return `there is no ${cellName(row, null)} among ${counted(cells.table.numRows, "row")}`;
  }
  if (column === null) {
    if (suggestion === null) return undefined;
    return `the suggestion ${quoted(suggestion)} for ${cellName(row, null)} names no column`;
  }
  const index = cells.indexOf(column);
  if (index === undefined) return `${cellName(row, null)} has no column ${quoted(column)}`;
  const held = cells.text(row, index);
  if (held === value) return undefined;
  if (typeof value !== "string") {
    throw new UsageError(
      `Give the value of ${cellName(row, column)} as text, such as ${JSON.stringify(held)}.`,
    );
  }
  return `${cellName(row, column)} holds ${quoted(held)}, but its correction was made for ${
    value === "" ? "an empty cell" : quoted(value)
  }`;
}

function byCell(cells: TableCells, corrections: readonly Correction[]): Accepted {
  const accepted: Accepted = new Map();
  const conflicts: string[] = [];
  for (const correction of corrections) {
    const { row, column, suggestion } = correction;
    if (column === null || suggestion === null) continue;
    const [index, columns] = [cells.indexOf(column)!, accepted.get(row) ?? new Map()];
    const earlier = columns.get(index)?.suggestion ?? suggestion;
    if (earlier !== suggestion) {
      conflicts.push(
        `${cellName(row, column)} is to become both ${quoted(earlier)} and ${quoted(suggestion)}`,
      );
    }
    accepted.set(row, columns.set(index, { ...correction, suggestion }));
  }
  if (conflicts.length > 0) throw refusal(conflicts, "Keep one correction for each cell.");
  return accepted;
}

function wholeRow(
  cells: TableCells,
  row: number,
  action: Change["action"],
  reason: string,
): Change {
  const members = cells.names.map((name, column) =>
    `${JSON.stringify(name)}:${JSON.stringify(cells.text(row, column))}`
  );
  return { row, action, column: null, before: `{${members.join(",")}}`, after: "", reason };
}

function editsOf(cells: TableCells, changes: readonly Change[]): Edits {
  const edited = new Map<number, Map<number, string>>();
  const dropped = new Set<number>();
  for (const { row, action, column, after } of changes) {
    if (action === "dropped") {
      dropped.add(row);
      continue;
    }
    const columns = column === null
      ? [...cells.names.keys()].filter((index) => cells.text(row, index) !== "")
      : [cells.indexOf(column)!];
    const texts = edited.get(row) ?? new Map<number, string>();
    for (const index of columns) texts.set(index, after);
    edited.set(row, texts);
  }
  return { cells: edited, dropped };
}
