import type { Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { editTable } from "../arrow/edit.ts";
import { PANDAS_KEY, rangeIndexOf } from "../arrow/pandas.ts";
import type { Edits } from "../edit/edits.ts";
import { quoted } from "../edit/refusals.ts";
import type { Blocks } from "../files/source.ts";
import { ipcBytes } from "./write.ts";

/**
 * An Arrow file with `edits` made to `table`, whose flat columns have `names`.
 *
 * @throws {OddrowError} If dropping rows would lose keys that only pandas' record holds.
 */
export function editedIpc(table: Table, names: readonly string[], edits: Edits): Blocks {
  const index = rangeIndexOf(table.schema.metadata.get(PANDAS_KEY), table.numRows);
  if (index !== undefined && edits.dropped.size > 0) {
    throw new OddrowError(
      `Cannot drop rows: pandas stored the index ${quoted(index.field.name)} as a range, whose ` +
        "keys would be lost. Save the table after reset_index(), or use --rejected blank.",
    );
  }
  return ipcBytes(ReadableStream.from([editTable(table, names, edits)]), "file");
}
