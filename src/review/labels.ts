import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { OddrowError, UsageError } from "../errors.ts";
import { rowFingerprints } from "../io/fingerprint.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts, type TableInput, toTable } from "../io/rows.ts";
import { counted, formatNumber } from "../text/numbers.ts";

/** The options of a fit that give verdicts. */
export interface LabelOptions {
  readonly labels?: TableInput;
  readonly labelColumn?: string;
  readonly clean?: boolean;
}

const ANOMALY = /^(anomaly|true|yes|1(\.0+)?)$/i;
const NORMAL = /^(normal|false|no|0(\.0+)?)$/i;
const UNJUDGED = /^(|\?|na|n\/a|nan|null)$/i;

/** Whether a cell says anomaly (true) or normal (false), is empty (null), or says something else. */
export function parseVerdict(cell: string | null): boolean | null | undefined {
  const text = cell?.trim() ?? "";
  if (UNJUDGED.test(text)) return null;
  return ANOMALY.test(text) ? true : NORMAL.test(text) ? false : undefined;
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
function sealTest(labels: Table, table: Table): (line: number, row: number) => boolean {
  const index = columnNames(labels).indexOf("row_hash");
  if (index < 0) return () => true;
  const [sealed, fingerprint] = [cellTexts(labels, index), rowFingerprints(table)];
  return (line, row) => !sealed(line) || sealed(line) === fingerprint(row);
}

function* listed(labels: Table, table: Table): Iterable<[number, string | null]> {
  if (labels.numRows === 0) return;
  const [rows, isSameRow] = [table.numRows, sealTest(labels, table)];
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

function* inColumn(table: Table, name: string): Iterable<[number, string | null]> {
  const verdict = cellTexts(table, columnNames(table).indexOf(name));
  for (let row = 0; row < table.numRows; row++) yield [row, verdict(row)];
}

/** The verdicts that `options` give on the rows of `table`. */
export function labelsOf(table: Table, { labels, labelColumn, clean }: LabelOptions): Labels {
  if (labels !== undefined && labelColumn !== undefined) {
    throw new UsageError("Give the labels in a file or in a column, not both.");
  }
  if (clean && (labels ?? labelColumn) !== undefined) {
    throw new UsageError(
      "Labels cannot be used with clean rows or a reference, which hold no anomaly to learn from.",
    );
  }
  if (labelColumn !== undefined) return gather(inColumn(table, labelColumn));
  return gather(labels === undefined ? [] : listed(toTable(labels), table));
}
