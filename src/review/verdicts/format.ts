/**
 * The text of a verdict file, in all of its versions. docs/verdicts.md describes it.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { FINGERPRINT_PREFIX } from "../../io/fingerprint.ts";
import { columnNames } from "../../io/names.ts";
import { cellTexts } from "../../io/rows.ts";
import { localName } from "../../io/location.ts";
import { range } from "../../stats/summary.ts";
import { isNumber } from "../../text/parse/number.ts";
import { refuseCutShort } from "../cut_short.ts";
import { type CellCorrection, type RowReview, type ValueDecisions, valueEdits } from "../review.ts";
import { areCellHashes, canonical } from "./cell_hashes.ts";
import { verdictIn } from "./words.ts";

/** What a row is recognised by in another version of its table. */
export interface RowIdentity {
  /** The fingerprint of its cells as they were written. */
  readonly hash: string;
  /** Among the rows that were the same in every cell: which it was, from 1, of how many. */
  readonly copy: number;
  readonly copies: number;
  /** The fingerprint of the file in which the row had its number, or nothing if it is unknown. */
  readonly table: string;
  /** Its ID, if no other row had the same. */
  readonly id?: { readonly column: string; readonly value: string };
  /** The hashes of its cells when it was reviewed. Version 1 has none. */
  readonly cells: string;
}

/** What the file holds on one row. */
export interface Entry extends RowReview {
  /** From 0. For an entry that is set aside, where its row was. */
  readonly row: number;
  /** Its row is not in the table, so it is kept but not used. */
  readonly aside: boolean;
  /** A line that was written by hand has none. */
  readonly identity?: RowIdentity;
  /** The cells of any columns that the user added. */
  readonly extra: ReadonlyMap<string, string>;
}

/** All that a verdict file holds. */
export interface Contents {
  readonly entries: readonly Entry[];
  readonly dismissed: ReadonlyMap<string, string>;
  readonly values?: ValueDecisions;
}

const COLUMNS = [
  "source_row",
  "verdict",
  "note",
  "corrected_column",
  "old_value",
  "new_value",
  "dismissed_problem",
  "id_column",
  "row_id",
  "row_hash",
  "cell_hashes",
  "copy",
  "copies",
  "table_hash",
  "former_row",
  "former_verdict",
  "correction_kind",
] as const;

/** The `correction_kind` of a line that is for each cell with a value, and so has no row. */
const BY_VALUE = "value";
const KINDS: readonly CellCorrection["kind"][] = ["suggestion", "guess", "typed", "bulk"];

type Column = typeof COLUMNS[number];
type Line = Readonly<Record<Column, string>>;
type Refuse = (why: string) => Error;

/** Versions 2 and 3 have these. A file without them is version 1, in which the user may have used a name. */
const CORRECTION_COLUMNS: readonly Column[] = ["corrected_column", "old_value", "new_value"];
const NEW_COLUMNS: readonly string[] = [
  ...CORRECTION_COLUMNS,
  ...["dismissed_problem", "id_column", "row_id", "cell_hashes"],
];
/** The columns that hold the user's own text. */
const TEXT_COLUMNS: readonly string[] = [
  ...CORRECTION_COLUMNS,
  ...["note", "dismissed_problem", "id_column", "row_id"],
];

/** Text that a spreadsheet would run or trim, that has control characters, or that looks quoted. */
const FRAGILE = /^[\s"=+\-@＝＋－＠]|\s$|\p{Cc}|\p{Cs}/u;

/** Digits that would change as a number, as those of `02134`, `+4930` and a long account would. */
const CODE = /^(?:[+0]\d+|\d{16,}|\d+e\d+)$/i;

/** Writes fragile text as a JSON string, which is harmless and is read back exactly. */
function protect(text: string, column: string, line: Partial<Line>): string {
  if (column === "new_value" && CODE.test(text)) return JSON.stringify(text);
  // No row shows that a program has respelled a line for a value, so nothing in it may look like a number.
  const isValue = line.correction_kind === BY_VALUE && /^(old|new)_value$/.test(column);
  if (isValue && (/\d/.test(text) || canonical(text) !== text || /^(true|false)$/.test(text))) {
    return JSON.stringify(text);
  }
  const isPlain = !FRAGILE.test(text) || (text === text.trim() && isNumber(text));
  return isPlain ? text : JSON.stringify(text);
}

function unprotect(cell: string): string {
  try {
    return cell.startsWith('"') ? JSON.parse(cell) : cell;
  } catch {
    return cell;
  }
}

/** Where a table's verdicts are kept: `orders.verdicts.csv`, `book.xlsx.Sheet2.verdicts.csv`. */
export function verdictPathOf(table: string, sheet?: string): string {
  const stem = localName(table).replace(/[/\\]+$/, "").replace(/\.csv$/, "");
  const part = sheet === undefined ? "" : `.${sheet.replace(/[/\\:*?"<>|\p{Cc}]/gu, "_")}`;
  return `${stem}${part}.verdicts.csv`;
}

function identityOf(line: Line, refuse: Refuse): RowIdentity | undefined {
  const { row_hash: hash, cell_hashes: cells } = line;
  if (hash === "") return undefined;
  if (!hash.startsWith(FINGERPRINT_PREFIX) || !areCellHashes(cells)) {
    throw refuse(`the line with the row_hash "${hash}" is damaged, or from a newer release`);
  }
  return {
    hash,
    copy: Number(line.copy) || 1,
    copies: Number(line.copies) || 1,
    table: line.table_hash,
    id: line.row_id === "" ? undefined : { column: line.id_column, value: line.row_id },
    cells,
  };
}

function entryOf(line: Line, extra: Entry["extra"], refuse: Refuse): Entry {
  const aside = line.source_row === "" && line.former_row !== "";
  const number = aside ? line.former_row : line.source_row;
  const word = aside ? line.former_verdict : line.verdict;
  const [row, verdict] = [Number(number) - 1, verdictIn(word)];
  if (!(Number.isInteger(row) && row >= 0)) throw refuse(`"${number}" is not a row's number`);
  if (verdict === undefined) {
    throw refuse(`row ${number} is "${word}", not anomaly, normal or unsure`);
  }
  const { corrected_column: column, old_value: from, new_value: to } = line;
  if (column === "" && from + to !== "") {
    throw refuse(`the correction of row ${number} names no corrected_column`);
  }
  const kind = KINDS.find((known) => known === line.correction_kind);
  return {
    row,
    aside,
    verdict: verdict ?? undefined,
    note: line.note || undefined,
    corrections: new Map(column === "" ? [] : [[column, { from, to, ...kind && { kind } }]]),
    changed: [],
    identity: identityOf(line, refuse),
    extra,
  };
}

/** The two as one, if they are lines of one row that differ only in the cells that they correct. */
function mergedEntry(first: Entry, next: Entry): Entry | undefined {
  const agree = <T>(a: T, b: T): boolean => !a || !b || a === b;
  const corrections = new Map([...first.corrections, ...next.corrections]);
  const fits = corrections.size > 0 &&
    corrections.size === first.corrections.size + next.corrections.size &&
    agree(first.verdict, next.verdict) && agree(first.note, next.note) &&
    agree(first.identity?.hash, next.identity?.hash) &&
    [...next.extra].every(([name, cell]) => agree(first.extra.get(name), cell));
  if (!fits) return undefined;
  return {
    ...first,
    verdict: first.verdict ?? next.verdict,
    note: first.note ?? next.note,
    identity: first.identity ?? next.identity,
    corrections,
    extra: new Map([...first.extra].map(([name, cell]) => [name, cell || next.extra.get(name)!])),
  };
}

/** Whether a file's `correction_kind` is ours. Before version 3, the user may have added one. */
function hasKinds(file: Table): boolean {
  const at = columnNames(file).indexOf("correction_kind");
  const [read, known] = [cellTexts(file, Math.max(0, at)), ["", BY_VALUE, ...KINDS]];
  return at >= 0 && range(file.numRows).every((row) => known.includes(read(row)?.trim() ?? ""));
}

/** Each line that is not empty: our own columns, and those that the user added. */
function* linesOf(file: Table): Iterable<[Line, Entry["extra"]]> {
  const written = columnNames(file);
  const isCurrent = CORRECTION_COLUMNS.every((name) => written.includes(name));
  const added = [
    ...isCurrent ? [] : NEW_COLUMNS,
    ...isCurrent && hasKinds(file) ? [] : ["correction_kind"],
  ];
  const names = written.map((name) => added.includes(name) ? `my_${name}` : name);
  const readers = names.map((_, column) => cellTexts(file, column));
  for (let at = 0; at < file.numRows; at++) {
    const cells = new Map(names.map((name, column) => [name, readers[column](at) ?? ""]));
    if (cells.values().every((cell) => cell.trim() === "")) continue;
    const line = COLUMNS.map((name) => {
      const cell = cells.get(name) ?? "";
      cells.delete(name);
      return [
        name,
        !TEXT_COLUMNS.includes(name) ? cell.trim() : isCurrent ? unprotect(cell) : cell,
      ];
    });
    yield [Object.fromEntries(line), cells];
  }
}

function addValue(values: Map<string, Map<string, string>>, line: Line, refuse: Refuse): void {
  const { corrected_column: column, old_value: from, new_value: to } = line;
  const subject = `the line for the value "${from}"`;
  if (column === "") throw refuse(`${subject} names no corrected_column`);
  if (line.source_row + line.verdict !== "") {
    throw refuse(`${subject} is for every row, so it can have no source_row and no verdict`);
  }
  const earlier = values.getOrInsert(column, new Map()).getOrInsert(from, to);
  if (earlier !== to) throw refuse(`"${from}" in ${column} becomes both "${earlier}" and "${to}"`);
}

/**
 * Makes sense of a verdict file that has been read as a table.
 *
 * @throws What `refuse` gives, if any line is not understood: writing the file again would lose it.
 */
export function parseContents(file: Table, refuse: Refuse): Contents {
  const lacking = COLUMNS.slice(0, 2).find((name) => !columnNames(file).includes(name));
  if (lacking !== undefined) throw refuse(`it has no column ${lacking}, so it holds no verdicts`);
  // A line of labels that was written by hand may well stop after its verdict.
  if (["new_value", "row_hash"].some((name) => columnNames(file).includes(name))) {
    refuseCutShort(file, refuse);
  }
  const entries: Entry[] = [];
  const [dismissed, latest] = [new Map<string, string>(), new Map<string, number>()];
  const values = new Map<string, Map<string, string>>();
  for (const [line, extra] of linesOf(file)) {
    if (line.correction_kind === BY_VALUE) {
      addValue(values, line, refuse);
      continue;
    }
    if (line.dismissed_problem !== "") {
      dismissed.set(line.dismissed_problem, line.note);
      if (line.source_row + line.former_row === "") continue;
    }
    const entry = entryOf(line, extra, refuse);
    const key = `${entry.aside} ${entry.row}`;
    const both = latest.has(key) ? mergedEntry(entries[latest.get(key)!], entry) : undefined;
    if (both === undefined) latest.set(key, entries.push(entry) - 1);
    else entries[latest.get(key)!] = both;
  }
  return { entries, dismissed, values };
}

/** A line for each of an entry's corrections, and at least one. */
function entryLines({ row, verdict, note, corrections, aside, identity }: Entry): Partial<Line>[] {
  const shared: Partial<Line> = {
    [aside ? "former_row" : "source_row"]: String(row + 1),
    [aside ? "former_verdict" : "verdict"]: verdict,
    id_column: identity?.id?.column,
    row_id: identity?.id?.value,
    row_hash: identity?.hash,
    cell_hashes: identity?.cells,
    copy: identity?.copy.toString(),
    copies: identity?.copies.toString(),
    table_hash: identity?.table,
  };
  const [first = shared, ...others] = Array.from(corrections, ([column, { from, to, kind }]) => (
    { ...shared, corrected_column: column, old_value: from, new_value: to, correction_kind: kind }
  ));
  return [{ ...first, note }, ...others];
}

function csvLine(cells: readonly string[]): string {
  const quoted = (cell: string): string =>
    /[",;|\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return `${cells.map(quoted).join(",")}\n`;
}

/** A review is saved at each key, and may have a hundred thousand entries that stay as they are. */
const formatted = new WeakMap<Entry, { readonly header: string; readonly text: string }>();

/** The text of a verdict file, always in version 3. */
export function formatContents({ entries, dismissed, values }: Contents): string {
  const added = [...new Set(entries.flatMap(({ extra }) => [...extra.keys()]))];
  const text = (line: Partial<Line>, extra?: Entry["extra"]): string =>
    csvLine([
      ...COLUMNS.map((name) => {
        const cell = line[name] ?? "";
        return TEXT_COLUMNS.includes(name) ? protect(cell, name, line) : cell;
      }),
      ...added.map((name) => extra?.get(name) ?? ""),
    ]);
  const header = csvLine([...COLUMNS, ...added]);
  const entryText = (entry: Entry): string => {
    if (formatted.get(entry)?.header !== header) {
      const lines = entryLines(entry).map((line, at) =>
        text(line, at === 0 ? entry.extra : undefined)
      );
      formatted.set(entry, { header, text: lines.join("") });
    }
    return formatted.get(entry)!.text;
  };
  return [
    header,
    ...entries.map(entryText),
    ...valueEdits(values).map(({ column, from, value: to }) =>
      text({ corrected_column: column, old_value: from, new_value: to, correction_kind: BY_VALUE })
    ),
    ...Array.from(dismissed, ([key, note]) => text({ dismissed_problem: key, note })),
  ].join("");
}
