import type { Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";
import { isNested } from "../arrow/texts.ts";
import { Decoder } from "../files/decoder.ts";
import { PAUSE } from "../files/pauses.ts";
import { openSource, type Peeked } from "../files/source.ts";
import { LineWarning } from "../files/warnings.ts";
import { CHUNK_BYTES, chunkRows, MAX_ROW_BYTES, rowTooLong } from "../limits.ts";
import type { ReadOptions } from "../options.ts";
import { type Reading, readingMetadata } from "../reading.ts";
import { RecordSurvey } from "./records.ts";
import { RecordSplitter } from "./splitter.ts";

/** About how many times more memory a cell takes in an object than in Arrow. */
const OBJECT_OVERHEAD = 4;

const ONE_OBJECT = "The file holds one JSON object, which is read as one row. If the rows lie " +
  'inside it, write an object for each (in pandas, orient="records").';

/**
 * Reads JSON Lines, or one JSON array of objects, in chunks. The file is read twice, since a key
 * or a type may first appear on its last line.
 */
export async function* readJson(path: string, options: ReadOptions): AsyncIterable<Table> {
  const survey = new RecordSurvey();
  let rows = 0;
  for await (const { records } of parseFile(path, options)) {
    for (const record of records) survey.add(record);
    rows += records.length;
  }
  const { fields } = survey.table([]).schema;
  const wrapped = rows === 1 &&
    fields.some((field) => isNested(field) || field.name.endsWith(".0"));
  yield* inChunks(parseFile(path, options), survey, wrapped ? [ONE_OBJECT] : []);
}

/** Reads JSON from a pipe in one pass. A chunk has the keys and the types that have come so far. */
export function readLiveJson(source: Peeked, options: ReadOptions): AsyncIterable<Table> {
  const survey = new RecordSurvey();
  async function* surveyed(): AsyncIterable<Parsed> {
    for await (const parsed of parseBlocks(source, options)) {
      for (const record of parsed.records) survey.add(record);
      yield parsed;
    }
  }
  return inChunks(surveyed(), survey);
}

/** The records of one block, and what is known of the file so far. */
interface Parsed {
  readonly records: unknown[];
  readonly size: number;
  readonly paused: boolean;
  readonly encoding: string;
  readonly notes: string[];
}

async function* inChunks(
  blocks: AsyncIterable<Parsed>,
  survey: RecordSurvey,
  further: readonly string[] = [],
): AsyncIterable<Table> {
  let pending: unknown[] = [];
  let bytes = 0;
  let reading: Reading = { format: "json", notes: [] };
  for await (const { records, size, paused, encoding, notes } of blocks) {
    reading = { format: "json", encoding, notes: [...notes, ...further] };
    const full = pending.length >= chunkRows(survey.keys * OBJECT_OVERHEAD) || bytes > CHUNK_BYTES;
    if (paused ? pending.length > 0 : full && records.length > 0) {
      yield survey.table(pending, readingMetadata({ ...reading, partial: true }));
      [pending, bytes] = [[], 0];
    }
    pending = pending.concat(records);
    bytes += size;
  }
  yield survey.table(pending, readingMetadata(reading));
}

async function* parseFile(path: string, options: ReadOptions): AsyncIterable<Parsed> {
  using source = await openSource(path);
  yield* parseBlocks(source, options);
}

async function* parseBlocks(
  source: Peeked,
  { encoding, signal }: ReadOptions,
): AsyncIterable<Parsed> {
  const decoder = new Decoder(source.head, encoding);
  const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
  const splitter = new RecordSplitter();
  const repeated = new LineWarning("with a key that comes twice", "the last value is used");
  for await (const block of decoder.decode(source.blocks)) {
    signal?.throwIfAborted();
    const records = splitter.split(utf8.decode(block)).map(({ text, line, keys }) => {
      const record = parse(text, line);
      if (Object.keys(record ?? {}).length !== keys) repeated.add(line);
      return record;
    });
    if (splitter.rest.text.length > MAX_ROW_BYTES) throw rowTooLong(splitter.rest.line);
    const notes = [...decoder.notes, ...splitter.remarks.notes, ...repeated.notes];
    yield {
      records,
      size: block.length,
      paused: block === PAUSE,
      encoding: decoder.encoding,
      notes,
    };
  }
  if (splitter.rest.text !== "") throw notAnObject(splitter.rest.line);
  if (splitter.openArrays > 0) throw new Error("its array of rows is not closed");
}

/** A string, or what JSON lacks but Python and people write: `NaN`, `Infinity` and a last comma. */
const STRING_OR_EXTENSION = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|Infinity|,(?=\s*[}\]])/g;
const STANDARD_FORMS = new Map([["NaN", "null"], ["Infinity", "1e999"], [",", ""]]);

function parse(text: string, line: number): unknown {
  const reviver = /\d{16}/.test(text) ? keepLargeIntegers : undefined;
  try {
    const standard = /NaN|Infinity|,\s*[}\]]/.test(text)
      ? text.replace(STRING_OR_EXTENSION, (token) => STANDARD_FORMS.get(token) ?? token)
      : text;
    return JSON.parse(standard, reviver);
  } catch {
    throw notAnObject(line);
  }
}

function keepLargeIntegers(_: string, value: unknown, context?: { source?: string }): unknown {
  const rounded = typeof value === "number" && !Number.isSafeInteger(value);
  return rounded && /^-?\d+$/.test(context?.source ?? "") ? BigInt(context!.source!) : value;
}

function notAnObject(line: number): OddrowError {
  return new OddrowError(
    `Line ${formatNumber(line)} does not hold a whole, valid JSON object. Repair or remove it.`,
  );
}
