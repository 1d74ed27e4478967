/**
 * A table's columns as the search for duplicates reads them: hashed, and never parsed.
 *
 * @module
 */
import type { ArrowColumn } from "../../io/arrow/columns.ts";
import { columnTexts } from "../../io/arrow/texts.ts";
import { missingLabelTest } from "../../schema/labels.ts";
import type { ProfiledSpec } from "../../schema/spec.ts";
import { tally } from "../../schema/vocabulary.ts";
import { spacedPlaces } from "../../stats/spacing.ts";
import { sum } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import { cellHashes } from "./hashes.ts";

/** The rows in which a column's values are counted, and those whose texts are read. */
const SAMPLE = { counted: 10_000, read: 1000 };

/** One column. Its statistics are worked out when first asked for. */
export class Field {
  readonly name: string;
  /** A cell as it was written. */
  readonly written: (row: number) => string | null;
  readonly #isMissing: (text: string) => boolean;
  #counts?: Map<number, number>;
  #examples?: string[];

  /** `hashes` are those of the first rows of the table, or of all. */
  constructor(
    readonly spec: ProfiledSpec,
    readonly column: ArrowColumn,
    readonly rows: number,
    readonly hashes: Uint32Array,
  ) {
    this.name = spec.name;
    this.written = columnTexts(column);
    this.#isMissing = missingLabelTest(spec.format);
  }

  /** A cell's trimmed text, which is empty for a gap. */
  text(row: number): string {
    const text = this.written(row)?.trim() ?? "";
    return this.#isMissing(text) ? "" : text;
  }

  /** Some of its cells, without the gaps. */
  get examples(): readonly string[] {
    return this.#examples ??= spacedPlaces(this.rows, SAMPLE.read).map((row) => this.text(row))
      .filter(Boolean);
  }

  /** The share of its cells that match a pattern. */
  shareOf(pattern: RegExp): number {
    return this.examples.filter((text) => pattern.test(text)).length / this.examples.length;
  }

  get #sampled(): number {
    return Math.min(this.hashes.length, SAMPLE.counted);
  }

  /** By hash, its rows in a sample. */
  get counts(): ReadonlyMap<number, number> {
    if (this.#counts !== undefined) return this.#counts;
    this.#counts = new Map();
    for (const row of spacedPlaces(this.hashes.length, SAMPLE.counted)) {
      tally(this.#counts, this.hashes[row]);
    }
    return this.#counts;
  }

  /** The chance that another row has this row's value, counting at least one that does. */
  frequencyAt(row: number): number {
    const others = (this.counts.get(this.hashes[row]) ?? 0) - 1;
    return Math.max(others / this.#sampled, 1 / this.rows);
  }

  /** The chance that two rows agree in it. */
  get agreement(): number {
    const pairs = sum([...this.counts.values()].map((count) => count * (count - 1)));
    return (pairs + 1) / (this.#sampled * (this.#sampled - 1) + 2);
  }
}

/** The most cells whose hashes are kept, at four bytes each. */
const KEPT_CELLS = 25_000_000;

/** A table's fields, and a hash of each whole row, which is the sum of its cells'. */
export function* readFields(
  columns: readonly (readonly [ProfiledSpec, ArrowColumn])[],
  rows: number,
): Work<{ fields: Field[]; rowHashes: Uint32Array }> {
  const [fields, rowHashes] = [[] as Field[], new Uint32Array(rows)];
  const kept = Math.floor(KEPT_CELLS / columns.length);
  for (const [spec, column] of columns) {
    const hashes = yield* hashesOf(spec, column);
    for (let row = 0; row < rows; row++) rowHashes[row] += hashes[row];
    fields.push(new Field(spec, column, rows, rows <= kept ? hashes : hashes.slice(0, kept)));
    yield;
  }
  return { fields, rowHashes };
}

function hashesOf({ kind }: ProfiledSpec, column: ArrowColumn): Work<Uint32Array> {
  return cellHashes(column, kind === "label");
}

/** The hashes of all a field's rows, even if they were not kept. */
export function* allHashes({ spec, column, rows, hashes }: Field): Work<Uint32Array> {
  return hashes.length === rows ? hashes : yield* hashesOf(spec, column);
}
