/**
 * Reads the files of a folder or a pattern as one table.
 *
 * @module
 */
import { basename, join, relative } from "node:path";
import { type Data, Field, type Table, Utf8 } from "apache-arrow";
import { OddrowError } from "../errors.ts";
import { counted } from "../text/numbers.ts";
import { type ArrowColumn, columnsOf, tableOf, withTraits } from "./arrow/columns.ts";
import { gather } from "./arrow/gather.ts";
import { dataOf } from "./database/cells.ts";
import { EmptyInput, fileFailure } from "./files/failures.ts";
import { baseOf, checkMatches, filesOf, NOT_A_PART } from "./location.ts";
import { quoteSome } from "./names.ts";
import { partitionsOf, partsIn } from "./parquet/parts.ts";
import { type Reading, readingMetadata, readingOf } from "./reading.ts";

/** The files of one table. */
export interface Files {
  /** The folder that they are named from. Any `key=value` folders below it become columns. */
  readonly root: string;
  readonly paths: readonly string[];
  /** Files beside them that are not read, by name. */
  readonly others?: readonly string[];
}

/** Opens one file, and gives its chunks. */
type Open = (path: string) => Promise<Disposable & { readonly chunks: AsyncIterable<Table> }>;

/** A file, and what its first chunk shows. */
interface Part {
  readonly path: string;
  readonly name: string;
  readonly fields: readonly Field[];
  readonly reading: Reading;
}

const CSV_NAME = /\.(csv|tsv|tab)(\.gz)?$/i;

/** The CSV files under a folder, unless it has none or is a table of Parquet parts. */
export async function csvFilesIn(root: string): Promise<Files | undefined> {
  const { parts, others } = await partsIn(root);
  const listed = others.filter((name) => !NOT_A_PART.test(basename(name)));
  const paths = listed.filter((name) => CSV_NAME.test(name)).map((name) => join(root, name));
  if (parts.length > 0 || paths.length === 0) return undefined;
  return { root, paths, others: listed.filter((name) => !CSV_NAME.test(name)) };
}

/** The files that match a pattern. */
export function filesMatching(pattern: string): Files {
  checkMatches(pattern);
  return { root: baseOf(pattern), paths: filesOf(pattern) };
}

/** Reads files one after another. Each has its own header, and columns are matched by name. */
export async function* readFiles(files: Files, open: Open): AsyncIterable<Table> {
  async function* chunksOf(path: string): AsyncIterable<Table> {
    try {
      using input = await open(path);
      yield* input.chunks;
    } catch (error) {
      const { message } = fileFailure("read", relative(files.root, path), error);
      throw new OddrowError(message.replace("Cannot read", "In"), { cause: error });
    }
  }
  const parts: Part[] = [];
  const skipped = [...files.others ?? []];
  for (const path of files.paths) {
    const name = relative(files.root, path);
    if ((await Deno.stat(path)).size === 0) {
      skipped.push(name);
      continue;
    }
    for await (const chunk of chunksOf(path)) {
      parts.push({ path, name, fields: chunk.schema.fields, reading: readingOf(chunk) });
      break;
    }
  }
  if (parts.length === 0) throw new EmptyInput("Every file is empty.");
  const fields = commonFields(parts);
  const partitions = partitionsOf(files.root, parts.map(({ path }) => path))
    .filter(({ name }) => !fields.some((field) => field.name === name));
  const notes = notesOn(parts, fields, skipped);

  const counts = parts.map(({ name }) => ({ name, rows: 0 }));
  let cutShort: boolean | undefined;
  for (const [p, { path, name }] of parts.entries()) {
    for await (const chunk of chunksOf(path)) {
      const { partial, notes: own, cutShort: isCut } = readingOf(chunk);
      cutShort ||= isCut;
      if (!partial) notes.push(...own.map((note) => `${name}: ${note}`));
      counts[p].rows += chunk.numRows;
      const columns = [
        ...alignedColumns(chunk, fields),
        ...partitions.map(({ name, values }) => constantColumn(chunk, name, values[p])),
      ];
      // Each file's last chunk is not partial, so that totals below its rows are found.
      const isLast = p === parts.length - 1 && !partial;
      const whole = isLast ? { notes, files: counts } : { notes: [], files: [] };
      yield tableOf(columns, readingMetadata({ ...parts[0].reading, partial, cutShort, ...whole }));
    }
  }
}

/** The columns of all the files. Refuses files that are not parts of one table. */
function commonFields(parts: readonly Part[]): Field[] {
  const [first] = parts;
  const all = new Map<string, Field>();
  for (const { name, fields, reading } of parts) {
    const differ = (how: string): OddrowError =>
      new OddrowError(`The files "${first.name}" and "${name}" ${how}. Read them one by one.`);
    if (reading.format !== first.reading.format) throw differ("have different formats");
    // Files that separate cells differently tend to write numbers and dates differently too.
    if (reading.delimiter !== first.reading.delimiter) throw differ("have different delimiters");
    const shared = fields.filter((field) => first.fields.some(({ name }) => name === field.name));
    if (2 * shared.length <= Math.max(fields.length, first.fields.length)) {
      throw differ("do not have most of their columns in common");
    }
    for (const field of fields) {
      if (`${all.getOrInsert(field.name, field).type}` === `${field.type}`) continue;
      throw differ(`have different types for "${field.name}"`);
    }
  }
  return [...all.values()];
}

function notesOn(parts: readonly Part[], fields: readonly Field[], skipped: string[]): string[] {
  const names = parts.map(({ name }) => name);
  const lacking = fields.flatMap(({ name }) => {
    const without = parts.filter(({ fields }) => !fields.some((field) => field.name === name));
    return without.length === 0
      ? []
      : `Column "${name}" counts as missing in the files that lack it: ${
        quoteSome(without.map(({ name }) => name))
      }.`;
  });
  return [
    `Read ${counted(names.length, "file")} as one table: ${quoteSome(names)}.`,
    ...skipped.length === 0 ? [] : [`Skipped what is empty or not CSV: ${quoteSome(skipped)}.`],
    ...lacking,
  ];
}

/** The chunk's columns in the order of `fields`, with nulls for those that it lacks. */
function alignedColumns(chunk: Table, fields: readonly Field[]): ArrowColumn[] {
  const own = new Map(columnsOf(chunk).map(({ field, pieces }) => [field.name, pieces]));
  return fields.map((field) => ({
    field,
    pieces: own.get(field.name) ??
      chunk.batches.map(({ numRows }) => nulls(field, numRows)),
  }));
}

function nulls({ type }: Field, rows: number): Data {
  return gather(type, [], { piece: new Int32Array(rows).fill(-1), index: new Uint32Array(rows) });
}

function constantColumn(chunk: Table, name: string, value: string | null): ArrowColumn {
  const field = withTraits(new Field(name, new Utf8(), true), { untyped: true });
  const pieces = chunk.batches.map(({ numRows }) => dataOf(field.type, Array(numRows).fill(value)));
  return { field, pieces };
}
