import type { TableCells } from "../../io/edit/cells.ts";
import { cellName, quoted, refusal } from "../../io/edit/refusals.ts";
import { counted } from "../../text/numbers.ts";
import { finish } from "../../work.ts";
import { mergedCells } from "../merges.ts";
import { type CellCorrection, isChange, isRejected, type Review } from "../review.ts";
import { canonical } from "../verdicts/cell_hashes.ts";
import type { LostRow } from "../verdicts/verdict_file.ts";
import type { Correction } from "./changes.ts";
import type { FixRequest } from "./plan.ts";
import { undoSpreadsheet } from "./spreadsheet.ts";

/** What the log says of a rejected row that has no note. */
export const JUDGED_ANOMALOUS = "Judged an anomaly.";

/**
 * What a review asks of a fix.
 *
 * @throws {OddrowError} If it has a correction for a row that is `lost`, which no merge makes too.
 */
export function reviewRequest(
  review: Review & { readonly lost?: readonly LostRow[] },
  cells: TableCells,
  onNote?: (note: string) => void,
): Pick<FixRequest, "overrides" | "anomalies"> {
  const { rows, values, lost = [] } = review;
  const isUnmade = ([column, correction]: [string, CellCorrection]): boolean =>
    isChange(correction) && values?.get(column)?.get(correction.from) !== correction.to;
  const causes = lost.flatMap(({ row, id, corrections }) =>
    [...corrections].filter(isUnmade).map(([column, { from }]) =>
      `${cellName(row, column)}${id === undefined ? "" : ` (${id})`} was corrected from ${
        quoted(from)
      }, but that row has changed or gone`
    )
  );
  if (causes.length > 0) throw refusal(causes, "Review the table again in oddrow triage.");

  const rejected = [...rows].filter(([, review]) => isRejected(review));
  const doubts = [
    [lost.filter(isRejected).map(({ row }) => row), "not found in this table, and so not rejected"],
    [
      rejected.filter(([, { changed }]) => changed.length > 0).map(([row]) => row),
      "rejected, although changed since",
    ],
  ] as const;
  for (const [some, fate] of doubts) {
    if (some.length === 0) continue;
    const first = `${some.length > 1 ? "the first is " : ""}${cellName(some[0], null)}`;
    onNote?.(`${counted(some.length, "row")} judged anomalous (${first}): ${fate}.`);
  }

  const overrides = [...rows].flatMap(([row, { corrections, note }]) =>
    [...corrections].map(([column, { from, to, kind }]): Correction => ({
      row,
      column,
      value: respelled(from, cells, row, column),
      suggestion: to === from ? respelled(from, cells, row, column) : to,
      reason: note ?? (kind === "guess" ? "A guess, taken in review." : "Corrected in review."),
    }))
  );
  // An old value in another spelling shows that a program has saved the file, or the table.
  const isResaved = [...rows].some(([row, { corrections }]) =>
    [...corrections].some(([column, { from }]) => respelled(from, cells, row, column) !== from)
  );
  for (const column of values?.keys() ?? []) {
    if (cells.indexOf(column) !== undefined) continue;
    onNote?.(`The review has decided on values of ${quoted(column)}, which this table lacks.`);
  }
  const merged = finish(mergedCells(review, cells.table)).map(({ to, ...cell }): Correction => (
    { ...cell, suggestion: to, reason: "Decided in review, for each cell with this value." }
  ));
  return {
    overrides: [
      ...isResaved ? undoSpreadsheet(overrides, cells, { onNote }) : overrides,
      ...merged,
    ],
    anomalies: new Map(rejected.map(([row, { note }]) => [row, note ?? JUDGED_ANOMALOUS])),
  };
}

/** The cell's text, if another program has only written `from` in its own way; otherwise `from`. */
function respelled(from: string, cells: TableCells, row: number, column: string): string {
  const index = cells.indexOf(column);
  const held = index !== undefined && cells.has(row) ? cells.text(row, index) : from;
  return canonical(held) === canonical(from) ? held : from;
}
