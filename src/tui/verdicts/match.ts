import type { Table } from "apache-arrow";
import { rowFingerprints } from "../../io/fingerprint.ts";
import { cellTexts } from "../../io/rows.ts";
import type { Work } from "../../work.ts";
import { forEach } from "../../stats/loops.ts";
import type { Entry, Seal } from "./file.ts";

/** How the entries of a verdict file fared against a table. */
export interface Match {
  /** Every entry. Those that are not set aside are sealed to this table, one to a row. */
  readonly entries: readonly Entry[];
  /** Whether any verdict was given on another version of the table. */
  readonly changed: boolean;
  /** The verdicts whose rows now have other numbers. */
  readonly moved: number;
  /** The verdicts that have just been set aside. */
  readonly unmatched: number;
}

/** Ties verdicts to the rows of one table, and finds those rows again. */
export class Matcher {
  readonly #table: Table;
  readonly #version: string;
  readonly #fingerprint: (row: number) => string;
  /** For each fingerprint that has been sought, the rows that have it. */
  readonly #found = new Map<string, number[]>();

  /** `version` is the fingerprint of the table's file. */
  constructor(table: Table, version: string) {
    this.#table = table;
    this.#version = version;
    this.#fingerprint = rowFingerprints(table);
  }

  /** The seal for a verdict on `row`. */
  *seal(row: number): Work<Seal> {
    const table = this.#table;
    const readers = table.schema.fields.map((_, column) => cellTexts(table, column));
    const cells = readers.map((read) => read(row) ?? "");
    const twins: number[] = [];
    // Most rows differ in their first cell, so this is far quicker than their fingerprints.
    yield* forEach(table.numRows, 2, (other) => {
      if (readers.every((read, column) => (read(other) ?? "") === cells[column])) twins.push(other);
    });
    return this.#sealAmong(twins, row);
  }

  /** Finds each entry's row. Where there is any doubt, the entry is set aside. */
  *match(entries: readonly Entry[]): Work<Match> {
    const doubtful = new Set(entries.filter((entry) => !this.#holds(entry)));
    yield* this.#seek([...doubtful].flatMap((entry) => this.#sought(entry) ?? []));
    const placed = entries.map((entry) => doubtful.has(entry) ? this.#place(entry) : entry);

    // Of two entries for one row, one that was in use wins, and then the later.
    const owners = new Map<number, number>();
    placed.forEach(({ row, aside }, at) => {
      if (!aside && !(entries[at].aside && owners.has(row))) owners.set(row, at);
    });
    const matched = placed.map((entry, at) =>
      entry.aside || owners.get(entry.row) === at ? entry : { ...entries[at], aside: true }
    );
    const count = (test: (now: Entry, before: Entry) => boolean): number =>
      matched.filter((now, at) => now.verdict !== undefined && test(now, entries[at])).length;
    return {
      entries: matched,
      changed: entries.some(({ aside, seal }, at) =>
        aside ? !matched[at].aside : seal && seal.table !== this.#version
      ),
      moved: count((now, before) => now.row !== before.row),
      unmatched: count((now, before) => now.aside && !before.aside),
    };
  }

  #holds({ row, aside, seal }: Entry): boolean {
    return !aside && seal?.table === this.#version && row < this.#table.numRows &&
      seal.row === this.#fingerprint(row);
  }

  /** The fingerprint of an entry's row. One that was written by hand is taken at its word. */
  #sought({ row, aside, seal }: Entry): string | undefined {
    return seal?.row ?? (aside || row >= this.#table.numRows ? undefined : this.#fingerprint(row));
  }

  *#seek(fingerprints: readonly string[]): Work<void> {
    const fresh = new Map<string, number[]>();
    for (const sought of fingerprints) if (!this.#found.has(sought)) fresh.set(sought, []);
    if (fresh.size === 0) return;
    const { numRows, numCols } = this.#table;
    yield* forEach(numRows, numCols, (row) => fresh.get(this.#fingerprint(row))?.push(row));
    fresh.forEach((rows, sought) => this.#found.set(sought, rows));
  }

  #place(entry: Entry): Entry {
    const fingerprint = this.#sought(entry);
    if (fingerprint === undefined) return { ...entry, aside: true };
    const twins = this.#found.get(fingerprint)!;
    const { copy, copies } = entry.seal ?? this.#sealAmong(twins, entry.row);
    const row = twins[copy - 1];
    // Identical rows are told apart by their order, which holds if none has gone or come before.
    const isSure = twins.length === copies || (twins.length > copies && row === entry.row);
    return isSure && row !== undefined
      ? { ...entry, row, aside: false, seal: this.#sealAmong(twins, row) }
      : { ...entry, aside: true };
  }

  #sealAmong(twins: readonly number[], row: number): Seal {
    const [copy, copies] = [twins.indexOf(row) + 1, twins.length];
    return { row: this.#fingerprint(row), copy, copies, table: this.#version };
  }
}
