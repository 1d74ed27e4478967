import { Bool, type Data, makeData, makeVector, type Table, Vector } from "apache-arrow";
import { bitmapOf } from "../io/arrow/bits.ts";
import { BytesBuilder } from "../io/arrow/bytes_builder.ts";
import { gather } from "../io/arrow/gather.ts";
import { type DataSplit, NON_DATA_REASONS } from "../io/non_data/marks.ts";
import { prependColumns } from "../io/write.ts";
import type { Fitted } from "../model/fitted.ts";
import { groupProblems, type WrongCell } from "../rules/problems.ts";
import type { Problem } from "../rules/problem.ts";
import { RuleTable } from "../rules/table.ts";
import { conformalP } from "../stats/conformal.ts";
import type { Judged } from "./problems.ts";
import { UNSCORED } from "./unscored.ts";

/** The results for some consecutive rows of a table or a stream. */
export interface Batch extends Pick<Judged, "scores" | "raw" | "blamed"> {
  readonly table: Table;
  /** How many rows came before them. */
  readonly offset: number;
  readonly ps: Float64Array;
  readonly reasons: Data;
  /** The places of those that are not data, and so are not scored. */
  readonly unscored: readonly number[];
  /** The cells with a problem. Their rows count from the start of the stream. */
  readonly wrong: readonly WrongCell[];
}

/** A batch with its flags. */
export interface Flagged extends Batch {
  readonly flags: Uint8Array;
}

function textData(texts: ArrayLike<string>): Data {
  const builder = new BytesBuilder(texts.length);
  for (let i = 0; i < texts.length; i++) builder.addText(texts[i]);
  return builder.finish();
}

/** Spreads the results for the data rows of `table` over all its rows, and adds p-values. */
export function toBatch(
  { calibration }: Fitted,
  judged: Judged,
  { table, offset, rows, nonData }: Omit<DataSplit, "data"> & Pick<Batch, "table" | "offset">,
): Batch {
  const spread = <T, List extends { [row: number]: T }>(own: List, make: () => List): List => {
    if (nonData.length === 0) return own;
    const all = make();
    rows.forEach((row, at) => all[row] = own[at]);
    return all;
  };
  const { numRows } = table;
  const scores = spread(judged.scores, () => new Float64Array(numRows).fill(UNSCORED));
  const reasons = spread(judged.reasons as string[], () => Array<string>(numRows));
  for (const { row, kind } of nonData) reasons[row] = NON_DATA_REASONS[kind];
  return {
    ...{ table, offset, scores },
    raw: judged.raw.map((own) => spread(own, () => new Float32Array(numRows).fill(-Infinity))),
    blamed: spread(judged.blamed, () => new Uint16Array(numRows)),
    ps: scores.map((score) => conformalP(calibration, score)),
    reasons: textData(reasons),
    unscored: nonData.map(({ row }) => row),
    wrong: judged.wrong.map((cell) => ({ ...cell, row: offset + rows[cell.row] })),
  };
}

/** A batch as output: the result columns, then its own. With `ranks`, it has `anomaly_rank`. */
export function resultTable({ columns }: Fitted, batch: Flagged, ranks?: Int32Array): Table {
  const { table, offset, scores, ps, flags, blamed, reasons, unscored } = batch;
  const names = textData([...columns.map(({ name }) => name), ""]);
  const named = { piece: new Int32Array(blamed.length), index: new Uint32Array(blamed) };
  for (const row of unscored) named.index[row] = columns.length;
  const bits = bitmapOf(flags.length, (row) => flags[row] === 1);
  return prependColumns(table, {
    source_row: makeVector(new Int32Array(table.numRows).map((_, row) => offset + row + 1)),
    ...ranks && { anomaly_rank: makeVector(ranks) },
    anomaly_score: makeVector(scores),
    anomaly_p: makeVector(ps),
    anomaly_flag: new Vector([makeData({ type: new Bool(), length: flags.length, data: bits })]),
    anomaly_column: new Vector([gather(names.type, [names], named)]),
    anomaly_reason: new Vector([reasons]),
  });
}

/** Groups the wrong cells of `table` into problems, under the names that it has for its columns. */
export function problemsOf(
  { rules }: Fitted,
  table: Table,
  wrong: readonly WrongCell[],
): Problem[] {
  const own = new RuleTable(table, rules.specs);
  return groupProblems(wrong, (name) => own.ownName(name));
}
