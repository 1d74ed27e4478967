/**
 * The verdict file, which every later release must open. docs/triage.md describes it.
 *
 * @module
 */
import { OddrowError } from "../../errors.ts";
import { parseVerdict } from "../../review/labels.ts";
import { FINGERPRINT_PREFIX } from "../../io/fingerprint.ts";
import { columnNames } from "../../io/names.ts";
import { readTable } from "../../io/read.ts";
import { cellTexts } from "../../io/rows.ts";

/** What a person says of a row. */
export type Verdict = "anomaly" | "normal";

/** What ties a verdict to a row. */
export interface Seal {
  /** The row's fingerprint. */
  readonly row: string;
  /** Among the rows of the table that were the same in every cell: which it was, from 1, of how many. */
  readonly copy: number;
  readonly copies: number;
  /** The fingerprint of the table in which the row had its number. */
  readonly table: string;
}

/** One line of the file. */
export interface Entry {
  /** From 0. For an entry that is set aside, where its row was. */
  readonly row: number;
  readonly verdict?: Verdict;
  /** Its row is not in the table, so it is kept but not used. */
  readonly aside: boolean;
  /** A line that was written by hand has none. */
  readonly seal?: Seal;
  /** The cells of any columns that the user added. */
  readonly extra: ReadonlyMap<string, string>;
}

const COLUMNS = [
  "source_row",
  "verdict",
  "row_hash",
  "copy",
  "copies",
  "table_hash",
  "former_row",
  "former_verdict",
];

/** Where a table's verdicts are kept: `orders.verdicts.csv`, `orders.parquet.verdicts.csv`. */
export function verdictPathOf(table: string): string {
  return `${table.replace(/[/\\]+$/, "").replace(/\.csv$/, "")}.verdicts.csv`;
}

function entryOf(cells: ReadonlyMap<string, string>, refuse: (why: string) => Error): Entry {
  const [place, said, hash, copy, copies, table, formerPlace, formerSaid] = COLUMNS.map((name) =>
    cells.get(name)?.trim() ?? ""
  );
  const aside = place === "" && formerPlace !== "";
  const [number, word] = aside ? [formerPlace, formerSaid] : [place, said];
  const row = Number(number) - 1;
  const odd = parseVerdict(word);
  if (!(Number.isInteger(row) && row >= 0)) throw refuse(`"${number}" is not a row's number`);
  if (odd === undefined) throw refuse(`row ${number} is "${word}", not anomaly or normal`);
  if (hash !== "" && !hash.startsWith(FINGERPRINT_PREFIX)) {
    throw refuse(`the row_hash "${hash}" is damaged, or from a newer release`);
  }
  return {
    row,
    verdict: odd === null ? undefined : odd ? "anomaly" : "normal",
    aside,
    seal: hash === ""
      ? undefined
      : { row: hash, copy: Number(copy) || 1, copies: Number(copies) || 1, table },
    extra: new Map([...cells].filter(([name]) => !COLUMNS.includes(name))),
  };
}

/**
 * Reads a verdict file.
 *
 * @throws {OddrowError} If any line is not understood, since writing the file again would lose it.
 */
export async function readEntries(path: string): Promise<Entry[]> {
  const refuse = (why: string): Error => new OddrowError(`Cannot use "${path}": ${why}.`);
  const table = await readTable(path, { header: 1 });
  const names = columnNames(table);
  const lacking = COLUMNS.slice(0, 2).find((name) => !names.includes(name));
  if (lacking !== undefined) throw refuse(`it has no column ${lacking}, so it holds no verdicts`);
  const readers = names.map((_, column) => cellTexts(table, column));
  return Array.from({ length: table.numRows }, (_, line) => readers.map((read) => read(line) ?? ""))
    .filter((cells) => cells.some((cell) => cell.trim() !== ""))
    .map((cells) => entryOf(new Map(cells.map((cell, i) => [names[i], cell])), refuse));
}

function quoted(cell: string): string {
  return /[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

/** The text of a verdict file. */
export function spellEntries(entries: readonly Entry[]): string {
  const added = [...new Set(entries.flatMap(({ extra }) => [...extra.keys()]))];
  const lines = entries.map(({ row, verdict = "", aside, seal, extra }) => {
    const [said, blank] = [[String(row + 1), verdict], ["", ""]];
    return [
      ...aside ? blank : said,
      ...seal ? [seal.row, `${seal.copy}`, `${seal.copies}`, seal.table] : ["", "", "", ""],
      ...aside ? said : blank,
      ...added.map((name) => extra.get(name) ?? ""),
    ];
  });
  return [[...COLUMNS, ...added], ...lines].map((cells) => `${cells.map(quoted).join(",")}\n`)
    .join("");
}
