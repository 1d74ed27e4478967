import { DataType, Dictionary, type Field, type Table } from "apache-arrow";
import { plainType } from "../arrow/plain_type.ts";
import { replaceAtomically } from "../files/atomic.ts";
import { quoteSome } from "../names.ts";
import { declaredFields, declareFields } from "./arrow_schema.ts";
import { Footer } from "./footer.ts";
import { writeParquet } from "./write.ts";

/** Where pandas records its index and its own types, such as integers with gaps. */
const PANDAS_KEY = "pandas";

/** Writes the fixed table of the Parquet file or folder at `input`, with what its footer declared. */
export async function writeParquetCopy(
  output: string,
  table: Table,
  input: string,
  onNote?: (note: string) => void,
): Promise<void> {
  const original = (await Deno.stat(input)).isFile ? await Footer.read(input) : undefined;
  await replaceAtomically(output, async (draft) => {
    await writeParquet(draft, ReadableStream.from([table]), output);
    // An index that was only described has become a column, so the description no longer holds.
    if (original?.names.length !== table.numCols) return;
    const footer = await Footer.read(draft);
    const pandas = original.metadata(PANDAS_KEY);
    if (pandas !== undefined) footer.addMetadata(PANDAS_KEY, pandas);
    declareTextTypes(footer, table.schema.fields, declaredFields(original) ?? [], onNote);
    await footer.write(draft);
  });
}

/** Categories and large strings are plain text in Parquet. Only the footer tells them apart. */
function declareTextTypes(
  footer: Footer,
  written: readonly Field[],
  declared: readonly Field[],
  onNote?: (note: string) => void,
): void {
  const special = declared.filter(({ type }) =>
    !DataType.isUtf8(type) && DataType.isUtf8(plainType(type))
  );
  if (special.length === 0) return;
  // A reader takes the order of categories from the file's pages, where it is now that of the rows.
  const types = new Map(special.map(({ name, type }) => [
    name,
    DataType.isDictionary(type) ? new Dictionary(type.dictionary, type.indices) : type,
  ]));
  declareFields(footer, written.map((field) => field.clone({ type: types.get(field.name) })));
  const ordered = special.filter(({ type }) => DataType.isDictionary(type) && type.isOrdered);
  if (ordered.length === 0) return;
  onNote?.(
    `These categories lose their order in the copy: ${quoteSome(ordered.map(({ name }) => name))}.`,
  );
}
