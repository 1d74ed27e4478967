import { Field, type Table, Utf8 } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { BytesBuilder } from "../arrow/bytes_builder.ts";
import { tableOf, withTraits } from "../arrow/columns.ts";
import { Decoder } from "../files/decoder.ts";
import { PAUSE } from "../files/pauses.ts";
import { peek, type Peeked, SNIFFED_BYTES } from "../files/source.ts";
import { LineWarning } from "../files/warnings.ts";
import { CHUNK_BYTES, chunkRows } from "../limits.ts";
import { isRemark } from "../non_data/words.ts";
import type { ReadOptions } from "../options.ts";
import { readingMetadata } from "../reading.ts";
import { guessLayout, type Layout, showsLayout } from "./layout.ts";
import { Scanner } from "./scanner.ts";

/** The control characters that text may have: a few, and a share of its bytes. */
const CONTROLS = { count: 4, share: 0.02 };

/** Reads delimited text in chunks of untyped text columns; an empty cell is a null. */
export async function* readCsv(source: Peeked, options: ReadOptions): AsyncIterable<Table> {
  const decoder = new Decoder(source.head, options.encoding);
  const text = await peek(decoder.decode(source.blocks), (head) => showsLayout(head, options));
  refuseBinary(text.head);
  const layout = guessLayout(text, options);
  const scanner = new Scanner(layout);
  const rows = new RowCollector(layout, text.complete ? text.head.length : Infinity);

  let cutShort: true | undefined;
  const chunk = (partial?: true): Table => {
    const { delimiter, header } = layout;
    const { encoding } = decoder;
    const notes = [...decoder.notes, ...layout.notes, ...rows.notes];
    return rows.finish(
      readingMetadata({ format: "csv", encoding, delimiter, header, cutShort, partial, notes }),
    );
  };
  function* drain(): Iterable<Table> {
    while (scanner.next()) {
      if (scanner.line < layout.firstLine || rows.skipBlank(scanner)) continue;
      if (rows.full) yield chunk(true);
      rows.add(scanner);
      const isOpen = scanner.unterminated || scanner.misquoted;
      cutShort = isOpen && scanner.width < layout.names.length || undefined;
    }
  }
  for await (const block of text.blocks) {
    options.signal?.throwIfAborted();
    scanner.feed(block);
    yield* drain();
    if (block === PAUSE && !rows.empty) yield chunk(true);
  }
  scanner.end();
  yield* drain();
  yield chunk();
}

/** Whether a record is no row. In a table of one column, `""` is a row with a missing cell. */
export function isBlank(record: Scanner, columns: number): boolean {
  if (record.filledWidth > 0) return false;
  const quoted = record.bytes[record.ends[0]] === '"'.charCodeAt(0);
  return !(quoted && record.width === 1 && columns === 1);
}

function refuseBinary(head: Uint8Array): void {
  const start = head.subarray(0, SNIFFED_BYTES);
  const controls = start.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  if (controls <= CONTROLS.count + CONTROLS.share * start.length) return;
  throw new OddrowError(
    "The file is not text, Parquet or Arrow. Export it as CSV or, if it is text, give its --encoding.",
  );
}

/** Sorts the cells of records into columns, and keeps track of the records that do not fit. */
class RowCollector {
  readonly #layout: Layout;
  readonly #builders: BytesBuilder[];
  readonly #capacity: number;
  #rows = 0;
  #bytes = 0;
  readonly #short = new LineWarning("with too few cells", "the rest count as missing");
  readonly #long = new LineWarning(
    "with too many cells",
    "the extra ones are kept in the last column",
  );
  readonly #misquoted = new LineWarning("with a quote that does not add up", "it is kept as text");
  readonly #joined = new LineWarning(
    "with a quoted cell whose lines look like rows",
    "if a stray quote has joined those rows, remove it",
  );
  readonly #empty = new LineWarning("with every cell empty", "skipped");

  constructor(layout: Layout, mostRows: number) {
    this.#layout = layout;
    this.#capacity = Math.min(chunkRows(layout.names.length), mostRows);
    this.#builders = layout.names.map(() => new BytesBuilder(this.#capacity));
  }

  get empty(): boolean {
    return this.#rows === 0;
  }

  get full(): boolean {
    return this.#rows === this.#capacity || this.#bytes > CHUNK_BYTES;
  }

  get notes(): string[] {
    return [this.#short, this.#long, this.#misquoted, this.#joined, this.#empty].flatMap((
      { notes },
    ) => notes);
  }

  /** Whether the record is blank, and so no row. */
  skipBlank(record: Scanner): boolean {
    const blank = isBlank(record, this.#builders.length);
    if (blank && record.width > 1) this.#empty.add(record.line);
    return blank;
  }

  add(record: Scanner): void {
    const { bytes, starts, ends, escaped, width, line } = record;
    const builders = this.#builders;
    const overflows = width > builders.length && record.filledWidth > builders.length;
    const regular = builders.length - Number(overflows);
    for (let cell = 0; cell < regular; cell++) {
      if (cell >= width || starts[cell] === ends[cell]) builders[cell].addNull();
      else if (escaped[cell]) builders[cell].addText(record.text(cell));
      else builders[cell].add(bytes, starts[cell], ends[cell]);
    }
    if (overflows) {
      const rest = Array.from({ length: width - regular }, (_, i) => record.text(regular + i));
      builders[regular].addText(rest.join(this.#layout.delimiter));
      this.#long.add(line);
    }
    if (width < builders.length && !(width === 1 && isRemark(record.text(0).trim()))) {
      this.#short.add(line);
    }
    if (record.misquoted) this.#misquoted.add(line);
    if (record.lines > 1 && this.#holdsRows(record)) this.#joined.add(line);
    this.#rows++;
    this.#bytes += ends[width - 1] - starts[0];
  }

  /** Two stray quotes make one valid cell of all between them, which has a row's delimiters a line. */
  #holdsRows(record: Scanner): boolean {
    const expected = this.#builders.length - 1;
    return expected > 0 && record.starts.slice(0, record.width).some((_, cell) => {
      const text = record.text(cell);
      const breaks = text.split(/\r\n?|\n/).length - 1;
      const delimiters = text.split(this.#layout.delimiter).length - 1;
      // What the record itself lacks or has in excess lies in the cell.
      return breaks > 0 && delimiters + record.width - 1 === (breaks + 1) * expected;
    });
  }

  /** The rows since the last call. */
  finish(metadata: Map<string, string>): Table {
    this.#rows = this.#bytes = 0;
    const columns = this.#layout.names.map((name, i) => ({
      field: withTraits(new Field(name, new Utf8(), true), { untyped: true }),
      pieces: [this.#builders[i].finish()],
    }));
    return tableOf(columns, metadata);
  }
}
