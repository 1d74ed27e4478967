/**
 * Finds the rows of corrections by their identities, in a table that may have changed since.
 *
 * @module
 */
import type { TableCells } from "../../io/edit/cells.ts";
import { cellName, quoted, refusal } from "../../io/edit/refusals.ts";
import { counted } from "../../text/numbers.ts";
import { canonical } from "../verdicts/cell_hashes.ts";
import type { Correction } from "./changes.ts";
import { copyFinder, type Identity, parseIdentity, RowHasher } from "./row_identity.ts";

/** The rows that corrections name under one identity: one row, or several that were alike. */
interface Listed extends Identity {
  readonly text: string;
  /** Ascending. */
  readonly rows: readonly number[];
}

/**
 * `corrections`, each with the row that has its `rowIdentity`. One without an identity keeps its row.
 *
 * @throws {OddrowError} If the row of a correction that `matters` has gone, or is in doubt.
 */
export function followRows(
  cells: TableCells,
  corrections: readonly Correction[],
  matters: (correction: Correction) => boolean,
  onNote?: (note: string) => void,
): Correction[] {
  const listed = listedRows(corrections, matters);
  if (listed.length === 0) return [...corrections];
  const hasher = new RowHasher(cells);
  const places = findRows(cells, hasher, listed);
  const lost: number[] = [];
  const moved = new Set<number>();
  const followed = corrections.map((correction) => {
    if (!correction.rowIdentity || !matters(correction)) return correction;
    const row = places.get(correction.rowIdentity)?.get(correction.row);
    if (row === undefined) lost.push(correction.row);
    else if (row !== correction.row) moved.add(row);
    return { ...correction, row: row ?? correction.row };
  });
  for (const row of soleKeys(cells, followed.filter(matters))) lost.push(row);
  if (lost.length > 0) {
    const doubt = listed.some(({ columns }) => columns !== hasher.columns)
      ? "The table has other columns than the one that was scanned."
      : "Has the table been fixed or changed since?";
    throw refusal(
      [...new Set(lost)].map((row) => `${cellName(row, null)} is not the row that was scanned`),
      `${doubt} Scan it again, or take these changes out.`,
    );
  }
  if (moved.size > 0) {
    onNote?.(`The table has changed since the scan: found ${counted(moved.size, "row")} moved.`);
  }
  return followed;
}

/**
 * Checks corrections that a program made from a ranking. It may since have changed other cells, or
 * have ranked only some columns, so only those are followed that have no old value to go by.
 */
export function followValueless(
  cells: TableCells,
  corrections: readonly Correction[],
  matters: (correction: Correction) => boolean,
  onNote?: (note: string) => void,
): Correction[] {
  const { columns } = new RowHasher(cells);
  const isChecked = (correction: Correction): boolean =>
    matters(correction) && correction.value === "" &&
    parseIdentity(correction.rowIdentity ?? "")?.columns === columns;
  return followRows(cells, corrections, isChecked, onNote);
}

/**
 * The rows that are listed for repeating a key which no other row has any more. An identity leaves
 * out wrong cells, so once such a row is dropped, its line may fit the row that it repeated.
 */
function soleKeys(cells: TableCells, corrections: readonly Correction[]): number[] {
  const repeats = corrections.filter(({ kind, rowIdentity }) =>
    kind === "duplicate" && rowIdentity
  );
  return [...Map.groupBy(repeats, ({ column }) => cells.indexOf(column ?? ""))]
    .flatMap(([column, lines]) => {
      if (column === undefined) return [];
      const keyOf = (row: number): string => canonical(cells.text(row, column)).toLowerCase();
      const rows = lines.map(({ row }) => row).filter((row) => cells.has(row));
      const counts = new Map(rows.map((row) => [keyOf(row), 0]));
      for (let row = 0; row < cells.table.numRows; row++) {
        const key = keyOf(row);
        if (counts.has(key)) counts.set(key, counts.get(key)! + 1);
      }
      return rows.filter((row) => counts.get(keyOf(row)) === 1);
    });
}

/** Of each identity that matters, all the rows that it is given for. */
function listedRows(
  corrections: readonly Correction[],
  matters: (correction: Correction) => boolean,
): Listed[] {
  const groups = Map.groupBy(corrections, ({ rowIdentity }) => rowIdentity ?? "");
  return [...groups].filter(([text, own]) => text !== "" && own.some(matters)).map(
    ([text, own]) => {
      const rows = [...new Set(own.map(({ row }) => row))].sort((a, b) => a - b);
      const identity = parseIdentity(text);
      if (identity !== undefined) return { ...identity, text, rows };
      throw refusal(
        [`${quoted(text)} is no row_identity, in the line for ${cellName(rows[0], null)}`],
        "Is the file damaged, or from a newer release?",
      );
    },
  );
}

/** By identity, where each of its rows is now. An identity that is in doubt is left out. */
function findRows(
  cells: TableCells,
  hasher: RowHasher,
  listed: readonly Listed[],
): Map<string, Map<number, number>> {
  const isInPlace = ({ rows, omitted, digest }: Listed): boolean =>
    rows.every((row) =>
      cells.has(row) && hasher.digest(hasher.cellHashes(row), omitted) === digest
    );
  const matches = search(cells, hasher, listed.filter((of) => !isInPlace(of)));
  const copiesOf = copyFinder(
    cells.table,
    listed.flatMap((of) => {
      const found = matches.get(of);
      const [first] = found ?? of.rows;
      return first !== undefined && (of.copies > 1 || (found?.length ?? 0) > 1) ? first : [];
    }),
  );
  const rowsNow = (of: Listed): readonly number[] | undefined => {
    const [{ rows, copies }, found] = [of, matches.get(of)];
    // With fewer copies than before, a duplicate's line could drop the last of them.
    if (found === undefined) {
      return copies === 1 || copiesOf(rows[0]).length >= copies ? rows : undefined;
    }
    // Which of several rows is meant does not matter if they are the same in every cell.
    const isSure = found.length === Math.max(copies, rows.length) &&
      (found.length === 1 || copiesOf(found[0]).length === found.length);
    return isSure ? found.slice(-rows.length) : undefined;
  };
  return new Map(listed.flatMap((of) => {
    const now = rowsNow(of);
    return now ? [[of.text, new Map(of.rows.map((row, at) => [row, now[at]]))]] : [];
  }));
}

/** The rows that have each identity, from one pass over the table. */
function search(
  cells: TableCells,
  hasher: RowHasher,
  listed: readonly Listed[],
): Map<Listed, number[]> {
  const found = new Map<Listed, number[]>(listed.map((of) => [of, []]));
  const sought = Array.from(
    Map.groupBy(listed, ({ omitted }) => omitted),
    ([omitted, alike]) => ({ omitted, byDigest: Map.groupBy(alike, ({ digest }) => digest) }),
  );
  for (let row = 0; row < cells.table.numRows && sought.length > 0; row++) {
    const hashes = hasher.cellHashes(row);
    for (const { omitted, byDigest } of sought) {
      byDigest.get(hasher.digest(hashes, omitted))?.forEach((of) => found.get(of)!.push(row));
    }
  }
  return found;
}
