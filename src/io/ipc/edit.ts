import type { Table } from "apache-arrow";
import { columnsOf } from "../arrow/columns.ts";
import { editTable } from "../arrow/edit.ts";
import { metadataNotes } from "../arrow/metadata_notes.ts";
import { PANDAS_KEY, rangeIndexOf, withStoredIndex } from "../arrow/pandas.ts";
import type { Edits } from "../edit/edits.ts";
import type { Blocks } from "../files/source.ts";
import { columnNames } from "../names.ts";
import { ipcBytes } from "./write.ts";

/**
 * An Arrow file with `edits` made to `table`, whose flat columns have `names`. Without some of its
 * rows, a range index is no range, so its keys are stored in a new column, `index`.
 */
export function editedIpc(
  table: Table,
  names: readonly string[],
  edits: Edits,
  onNote?: (note: string) => void,
): { blocks: Blocks; index?: string } {
  const { numRows, batches, schema: { metadata } } = table;
  const range = edits.dropped.size > 0 && rangeIndexOf(metadata.get(PANDAS_KEY), numRows);
  const whole = !range ? table : withStoredIndex(
    columnsOf(table),
    { field: range.field, pieces: batches.map(({ numRows }) => range.next(numRows)) },
    metadata,
  );
  const edited = editTable(whole, names, edits);
  metadataNotes(metadata, numRows, edited.numRows).forEach((note) => onNote?.(note));
  return {
    blocks: ipcBytes(ReadableStream.from([edited]), "file"),
    index: range ? columnNames(whole).at(-1) : undefined,
  };
}
