import { Bool, type Data, makeData, makeVector, type Table, Vector } from "apache-arrow";
import { clearedReason } from "../explain/row_reason.ts";
import { bitmapOf } from "../io/arrow/bits.ts";
import { BytesBuilder } from "../io/arrow/bytes_builder.ts";
import { gather } from "../io/arrow/gather.ts";
import { prependColumns } from "../io/write.ts";
import type { Fitted } from "../model/fitted.ts";
import { pValuesOf, type ScoredPiece } from "./results.ts";
import { UNSCORED } from "./unscored.ts";

function textData(texts: ArrayLike<string>): Data {
  const builder = new BytesBuilder(texts.length);
  for (let i = 0; i < texts.length; i++) builder.addText(texts[i]);
  return builder.finish();
}

/** A piece as output: the result columns, then its own. With `ranks`, it has `anomaly_rank`. */
export function resultTable(fitted: Fitted, piece: ScoredPiece, ranks?: Int32Array): Table {
  const { table, offset, results: { scores, flags, blamed, reasons } } = piece;
  const columns = fitted.columns.map(({ name }) => name);
  const names = textData([...columns, ""]);
  const index = new Uint32Array(blamed).map((at, row) =>
    scores[row] === UNSCORED ? columns.length : at
  );
  const named = { piece: new Int32Array(blamed.length), index };
  const cleared = columns.map(clearedReason);
  const sentences = textData(reasons.map((reason, row) => reason ?? cleared[blamed[row]]));
  const bits = bitmapOf(flags.length, (row) => flags[row] === 1);
  return prependColumns(table, {
    source_row: makeVector(new Int32Array(table.numRows).map((_, row) => offset + row + 1)),
    ...ranks && { anomaly_rank: makeVector(ranks) },
    anomaly_score: makeVector(scores),
    anomaly_p: makeVector(pValuesOf(fitted, scores)),
    anomaly_flag: new Vector([makeData({ type: new Bool(), length: flags.length, data: bits })]),
    anomaly_column: new Vector([gather(names.type, [names], named)]),
    anomaly_reason: new Vector([sentences]),
  });
}
