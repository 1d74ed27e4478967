import { Field, Table, Utf8 } from "apache-arrow";
import { BytesBuilder } from "../io/arrow/bytes_builder.ts";
import { columnAt, columnsOf, tableOf } from "../io/arrow/columns.ts";
import { isMatrix } from "../io/matrix.ts";
import { columnNames } from "../io/names.ts";
import { readingOf } from "../io/reading.ts";
import { type TableInput, toTable } from "../io/rows.ts";
import type { Fitted } from "../model/fitted.ts";
import { looseName } from "../schema/find_columns.ts";
import { nearest } from "../text/nearest.ts";

/** Whether a table's rows are objects, in which a key that is left out is a missing cell. */
export function hasKeys(input: TableInput): boolean {
  return Table.isTable(input) ? readingOf(input).format === "json" : !isMatrix(input);
}

/**
 * The table for a model to score. A key that all the rows omit becomes an empty column, if that
 * column had gaps in training and no unknown key may be meant for it. Any other is still refused.
 */
export function tableFor({ encoder, columns }: Fitted, input: TableInput): Table {
  const table = toTable(input);
  if (table.numCols === 0 || !hasKeys(input)) return table;
  const present = new Set(columnNames(table));
  const unknown = [...present.difference(new Set(columns.map(({ name }) => name)))].map(looseName);
  const withGaps = encoder.fields.filter((_, i) => {
    const [code, feature] = [encoder.codes[i], encoder.features[i]];
    // A duration also has a gap where only the date that it counts from does.
    if ("since" in feature) return false;
    return code.kind === "number" ? code.hasMissing : code.levels.includes(null);
  });
  const omitted = [...new Set(withGaps.map(({ name }) => name)).difference(present)]
    .filter((name) => nearest(looseName(name), unknown) === undefined);
  if (omitted.length === 0) return table;

  const pieces = columnAt(table, 0).pieces.map(({ length }) => {
    const builder = new BytesBuilder(length);
    for (let row = 0; row < length; row++) builder.addNull();
    return builder.finish();
  });
  const empty = omitted.map((name) => ({ field: new Field(name, new Utf8(), true), pieces }));
  return toTable(tableOf([...columnsOf(table), ...empty], table.schema.metadata));
}
