/** The figures for one table in each setting. */
import type { Table } from "apache-arrow";
import { decodeHTML } from "entities/decode";
import { basename, dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import { type ProblemCell, rank, readTable, type ScanOptions } from "../../mod.ts";
import { type Grid, readGrid, tableOf } from "../../scripts/judge/tables.ts";
import { Random } from "../../src/stats/random.ts";
import { mean } from "../../src/stats/summary.ts";
import type { Reported } from "./calibration.ts";

/** A table's figures, by name. One that it does not have is NaN. */
export type Figures = Readonly<Record<string, number>>;

/** What the tables of one run share. */
export interface Run {
  readonly options: ScanOptions;
  readonly keep: number;
  /** Whether the tables are first put into a made-up language. */
  readonly cipher: boolean;
  readonly list: boolean;
  readonly reported: Reported[];
}

/** A column with so many cells changed has nothing left that shows which are right. */
const REWRITTEN = 0.7;
const NO_VALUE = /^(n\/a|na|nan|null|none|empty|\?)$/i;

/** A cell without its padding, and empty if it says that it has no value. */
export function content(text: string | null): string {
  return text?.trim().replace(NO_VALUE, "") ?? "";
}

/** What a cell means, apart from how it is written. A number keeps its sign and its point. */
function meaning(text: string | null): string {
  const plain = decodeHTML(content(text)).toLowerCase();
  return /^[-+\d.,]+$/.test(plain) ? plain : plain.replace(/[^\p{L}\p{N}]/gu, "");
}

/** Whether a cell is said to hold a wrong value, and not only to be absent or untidy. */
function isDisputed({ column, value, suggestion }: ProblemCell): boolean {
  return column !== null && content(value) !== "" && meaning(suggestion) !== meaning(value);
}

function shareOf(outcomes: readonly boolean[]): number {
  return outcomes.length > 0 ? mean(outcomes.map(Number)) : NaN;
}

async function cellsOf(table: Table, { options, list }: Run): Promise<ProblemCell[]> {
  const { problems } = await rank(table, options);
  for (const { kind, cells, confidence } of list ? problems : []) {
    const { row, reason, suggestion } = cells[0];
    const mark = cells.some(isDisputed) ? "!" : " ";
    const mend = suggestion === null ? "" : ` → ${suggestion}`;
    console.log(
      `  ${mark} ${kind} ×${cells.length} ${confidence.toFixed(2)} row ${
        row + 1
      }: ${reason}${mend}`,
    );
  }
  return problems.flatMap(({ cells }) => cells);
}

const LETTERS = { plain: "aeioubcdfghjklmnpqrstvwxyz", cipher: "ouaiepkthjfgcrnmbxlzdwvqys" };

/** A table with each vowel and each consonant changed for another, so that no word is English. */
function enciphered({ names, columns }: Grid): Grid {
  const swapped = (letter: string): string => {
    const other = LETTERS.cipher[LETTERS.plain.indexOf(letter.toLowerCase())];
    return letter < "a" ? other.toUpperCase() : other;
  };
  const translated = (text: string): string =>
    content(text) === "" ? text : text.replace(/[a-z]/gi, swapped);
  return { names, columns: columns.map((cells) => cells.map(translated)) };
}

/** Whether the pair at this place among the lake's was kept out of sight while settings were chosen. */
export function isKeptApart(place: number): boolean {
  return place % 2 !== 0 && place % 7 !== 0;
}

/** A dirty table, and by column and row the right value of each wrong cell. */
export interface Pair {
  readonly dirty: Grid;
  readonly clean: Grid;
  readonly truth: ReadonlyMap<string, ReadonlyMap<number, string>>;
}

/** Reads a dirty table and its clean copy, with a share `keep` of the errors left in. */
export async function readPair(path: string, keep: number, cipher = false): Promise<Pair> {
  const [dirty, clean] = await Promise.all(
    [path, path.replace(".dirty.", ".clean.")].map(async (one) =>
      cipher ? enciphered(await readGrid(one)) : readGrid(one)
    ),
  );
  const random = new Random(0);
  const truth = new Map<string, Map<number, string>>();
  dirty.columns.forEach((cells, at) => {
    const right = clean.columns[at];
    const changed = [...cells.keys()].filter((row) => content(cells[row]) !== content(right[row]));
    if (changed.length >= REWRITTEN * cells.length) return;
    const kept = new Map<number, string>();
    for (const row of changed) {
      if (random.uniform() < keep) kept.set(row, content(right[row]));
      else cells[row] = right[row];
    }
    truth.set(dirty.names[at], kept);
  });
  return { dirty, clean, truth };
}

/**
 * Reported cells against the truth, outside the `skipped` rows. `sure` is the precision from a confidence
 * of 0.9, `fixes` the share of suggestions that are right, and `mended` the share of wrong cells that get
 * the right one. A gap or an untidy spelling that the clean copy has too counts neither way.
 */
export function cellFigures(
  { truth }: Pair,
  cells: readonly ProblemCell[],
  { skipped, reported }: { skipped?: ReadonlySet<number>; reported?: Reported[] },
): Figures {
  const errors =
    [...truth.values()].flatMap((own) => [...own.keys()]).filter((row) => !skipped?.has(row))
      .length;
  const rightOf = ({ column, row }: ProblemCell): string | undefined =>
    truth.get(column!)?.get(row);
  const isWrong = (cell: ProblemCell): boolean => rightOf(cell) !== undefined;
  const found = cells.filter((cell) =>
    !skipped?.has(cell.row) && truth.has(cell.column!) && (isWrong(cell) || isDisputed(cell))
  );
  for (const cell of found) reported?.push([cell.confidence, isWrong(cell)]);
  const hits = found.filter(isWrong).length;
  const fixes = found.filter(({ suggestion }) => content(suggestion) !== "")
    .map((cell) => content(cell.suggestion) === rightOf(cell));
  return {
    f1: 2 * hits / (found.length + errors),
    precision: hits / found.length,
    recall: hits / errors,
    sure: shareOf(found.filter(({ confidence }) => confidence >= 0.9).map(isWrong)),
    fixes: shareOf(fixes),
    mended: fixes.filter(Boolean).length / errors,
  };
}

/** Whether a pair has any error that can be judged. */
export function hasErrors({ truth }: Pair): boolean {
  return truth.values().some(({ size }) => size > 0);
}

/** A dirty table against its clean copy. */
export async function measurePair(path: string, run: Run): Promise<Figures | undefined> {
  const pair = await readPair(path, run.keep, run.cipher);
  if (!hasErrors(pair)) return undefined;
  return cellFigures(pair, await cellsOf(tableOf(pair.dirty), run), run);
}

/** A table as it was published: the problems that dispute a value, and the changes of meaning in 1,000 rows. */
export async function measurePublished(path: string, run: Run): Promise<Figures> {
  const table = await readTable(path);
  const cells = (await cellsOf(table, run)).filter(({ column }) => column !== null);
  const disputed = cells.filter(isDisputed);
  const rewrites = cells.filter(({ value, suggestion }) =>
    suggestion && meaning(suggestion) !== meaning(value)
  );
  return {
    problems: new Set(disputed.map(({ problem }) => problem)).size,
    rows: new Set(disputed.map(({ row }) => row)).size / table.numRows,
    rewrites: 1000 * rewrites.length / table.numRows,
  };
}

/** Some cells that were judged together. Rows count from 1, and a whole row has an empty column. */
interface Finding {
  readonly column: string;
  readonly rows: readonly number[];
  readonly why: string;
}

/** What `judged.json` says of a table. A harmful suggestion is its row, its column and its text's CRC-32. */
interface Judged {
  readonly wrong: readonly Finding[];
  readonly right: readonly Finding[];
  readonly harmful: readonly (readonly [number, string, number])[];
}

/** A messy table against judged findings: those missed, those reported though right, and harmful suggestions. */
export async function measureMessy(path: string, run: Run): Promise<Figures> {
  const all: Record<string, Judged> = JSON.parse(
    await Deno.readTextFile(join(dirname(path), "judged.json")),
  );
  const { wrong, right, harmful } = all[basename(path, ".gz")];
  const cells = await cellsOf(await readTable(path), run);
  const places = new Set(
    cells.flatMap(({ row, column }) => [`${row + 1},${column ?? ""}`, `${row + 1},`]),
  );
  const offers = new Set(
    cells.map(({ row, column, suggestion }) => [row + 1, column, crc32(suggestion ?? "")].join()),
  );
  const found = ({ column, rows }: Finding): number =>
    shareOf(rows.map((row) => places.has(`${row},${column}`)));
  const [missed, mistaken] = [
    wrong.filter((one) => found(one) < 0.5),
    right.filter((one) => found(one) > 0.25),
  ];
  for (const one of run.list ? [...missed, ...mistaken] : []) {
    console.log(`  ${missed.includes(one) ? "missed" : "false"}: ${one.column}, ${one.why}`);
  }
  return {
    missed: missed.length,
    false: mistaken.length,
    harmful: harmful.filter((one) => offers.has(one.join())).length,
  };
}
