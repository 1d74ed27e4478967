import type { Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";
import { Decoder } from "../io/decoder.ts";
import { openSource } from "../io/source.ts";
import { CHUNK_BYTES, chunkRows, MAX_ROW_BYTES, rowTooLong } from "../limits.ts";
import type { ReadOptions } from "../options.ts";
import { readingMetadata } from "../reading.ts";
import { RecordSurvey } from "./records.ts";
import { RecordSplitter } from "./splitter.ts";

/**
 * Reads JSON Lines, or one JSON array of objects, in chunks. The file is read twice, since a key
 * or a type may first appear on its last line.
 */
export async function* readJson(path: string, options: ReadOptions): AsyncIterable<Table> {
  const survey = new RecordSurvey();
  for await (const { records } of parseFile(path, options)) {
    for (const record of records) survey.add(record);
  }
  const capacity = chunkRows(survey.table([]).numCols * 4);
  let pending: unknown[] = [];
  let bytes = 0;
  let metadata = readingMetadata({ format: "json", notes: [] });
  for await (const { records, size, decoder } of parseFile(path, options)) {
    metadata = readingMetadata({
      format: "json",
      encoding: decoder.encoding,
      notes: decoder.notes,
    });
    if (records.length > 0 && (pending.length >= capacity || bytes > CHUNK_BYTES)) {
      yield survey.table(pending, metadata);
      [pending, bytes] = [[], 0];
    }
    pending = pending.concat(records);
    bytes += size;
  }
  yield survey.table(pending, metadata);
}

async function* parseFile(
  path: string,
  { encoding, signal }: ReadOptions,
): AsyncIterable<{ records: unknown[]; size: number; decoder: Decoder }> {
  using source = await openSource(path);
  const decoder = new Decoder(source.head, encoding);
  const utf8 = new TextDecoder();
  const splitter = new RecordSplitter();
  for await (const block of decoder.decode(source.blocks)) {
    signal?.throwIfAborted();
    const records = splitter.split(utf8.decode(block)).map(({ text, line }) => parse(text, line));
    if (splitter.rest.text.length > MAX_ROW_BYTES) throw rowTooLong(splitter.rest.line);
    yield { records, size: block.length, decoder };
  }
  if (splitter.rest.text !== "") throw notAnObject(splitter.rest.line);
}

/** A string, or one of the words that Python writes for numbers although JSON has none. */
const STRING_OR_NON_FINITE = /"(?:[^"\\]|\\.)*"|NaN|Infinity/g;

function parse(text: string, line: number): unknown {
  const reviver = /\d{16}/.test(text) ? keepLargeIntegers : undefined;
  try {
    const standard = /NaN|Infinity/.test(text)
      ? text.replace(STRING_OR_NON_FINITE, (t) => t[0] === '"' ? t : t === "NaN" ? "null" : "1e999")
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
