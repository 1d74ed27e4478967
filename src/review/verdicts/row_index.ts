import type { Table } from "apache-arrow";
import { rowFingerprints } from "../../io/fingerprint.ts";
import { columnNames } from "../../io/names.ts";
import { cellTexts } from "../../io/rows.ts";
import { findIndex, forEach } from "../../stats/loops.ts";
import { hashText } from "../../stats/random.ts";
import type { Work } from "../../work.ts";
import { canonical, formatCellHashes, parseCellHashes, shortHash } from "./cell_hashes.ts";
import type { RowIdentity } from "./format.ts";

/** In fewer rows, a column may hold one value by chance. */
const LEAST_ROWS_FOR_CONSTANT = 10;

/** How a row compares with what it was. */
export interface Comparison {
  /** The columns that differ. */
  readonly changed: readonly string[];
  /** How many columns were compared. */
  readonly compared: number;
}

/** Describes the rows of one table, and finds rows from such descriptions. */
export class RowIndex {
  readonly rows: number;
  readonly names: readonly string[];
  /** The fingerprint of a row's cells as they are written. */
  readonly fingerprint: (row: number) => string;
  readonly #readers: readonly ((row: number) => string | null)[];
  readonly #nameHashes: readonly string[];
  /** By ID column, the hash of each row's ID. */
  readonly #idHashes = new Map<number, Uint32Array>();
  readonly #byFingerprint = new Map<string, number[]>();
  #varying?: readonly number[];

  /** `version` is the fingerprint of the table's file, or nothing if that is unknown. */
  constructor(table: Table, readonly version = "") {
    this.rows = table.numRows;
    this.names = columnNames(table);
    this.fingerprint = rowFingerprints(table);
    this.#readers = this.names.map((_, column) => cellTexts(table, column));
    this.#nameHashes = this.names.map(shortHash);
  }

  /** The identities of some rows, by row. `id` is the column that names each row. */
  *identify(rows: readonly number[], id?: string): Work<Map<number, RowIdentity>> {
    const column = this.names.indexOf(id!);
    const idOf = (row: number): string => column < 0 ? "" : this.#readers[column](row) ?? "";
    const withId = yield* this.withIds(id, rows.map(idOf));
    const named = new Set(rows.filter((row) => withId(idOf(row)).length === 1));
    const copiesOf = yield* this.copiesOf(rows.filter((row) => !named.has(row)));
    const identities = new Map<number, RowIdentity>();
    yield* forEach(rows.length, 4 * this.names.length, (at) => {
      const row = rows[at];
      const hash = this.fingerprint(row);
      const copies = named.has(row) ? [row] : copiesOf.get(hash)!;
      identities.set(row, {
        hash,
        copy: copies.indexOf(row) + 1,
        copies: copies.length,
        table: this.version,
        id: named.has(row) ? { column: id!, value: idOf(row) } : undefined,
        cells: formatCellHashes(this.#nameHashes.map((name, i) => [name, this.#hash(row, i)])),
      });
    });
    return identities;
  }

  /** Gives the rows that have one of `ids` in the column `name`, however the ID is spelled. */
  *withIds(name: string | undefined, ids: readonly string[]): Work<(id: string) => number[]> {
    const column = this.names.indexOf(name!);
    if (column < 0) return () => [];
    const idOf = (row: number): string => canonical(this.#readers[column](row));
    if (!this.#idHashes.has(column)) {
      const hashes = new Uint32Array(this.rows);
      yield* forEach(this.rows, 4, (row) => hashes[row] = hashText(idOf(row)));
      this.#idHashes.set(column, hashes);
    }
    const found = new Map(ids.map(canonical).filter(Boolean).map((id) => [id, [] as number[]]));
    // As signed integers, which a set holds without allocating.
    const sought = new Set(found.keys().map((id) => hashText(id) | 0));
    const hashes = this.#idHashes.get(column)!;
    yield* forEach(this.rows, 1 / 4, (row) => {
      if (sought.has(hashes[row] | 0)) found.get(idOf(row))?.push(row);
    });
    return (id) => found.get(canonical(id)) ?? [];
  }

  /** By fingerprint, all the rows that are the same in every cell as one of `rows`. */
  *copiesOf(rows: readonly number[]): Work<ReadonlyMap<string, readonly number[]>> {
    const texts = this.#readers.map((read) => new Set(rows.map((row) => read(row) ?? "")));
    // Most rows differ in their first cells, so this test is far quicker than a fingerprint.
    return yield* this.withFingerprints(
      rows.map(this.fingerprint),
      (row) => this.#readers.every((read, column) => texts[column].has(read(row) ?? "")),
    );
  }

  /** By fingerprint, the rows that have it. Only rows that pass `mayMatch` are looked at. */
  *withFingerprints(
    hashes: readonly string[],
    mayMatch?: (row: number) => boolean,
  ): Work<ReadonlyMap<string, readonly number[]>> {
    const known = this.#byFingerprint;
    const fresh = new Map(
      hashes.filter((hash) => !known.has(hash)).map((h) => [h, [] as number[]]),
    );
    if (fresh.size === 0) return known;
    yield* forEach(this.rows, mayMatch ? 2 : 4 * this.names.length, (row) => {
      if (mayMatch?.(row) ?? true) fresh.get(this.fingerprint(row))?.push(row);
    });
    fresh.forEach((rows, hash) => known.set(hash, rows));
    return known;
  }

  /**
   * By stored cell hashes, the rows that hold the same values, however those are spelled and
   * whatever columns have been added. If a column has gone, no row can be said to be the same.
   */
  *withCells(stored: readonly string[]): Work<Map<string, readonly number[]>> {
    const [varying, present] = [yield* this.#varyingColumns(), new Set(this.#nameHashes)];
    const parsed = [...new Set(stored)].map((text) => ({ text, cells: parseCellHashes(text) }))
      .filter(({ cells }) => cells.keys().every((name) => present.has(name)));
    const found = new Map<string, readonly number[]>();
    for (const group of Map.groupBy(parsed, ({ cells }) => [...cells.keys()].join()).values()) {
      const columns = varying.filter((column) =>
        group[0].cells.get(this.#nameHashes[column])?.length === 1
      );
      if (columns.length === 0) continue;
      const keys = group.map(({ cells }) => columns.map((i) => cells.get(this.#nameHashes[i])![0]));
      const hashes = columns.map((_, at) => new Set(keys.map((key) => key[at])));
      const rows = new Map(keys.map((key) => [key.join(), [] as number[]]));
      yield* forEach(this.rows, 8, (row) => {
        if (!columns.every((column, at) => hashes[at].has(this.#hash(row, column)))) return;
        rows.get(columns.map((column) => this.#hash(row, column)).join())?.push(row);
      });
      group.forEach(({ text }, at) => found.set(text, rows.get(keys[at].join())!));
    }
    return found;
  }

  /** Gives the way to compare a row with its stored cell hashes, in the columns that both have. */
  *comparer(): Work<(row: number, stored: string) => Comparison> {
    const varying = yield* this.#varyingColumns();
    return (row, stored) => {
      const cells = parseCellHashes(stored);
      const shared = varying.filter((column) => cells.has(this.#nameHashes[column]));
      const changed = shared.filter((column) =>
        !cells.get(this.#nameHashes[column])!.includes(this.#hash(row, column))
      );
      return { changed: changed.map((column) => this.names[column]), compared: shared.length };
    };
  }

  #hash(row: number, column: number): string {
    return shortHash(canonical(this.#readers[column](row)));
  }

  /** A column with one value throughout, such as the time of the export, says nothing of a row. */
  *#varyingColumns(): Work<readonly number[]> {
    if (this.#varying !== undefined) return this.#varying;
    const varying: number[] = [];
    for (const [column, read] of this.#readers.entries()) {
      const isVarying = this.rows < LEAST_ROWS_FOR_CONSTANT ||
        (yield* findIndex(this.rows, 2, (row) => read(row) !== read(0))) >= 0;
      if (isVarying) varying.push(column);
    }
    return this.#varying = varying;
  }
}
