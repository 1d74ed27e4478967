/**
 * The `row_identity` of a problems file, by which `fix` knows a line's row. It leaves out the row's
 * wrong cells, so it still fits once some of them are corrected. Problems files store it, so any
 * other way to compute it needs another prefix. docs/fix.md describes its form.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { TableCells } from "../../io/edit/cells.ts";
import type { Problem } from "../../rules/problem.ts";
import { hashText } from "../../stats/random.ts";
import { finish } from "../../work.ts";
import { canonical, shortHash } from "../verdicts/cell_hashes.ts";
import { RowIndex } from "../verdicts/row_index.ts";

/** The parts of a `row_identity`. */
export interface Identity {
  /** The short hash of the names of the table's columns. */
  readonly columns: string;
  /** The short hashes, joined, of the names of the columns that `digest` leaves out. */
  readonly omitted: string;
  /** How many rows were the same in every cell, if the whole row has a problem; otherwise 1. */
  readonly copies: number;
  /** The hash of the row's other cells. */
  readonly digest: number;
}

const FORM = /^v1:([\w-]{3})((?:[\w-]{3})*):([1-9]\d*):([\da-f]{13})$/;
/** A digest has 52 bits, so that the sum of two is exact in a double. */
const MODULUS = 2 ** 52;

/** The parts of `text`, or undefined if it is no identity that this release writes. */
export function parseIdentity(text: string): Identity | undefined {
  const [, columns, omitted, copies, digest] = FORM.exec(text) ?? [];
  if (digest === undefined) return undefined;
  return { columns, omitted, copies: Number(copies), digest: parseInt(digest, 16) };
}

function formatIdentity({ columns, omitted, copies, digest }: Identity): string {
  return `v1:${columns}${omitted}:${copies}:${digest.toString(16).padStart(13, "0")}`;
}

/** Hashes the rows of one table, whatever the order of its columns and the spelling of its values. */
export class RowHasher {
  /** What an identity has as its `columns`, if it was made for a table with these. */
  readonly columns: string;
  readonly #cells: TableCells;
  readonly #nameHashes: readonly string[];
  readonly #seeds: readonly number[];
  /** By what is omitted, the columns that count. */
  readonly #kept = new Map<string, readonly number[]>();

  constructor(cells: TableCells) {
    this.columns = shortHash(JSON.stringify(cells.names.toSorted()));
    this.#cells = cells;
    this.#nameHashes = cells.names.map(shortHash);
    this.#seeds = cells.names.map((name) => hashText(name));
  }

  /** The hash of each cell of a row, with its column's name. A missing value has 0. */
  cellHashes(row: number): number[] {
    return this.#seeds.map((seed, column) => {
      const text = canonical(this.#cells.text(row, column));
      return text === "" ? 0 : (hashText(text, seed) >>> 12) * 2 ** 32 +
        (hashText(text, ~seed) >>> 0);
    });
  }

  /** A row's digest: the sum of its {@linkcode RowHasher.cellHashes}, but for those `omitted`. */
  digest(cellHashes: readonly number[], omitted: string): number {
    const columns = this.#kept.getOrInsertComputed(omitted, () => {
      const names = new Set(omitted.match(/.../g));
      return this.#nameHashes.flatMap((name, column) => names.has(name) ? [] : column);
    });
    let total = 0;
    for (const column of columns) {
      total += cellHashes[column];
      if (total >= MODULUS) total -= MODULUS;
    }
    return total;
  }
}

/** Gives the rows that are written just as a row is, itself included, for any of `rows`. */
export function copyFinder(
  table: Table,
  rows: readonly number[],
): (row: number) => readonly number[] {
  const index = new RowIndex(table);
  const copies = finish(index.copiesOf(rows));
  return (row) => copies.get(index.fingerprint(row))!;
}

/** `problems` with the `rowIdentity` of each cell. `table` holds their rows, from row `offset` on. */
export function withRowIdentities(
  problems: readonly Problem[],
  table: Table,
  offset = 0,
): Problem[] {
  const wrong = problems.flatMap(({ cells }) => cells);
  if (wrong.length === 0) return [];
  const hasher = new RowHasher(new TableCells(table));
  const whole = new Set(wrong.flatMap(({ row, column }) => column === null ? row - offset : []));
  const copiesOf = copyFinder(table, [...whole]);
  const identities = new Map<number, string>();
  for (const [row, cells] of Map.groupBy(wrong, ({ row }) => row - offset)) {
    const omitted = cells.flatMap(({ column }) => column === null ? [] : shortHash(column))
      .sort().join("");
    const digest = hasher.digest(hasher.cellHashes(row), omitted);
    const copies = whole.has(row) ? copiesOf(row).length : 1;
    identities.set(row, formatIdentity({ columns: hasher.columns, omitted, copies, digest }));
  }
  return problems.map((problem) => ({
    ...problem,
    cells: problem.cells.map((cell) => ({
      ...cell,
      rowIdentity: identities.get(cell.row - offset)!,
    })),
  }));
}
