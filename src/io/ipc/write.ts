import {
  AsyncByteQueue,
  RecordBatchFileWriter,
  RecordBatchStreamWriter,
  type Table,
  util,
} from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { columnsOf, tableOf, traitsOf, withTraits } from "../arrow/columns.ts";
import { joinBytes } from "../files/source.ts";
import { writersMetadata } from "../reading.ts";

/** The bytes of Arrow IPC, in its file or its stream format, as the chunks come. */
export async function* ipcBytes(
  chunks: AsyncIterable<Table>,
  format: "file" | "stream",
): AsyncIterable<Uint8Array> {
  const writer = format === "file" ? new RecordBatchFileWriter() : new RecordBatchStreamWriter();
  const written: Uint8Array[] = [];
  const sink = new AsyncByteQueue();
  sink.write = (bytes) => void written.push(bytes as Uint8Array);
  let first: Table | undefined;
  for await (const chunk of chunks) {
    const table = withoutReading(chunk);
    if (first === undefined) writer.reset(sink, (first = table).schema);
    checkSameTypes(first, table);
    for (const batch of table.batches) writer.write(batch);
    yield joinBytes(written.splice(0));
  }
  writer.finish();
  yield joinBytes(written);
}

/** Drops what was learnt about the input file, which says nothing about the output. */
function withoutReading(table: Table): Table {
  return tableOf(
    columnsOf(table).map(({ field, pieces }) => ({
      field: traitsOf(field).notation || traitsOf(field).storedAsTicks
        ? withTraits(field, { notation: undefined, storedAsTicks: undefined })
        : field,
      pieces,
    })),
    writersMetadata(table),
  );
}

function checkSameTypes(first: Table, next: Table): void {
  first.schema.fields.forEach(({ name, type }, i) => {
    const other = next.schema.fields[i].type;
    if (util.compareTypes(type, other)) return;
    throw new OddrowError(
      `Column "${name}" is ${type} in one input and ${other} in another, which Arrow output ` +
        "cannot hold. Write Parquet or CSV instead.",
    );
  });
}
