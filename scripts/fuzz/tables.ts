/** Fuzzes the readers of CSV, JSON and workbooks. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import type { Table } from "apache-arrow";
import { columnNames } from "../../src/io/names.ts";
import { readingOf, readTable } from "../../src/io/read.ts";
import { cellTexts, toTable } from "../../src/io/rows.ts";
import { writeTable } from "../../src/io/write.ts";
import { profileTable } from "../../src/schema/profile.ts";
import type { Random } from "../../src/stats/random.ts";
import { mutate } from "./mutate.ts";
import { type FuzzTarget, resultOrRefusal } from "./target.ts";

const NAMES = ["key", "amount", "day", "text"];
const TEXTS = [
  "red",
  "a, b",
  "x;y",
  'say "hi"',
  '5"',
  "two\nlines",
  "Köln",
  "{1}",
  "a|b",
  "#4",
  "",
];

/** Rows of text, each with a key that is found nowhere else. */
function randomRows(random: Random): string[][] {
  return Array.from({ length: 4 + random.integer(30) }, (_, row) => [
    `K${1000 + row}Z`,
    `${random.integer(900)}.${1 + random.integer(9)}`,
    `2024-0${1 + random.integer(9)}-1${random.integer(10)}`,
    random.pick(TEXTS),
  ]);
}

function rowsOf(table: Table): string[][] {
  const readers = columnNames(table).map((_, column) => cellTexts(table, column));
  return Array.from({ length: table.numRows }, (_, row) => readers.map((read) => read(row) ?? ""));
}

/** A row's values, whatever columns an altered line has added or moved. */
function valuesOf(cells: readonly string[]): string {
  return cells.filter(Boolean).sort().join();
}

async function read(file: string, bytes: Uint8Array): Promise<Table | undefined> {
  await Deno.writeFile(file, bytes);
  const table = await resultOrRefusal(readTable(file));
  if (table) profileTable(table);
  return table;
}

/** A sound file gives its rows. In an altered one, each row is kept, and right if untouched and no note warns. */
async function checkText(
  random: Random,
  file: string,
  rows: readonly string[][],
  lines: readonly string[],
  text: string,
): Promise<boolean> {
  const encodings = [Buffer.from(text), Buffer.from(`\ufeff${text}`, "utf16le"), gzipSync(text)];
  const sound = await read(file, random.pick([...encodings, Buffer.from(text, "latin1")]));
  assert.deepEqual(sound && [columnNames(sound), ...rowsOf(sound)], [NAMES, ...rows]);

  const altered = mutate(Buffer.from(text), random);
  const table = await read(file, altered);
  if (table === undefined) return false;
  const { notes } = readingOf(table);
  // A title, a comment or a repeated key is left out, and the note says so.
  if (notes.some((note) => /above the table|comment|twice/.test(note))) return true;
  const found = [columnNames(table), ...rowsOf(table)].map(valuesOf);
  for (const [i, cells] of rows.entries()) {
    if (!altered.includes(cells[0])) continue;
    assert(found.some((values) => values.includes(cells[0])), `${cells[0]} is lost`);
    if (!altered.includes(lines[i])) continue;
    assert(notes.length > 0 || found.slice(1).includes(valuesOf(cells)), `${cells[0]} is misread`);
  }
  return true;
}

/** CSV in a random dialect. */
export const csv: FuzzTarget = (random, file) => {
  const rows = randomRows(random);
  const [delimiter, end] = [random.pick(",;\t|"), random.pick(["\n", "\r\n", "\r"])];
  const always = random.uniform() < 0.3;
  const quoted = (cell: string): string =>
    always || /["\n]/.test(cell) || cell.includes(delimiter)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const [header, ...lines] = [NAMES, ...rows].map((cells) => cells.map(quoted).join(delimiter));
  const text = [header, ...lines].join(end) + end;
  return checkText(random, file, rows, lines.map((line) => end + line + end), text);
};

/** JSON Lines, or an array that may be indented. */
export const json: FuzzTarget = (random, file) => {
  const rows = randomRows(random);
  const [isArray, indent] = [random.uniform() < 0.5, random.pick([0, 0, 2])];
  const lines = rows.map(([key, amount, day, text]) =>
    JSON.stringify({ key, amount: Number(amount), day, text }, null, indent)
  );
  const text = isArray ? `[\n${lines.join(",\n")}\n]` : lines.join("\n");
  return checkText(random, file, rows, lines, text);
};

/** A workbook or a file in gzip has checksums, so an altered one gives the same rows or none. */
export const archives: FuzzTarget = async (random, file) => {
  const rows = randomRows(random);
  const records = rows.map((cells) => Object.fromEntries(NAMES.map((name, i) => [name, cells[i]])));
  const format = random.pick(["xlsx", "jsonl"] as const);
  await writeTable(file, toTable(records), { format });
  const written = await Deno.readFile(file);
  const bytes = format === "xlsx" ? written : gzipSync(written);
  assert.deepEqual(rowsOf((await read(file, bytes))!), rows);

  // Without its first bytes, it would be another kind of file.
  const table = await read(
    file,
    Buffer.concat([bytes.subarray(0, 4), mutate(bytes.subarray(4), random)]),
  );
  if (table) assert.deepEqual(rowsOf(table), rows);
  return table !== undefined;
};
