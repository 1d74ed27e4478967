import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { OddrowError, UsageError } from "../errors.ts";
import { TableCells } from "../io/edit/cells.ts";
import { cellName, quoted } from "../io/edit/refusals.ts";
import { rowFingerprints } from "../io/fingerprint.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts, type TableInput, toTable } from "../io/rows.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { finish } from "../work.ts";
import { applyEdits, EMPTY_REVIEW, type Review } from "./review.ts";
import { canonical } from "./verdicts/cell_hashes.ts";
import { parseContents } from "./verdicts/format.ts";
import { matchEntries } from "./verdicts/match.ts";
import { RowIndex } from "./verdicts/row_index.ts";
import { reviewOf } from "./verdicts/verdict_file.ts";
import { verdictIn } from "./verdicts/words.ts";

/** The options of a fit that give verdicts. */
export interface LabelOptions {
  readonly labels?: TableInput;
  readonly labelColumn?: string;
  readonly clean?: boolean;
  readonly onNote?: (note: string) => void;
}

const refuse = (why: string): Error => new OddrowError(`Cannot use the labels: ${why}.`);

/** Whether a cell says anomaly (true) or normal (false), gives no label (null), or is unclear. */
export function parseVerdict(cell: string | null): boolean | null | undefined {
  const verdict = verdictIn(cell);
  return verdict === "unsure" ? null : verdict && verdict === "anomaly";
}

/** Gathers verdicts by row, from 0, and refuses any that is unclear or contradicted. */
function gather(cells: Iterable<[row: number, verdict: string | null]>): Labels {
  const verdicts = new Map<number, boolean>();
  for (const [row, cell] of cells) {
    const verdict = parseVerdict(cell);
    if (verdict === null) continue;
    const subject = `Row ${formatNumber(row + 1)} is labelled`;
    if (verdict === undefined) {
      throw new OddrowError(`${subject} "${cell}". A label is anomaly or normal, or 1 or 0.`);
    }
    if (verdicts.get(row) === !verdict) {
      throw new OddrowError(`${subject} both anomaly and normal. Keep one of the two.`);
    }
    verdicts.set(row, verdict);
  }
  const rows = [...verdicts.keys()].sort((a, b) => a - b);
  return {
    anomalies: rows.filter((row) => verdicts.get(row)),
    normals: rows.filter((row) => !verdicts.get(row)),
  };
}

/** Tests whether a label's row is still the one that triage saw, where the labels can tell. */
function sameRowTest(labels: Table, table: Table): (line: number, row: number) => boolean {
  const index = columnNames(labels).indexOf("row_hash");
  if (index < 0) return () => true;
  const [stored, fingerprint] = [cellTexts(labels, index), rowFingerprints(table)];
  return (line, row) => !stored(line) || stored(line) === fingerprint(row);
}

function* listed(labels: Table, table: Table): Iterable<[number, string | null]> {
  if (labels.numRows === 0) return;
  const [rows, isSameRow] = [table.numRows, sameRowTest(labels, table)];
  const [place, verdict] = ["source_row", "verdict"].map((name) => {
    const index = columnNames(labels).indexOf(name);
    if (index >= 0) return cellTexts(labels, index);
    throw new OddrowError(`The labels lack the column "${name}". They need source_row,verdict.`);
  });
  for (let i = 0; i < labels.numRows; i++) {
    // Triage keeps a verdict whose row has gone on a line with neither of the two.
    if (!place(i) && !verdict(i)) continue;
    const row = Number(place(i));
    if (!(Number.isInteger(row) && row >= 1 && row <= rows)) {
      throw new OddrowError(
        `A label is for row ${place(i) ?? '""'}, which does not exist: ` +
          `the table has ${counted(rows, "row")}, numbered from 1.`,
      );
    }
    if (!isSameRow(i, row - 1)) {
      throw new OddrowError(
        `Row ${
          formatNumber(row)
        } is not the row that its label was given for: the table has changed. ` +
          "Open both in oddrow triage (--verdicts), which finds the rows again.",
      );
    }
    yield [row - 1, verdict(i)];
  }
}

/** The labels of a verdict file that can find its rows again, wherever they are now. */
function followed(labels: Table, table: Table, { onNote }: LabelOptions): [number, string][] {
  const contents = parseContents(labels, refuse);
  const stored = contents.entries.filter(({ verdict }) => verdict);
  const { entries, lost } = finish(matchEntries(new RowIndex(table), stored));
  const found = entries.filter(({ aside }) => !aside);
  const usable = found.filter(({ changed }) => changed.length === 0);
  if (found.length === 0 && lost.length > 0 && !contents.values?.size) {
    throw refuse("none of the rows that they were given for is in this table");
  }
  const unused = lost.length + found.length - usable.length;
  if (unused > 0) {
    onNote?.(`Not used: ${counted(unused, "label")}, for rows that are gone or have changed.`);
  }
  return usable.map(({ row, verdict }) => [row, verdict!]);
}

function* inColumn(table: Table, name: string): Iterable<[number, string | null]> {
  const verdict = cellTexts(table, columnNames(table).indexOf(name));
  for (let row = 0; row < table.numRows; row++) yield [row, verdict(row)];
}

/** The verdicts that `options` give on the rows of `table`. */
export function labelsOf(table: Table, options: LabelOptions): Labels {
  const { labels, labelColumn, clean } = options;
  if (labels !== undefined && labelColumn !== undefined) {
    throw new UsageError("Give the labels in a file or in a column, not both.");
  }
  if (clean && (labels ?? labelColumn) !== undefined) {
    throw new UsageError(
      "Labels cannot be used with clean rows or a reference, which hold no anomaly to learn from.",
    );
  }
  if (labelColumn !== undefined) return gather(inColumn(table, labelColumn));
  if (labels === undefined) return gather([]);
  const file = toTable(labels);
  const canFollow = ["cell_hashes", "corrected_column"].every((of) =>
    columnNames(file).includes(of)
  );
  return gather(canFollow ? followed(file, table, options) : listed(file, table));
}

/** Refuses a correction in a file without hashes if its cell does not hold the `old_value`. */
function checkOldValues({ rows }: Review, cells: TableCells): void {
  for (const [row, { corrections, changed }] of rows) {
    for (const [column, { from }] of changed.length > 0 ? [] : corrections) {
      const at = cells.indexOf(column);
      if (at === undefined) throw refuse(`${cellName(row, null)} has no column ${quoted(column)}`);
      const held = cells.text(row, at);
      if (canonical(held) === canonical(from)) continue;
      throw refuse(`${cellName(row, column)} holds ${quoted(held)}, and not ${quoted(from)}`);
    }
  }
}

/** All that a file of labels says of the cells of `table`. `verdicts` are its labels on rows. */
export function reviewIn(table: Table, labels: TableInput | undefined, verdicts: Labels): Review {
  if (labels === undefined) return EMPTY_REVIEW;
  const file = toTable(labels);
  const names = columnNames(file);
  if (!names.includes("corrected_column")) {
    const normals = verdicts.normals.map((
      row,
    ) => ({ kind: "verdict", row, value: "normal" } as const));
    return applyEdits(EMPTY_REVIEW, normals).review;
  }
  const lacking = ["old_value", "new_value"].find((name) => !names.includes(name));
  if (lacking !== undefined) throw refuse(`they have a corrected_column, but no column ${lacking}`);
  const contents = parseContents(file, refuse);
  const review = reviewOf({
    ...contents,
    ...finish(matchEntries(new RowIndex(table), contents.entries)),
  });
  if (!names.includes("cell_hashes")) checkOldValues(review, new TableCells(table));
  return review;
}
