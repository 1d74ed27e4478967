import type { Model, Ranking } from "../../api/types.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { truncate } from "../../text/terminal.ts";

const NAMES_SHOWN = 6;

/** A path as a message names it. */
export function sourceName(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** Which columns a model reads, and which it leaves out and why. */
export function columnSummary({ columns, members }: Model): string[] {
  const scored = columns.filter(({ used, role }) => used && role !== "ignored");
  const kinds = [["number", "numbers"], ["category", "categories"], ["datetime", "datetimes"]]
    .map(([role, plural]) =>
      [scored.filter((column) => column.role === role).length, role, plural] as const
    )
    .filter(([count]) => count > 0).map((kind) => counted(...kind));
  const list = (title: string, listed: Model["columns"]): string[] => {
    const named = listed.slice(0, NAMES_SHOWN).map(({ name, reason }) =>
      `${truncate(name, 30)} (${reason})`
    );
    const more = listed.length > NAMES_SHOWN
      ? ` and ${formatNumber(listed.length - NAMES_SHOWN)} more`
      : "";
    return listed.length > 0 ? [`${title}: ${named.join(", ")}${more}.`] : [];
  };
  return [
    ...kinds.length > 0 ? [`Scored ${kinds.join(", ")}.`] : [],
    ...list(
      "Only watched for a change",
      columns.filter(({ used, role }) => used && role === "ignored"),
    ),
    ...list(members.length > 0 ? "Left out" : "Not scored", columns.filter(({ used }) => !used)),
  ];
}

/** What a model learnt from, and with which methods. */
export function learningSummary({ rows, clean, members }: Model): string {
  const methods = members.map(({ method }) => method).join(", ") || "rules alone";
  return `Learnt from ${counted(rows, clean ? "clean row" : "row")} with ${methods}.`;
}

/** How many rows are exact copies, unless that was not looked for. */
export function copySummary({ exactCopies }: Ranking): string[] {
  if (exactCopies === undefined) return [];
  if (exactCopies === 0) return ["No row is an exact copy of another."];
  const copies = exactCopies === 1
    ? "is an exact copy of an earlier one"
    : "are exact copies of earlier ones";
  return [`${counted(exactCopies, "row")} ${copies}.`];
}

/** How many rows stand out, and by which rule. */
export function flagSummary(flagged: number, rows: number, rule?: string): string {
  if (rows === 0) return "There is no row to score.";
  const of = `of ${counted(rows, "row")}`;
  const verdict = rows === 1
    ? `The one row ${flagged === 0 ? "does not stand" : "stands"} out`
    : flagged === 0
    ? `None ${of} stands out`
    : `${formatNumber(flagged)} ${of} stand${flagged === 1 ? "s" : ""} out`;
  return `${verdict}${rule === undefined ? "" : ` (${rule})`}.`;
}
