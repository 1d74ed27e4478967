/**
 * Finds the rows of a verdict file's entries in a table that may have changed since.
 *
 * @module
 */
import { forEach } from "../../stats/loops.ts";
import type { Work } from "../../work.ts";
import { isBlank } from "../review.ts";
import type { Entry } from "./format.ts";
import type { RowIndex } from "./row_index.ts";

/** How the entries of a verdict file fared against a table. */
export interface Match {
  /** Every entry. Those that are not set aside have their rows in this table, one to a row. */
  readonly entries: readonly Entry[];
  /** Whether any was made on another version of the table. */
  readonly tableChanged: boolean;
  /** The entries whose rows now have other numbers. */
  readonly moved: number;
  /** The entries that have just been set aside. */
  readonly lost: readonly Entry[];
}

/**
 * With more of its cells changed than this, a row with the same ID is taken for another row: the
 * column may only count the rows of each export.
 */
const MOST_CHANGED_SHARE = 0.5;

/** Looks for some entries' rows. Gives a row, null if there is doubt, or undefined if it found none. */
type Search = (
  index: RowIndex,
  entries: readonly Entry[],
) => Work<(entry: Entry) => number | null | undefined>;

/** Identical rows are told apart by their order, which holds if none has gone or come before. */
function amongCopies(entry: Entry, rows: readonly number[] = []): number | null | undefined {
  const { copy, copies } = entry.identity!;
  if (rows.length === 0) return undefined;
  const row = rows[copy - 1];
  return rows.length === copies || (rows.length > copies && row === entry.row) ? row ?? null : null;
}

/** The row is where it was. A line that was written by hand is taken at its word. */
const inPlace: Search = function* (index, entries) {
  const isThere = ({ row, identity }: Entry): boolean =>
    row < index.rows && identity?.hash === index.fingerprint(row);
  const there = new Set<Entry>();
  yield* forEach(entries.length, 4 * index.names.length, (at) => {
    if (isThere(entries[at])) there.add(entries[at]);
  });
  const isSure = ({ identity, aside }: Entry): boolean =>
    identity!.id !== undefined ||
    (!aside && index.version !== "" && identity!.table === index.version);
  const copies = yield* index.copiesOf(
    [...there].filter((of) => !isSure(of)).map(({ row }) => row),
  );
  return (entry) => {
    const { row, identity, aside } = entry;
    if (identity === undefined) return aside || row >= index.rows ? null : row;
    if (!there.has(entry)) return undefined;
    return isSure(entry) ? row : amongCopies(entry, copies.get(identity.hash));
  };
};

/** One row has its ID, and is much the same. Of several with that ID, one is just the same. */
const byId: Search = function* (index, entries) {
  const compare = yield* index.comparer();
  const found = new Map<Entry, number | undefined>();
  for (const [column, named] of Map.groupBy(entries, ({ identity }) => identity!.id?.column)) {
    if (column === undefined || !index.names.includes(column)) continue;
    const withId = yield* index.withIds(column, named.map(({ identity }) => identity!.id!.value));
    yield* forEach(named.length, 4 * index.names.length, (at) => {
      const { id, cells } = named[at].identity!;
      const rows = withId(id!.value);
      found.set(
        named[at],
        rows.find((row) => {
          const { changed, compared } = compare(row, cells);
          return changed.length <= (rows.length === 1 ? compared * MOST_CHANGED_SHARE : 0);
        }),
      );
    });
  }
  return (entry) => found.has(entry) ? found.get(entry) ?? null : undefined;
};

/** A row holds the same values, perhaps spelled otherwise or beside new columns. */
const byValues: Search = function* (index, entries) {
  const found = yield* index.withCells(entries.flatMap(({ identity }) => identity!.cells || []));
  return (entry) => {
    const rows = found.get(entry.identity!.cells);
    return rows && (amongCopies(entry, rows) ?? null);
  };
};

/** A row is written just the same. Version 1 stores nothing else to go by. */
const byFingerprint: Search = function* (index, entries) {
  const found = yield* index.withFingerprints(entries.map(({ identity }) => identity!.hash));
  return (entry) => amongCopies(entry, found.get(entry.identity!.hash));
};

/** By entry, its row. The quicker searches come first, and each gets what the others left. */
function* findRows(index: RowIndex, entries: readonly Entry[]): Work<Map<Entry, number | null>> {
  const rows = new Map<Entry, number | null>();
  for (const search of [inPlace, byId, byValues, byFingerprint]) {
    const open = entries.filter((entry) => !rows.has(entry));
    if (open.length === 0) break;
    const rowOf = yield* search(index, open);
    for (const entry of open) {
      const row = rowOf(entry);
      if (row !== undefined) rows.set(entry, row);
    }
  }
  return rows;
}

/** Finds each entry's row. Where there is any doubt, the entry is set aside. */
export function* matchEntries(index: RowIndex, entries: readonly Entry[]): Work<Match> {
  const rows = yield* findRows(index, entries);
  // Of two entries for one row, one that was in use wins, and then the later.
  const owners = new Map<number, Entry>();
  for (const entry of entries) {
    const row = rows.get(entry) ?? null;
    if (row !== null && !(entry.aside && owners.has(row))) owners.set(row, entry);
  }
  const compare = yield* index.comparer();
  const matched: Entry[] = [];
  yield* forEach(entries.length, 4 * index.names.length, (at) => {
    const entry = entries[at];
    const row = rows.get(entry) ?? null;
    if (row === null || owners.get(row) !== entry) matched.push({ ...entry, aside: true });
    else {
      const { changed } = compare(row, entry.identity?.cells ?? "");
      matched.push({ ...entry, row, aside: false, changed });
    }
  });
  const those = (test: (now: Entry, before: Entry) => boolean): Entry[] =>
    matched.filter((now, at) => !isBlank(now) && test(now, entries[at]));
  return {
    entries: matched,
    tableChanged: entries.some(({ aside, identity }, at) =>
      aside
        ? !matched[at].aside
        : index.version !== "" && ![undefined, "", index.version].includes(identity?.table)
    ),
    moved: those((now, before) => now.row !== before.row).length,
    lost: those((now, before) => now.aside && !before.aside),
  };
}
