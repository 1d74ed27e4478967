import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { OddrowError } from "../errors.ts";
import { columnNames, quoteSome } from "../io/names.ts";
import { nonDataRows } from "../io/non_data/marks.ts";
import { cellTexts } from "../io/rows.ts";
import { parseVerdict } from "../review/labels.ts";
import { range, sum } from "../stats/summary.ts";
import { suggest } from "../text/nearest.ts";
import { type Truth, UNKNOWN } from "./protocols.ts";

/** The column that says which rows are anomalies, and its value for one. */
export interface TruthOptions {
  readonly truth: string;
  readonly positive?: string;
  readonly onNote?: (note: string) => void;
}

/** Tells anomalies by their text, and says so where that is a guess. */
function anomalyTest(
  texts: string[],
  { truth, positive, onNote }: TruthOptions,
): (text: string) => boolean {
  const groups = [...Map.groupBy(texts, (text) => text)].sort(([, a], [, b]) =>
    a.length - b.length
  );
  const values = groups.map(([value]) => value);
  if (positive !== undefined) {
    if (values.includes(positive)) return (text) => text === positive;
    throw new OddrowError(
      `Column "${truth}" never holds "${positive}". ${suggest(positive, values)}`,
    );
  }
  if (values.every((value) => parseVerdict(value) !== undefined)) {
    return (text) => !!parseVerdict(text);
  }
  if (values.length !== 2) {
    throw new OddrowError(
      `Column "${truth}" holds ${
        quoteSome(values)
      }. Name the value that marks an anomaly with --positive.`,
    );
  }
  onNote?.(`Taking the rarer value of "${truth}", "${values[0]}", to mark anomalies.`);
  return (text) => text === values[0];
}

/** Reads the truth. That of a row which is labelled, and so given away, counts as unknown. */
export function readTruth(
  table: Table,
  options: TruthOptions,
  { anomalies, normals }: Labels,
): Truth {
  const cell = cellTexts(table, columnNames(table).indexOf(options.truth));
  const told = new Set([...anomalies, ...normals, ...nonDataRows(table).map(({ row }) => row)]);
  const rows = range(table.numRows).filter((row) =>
    parseVerdict(cell(row)) !== null && !told.has(row)
  );
  const texts = Array.from(rows, (row) => cell(row)!.trim());
  const isAnomaly = anomalyTest(texts, options);
  const truth = texts.map((text) => +isAnomaly(text));
  if (sum(truth) > 0 && sum(truth) < truth.length) {
    const byRow = new Int8Array(table.numRows).fill(UNKNOWN);
    rows.forEach((row, at) => byRow[row] = truth[at]);
    return byRow;
  }
  throw new OddrowError(
    `Column "${options.truth}" marks ${
      sum(truth) > 0 ? "every" : "no"
    } row as an anomaly. It takes both kinds to compare methods.`,
  );
}
