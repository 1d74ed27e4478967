import type { Table } from "apache-arrow";
import { printableJson } from "../../text/terminal.ts";
import { narrow } from "../arrow/narrow.ts";
import { jsonReader } from "../arrow/texts.ts";

/** Each row as the text of one JSON object. Untyped text becomes numbers where nothing is lost. */
export function* jsonObjects(table: Table): Iterable<string> {
  const { schema: { fields }, batches } = narrow(table);
  const keys = fields.map(({ name }, i) => `${i > 0 ? "," : ""}${JSON.stringify(name)}:`);
  for (const { data, numRows } of batches) {
    const readers = fields.map((field, i) => jsonReader(field, data.children[i]));
    for (let row = 0; row < numRows; row++) {
      let members = "";
      for (let i = 0; i < readers.length; i++) members += keys[i] + readers[i](row);
      yield `{${printableJson(members)}}`;
    }
  }
}
