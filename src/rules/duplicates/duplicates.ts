/**
 * Repeated rows and repeated keys. They need the whole table, so they are no part of a model.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { type ArrowColumn, columnAt } from "../../io/arrow/columns.ts";
import { columnTexts } from "../../io/arrow/texts.ts";
import { columnNames } from "../../io/names.ts";
import { keysAmong } from "../../schema/keys.ts";
import { missingLabelTest } from "../../schema/labels.ts";
import type { ProfiledSpec } from "../../schema/spec.ts";
import { formatNumber } from "../../text/numbers.ts";
import type { Work } from "../../work.ts";
import { causeOf, type Verdict } from "../contract.ts";
import type { Rule } from "../problem.ts";
import { leastConfidence, type RuleSet } from "../rule_set.ts";
import { quoted, rowShare } from "../wording.ts";
import { cellHashes, equalPairs, repeatsOf } from "./hashes.ts";

/** A key repeats in no more than this share of its rows, apart from rows that repeat whole. */
const MOST_REPEATED_KEYS = 0.03;
/** Chance explains the repeats of a key if they are within this factor of the number expected. */
const CHANCE_FACTOR = 4;
/** Of two rows with one key, how often the fault is taken to be in the earlier. */
const EARLIER_WRONG = 0.4;
/** The columns in which rows that are nearly the same are counted, and the cells in all. */
const NEAR = { columns: 30, cells: 2_000_000 };
/** A row that was entered twice has one copy. With fewer such rows than this, rows are just common. */
const SINGLE_COPIES = 0.8;

/**
 * The columns that a formula or a dependency gives from others that are not derived themselves. A
 * dependency on an ID does not belong among the rules: the copies themselves are what shows it.
 */
function derivedColumns(listed: readonly Rule[]): Set<string> {
  const [derived, sources] = [new Set<string>(), new Set<string>()];
  for (const { kind, columns: [target, ...from] } of listed) {
    if ((kind !== "formula" && kind !== "dependency") || sources.has(target)) continue;
    derived.add(target);
    for (const column of from) sources.add(column);
  }
  return derived;
}

/** For each later copy of a row, the first; and the share of the copies that chance does not explain. */
interface Copies {
  readonly copies: ReadonlyMap<number, number>;
  readonly confidence: number;
}

const NO_COPIES: Copies = { copies: new Map(), confidence: 0 };

function* repeatedRows(
  columns: readonly ArrowColumn[],
  rows: number,
  { derived, keyed }: { derived: ReadonlySet<string>; keyed: boolean },
): Work<Copies> {
  const hashes = new Uint32Array(rows);
  const tried = columns.slice(0, NEAR.columns).length;
  const some = Math.min(rows, Math.floor(NEAR.cells / tried));
  const parts: Uint32Array[] = [];
  // A derived column changes with its sources, and so would hide the rows that differ in one cell.
  for (const column of columns.filter(({ field }) => !derived.has(field.name))) {
    const own = yield* cellHashes(column);
    for (let row = 0; row < rows; row++) hashes[row] += own[row];
    if (parts.length < tried) parts.push(own.slice(0, some));
    yield;
  }
  const texts = columns.map(columnTexts);
  const copies = yield* repeatsOf(hashes, (row) => JSON.stringify(texts.map((text) => text(row))));
  if (copies.size === 0) return NO_COPIES;
  if (!keyed && new Set(copies.values()).size < SINGLE_COPIES * copies.size) return NO_COPIES;
  // If rows repeat by chance, then rows that differ in one cell are at least as common.
  const exact = equalPairs(hashes.slice(0, some));
  let near = 0;
  for (const part of parts) {
    near += equalPairs(part.map((hash, row) => hashes[row] - hash)) - exact;
    yield;
  }
  return { copies, confidence: 1 - near * (rows / some) ** 2 / copies.size };
}

/** How many pairs of `rows` would share a code, if each character were drawn at random. */
function repeatsByChance(codes: readonly string[], rows: number): number {
  const alphabets: Set<string>[] = [];
  for (const code of codes) {
    [...code].reverse().forEach((character, at) => (alphabets[at] ??= new Set()).add(character));
  }
  return rows ** 2 / 2 / alphabets.reduce((count, { size }) => count * size, 1);
}

function* repeatedKeys(
  column: ArrowColumn,
  { name, format }: ProfiledSpec,
  copies: ReadonlyMap<number, number>,
  sourceRows: Uint32Array,
): Work<Verdict[]> {
  const [text, isMissing] = [columnTexts(column), missingLabelTest(format)];
  const codeOf = (row: number): string | undefined => {
    const code = text(row)?.trim() ?? "";
    return isMissing(code) ? undefined : code;
  };
  const rows = sourceRows.length;
  const repeats = yield* repeatsOf(yield* cellHashes(column), codeOf);
  const later = [...repeats].filter(([row]) => !copies.has(row));
  if (later.length === 0) return [];
  const size = Math.min(rows, 5000);
  const codes = Array.from({ length: size }, (_, at) => codeOf(Math.floor(at * rows / size)) ?? [])
    .flat();
  const filled = Math.round(rows * codes.length / size);
  // Names repeat for good reasons, so a key has digits.
  const isCode = codes.filter((code) => /\d/.test(code)).length >= 0.9 * codes.length;
  if (!isCode || later.length > Math.max(2, MOST_REPEATED_KEYS * filled)) return [];
  // Far fewer repeats than chance gives show that a key is meant to be unique, and so do far more.
  const expected = repeatsByChance(codes, filled);
  const ratio = Math.min(later.length / expected, expected / later.length);
  if (ratio > 1 / CHANCE_FACTOR) return [];
  // The earlier row may be the wrong one, though seldom are both right.
  const confidence = 1 - (1 + ratio) * EARLIER_WRONG;

  const evidence = `it is unique in ${rowShare({ holds: filled - later.length, rows: filled })}`;
  const cause = causeOf({
    kind: "duplicate",
    columns: [name],
    summary: `${name} repeats`,
    evidence,
  });
  return later.map(([row, first]) => {
    const place = formatNumber(sourceRows[first] + 1);
    const reason = `${name} ${quoted(codeOf(row)!)} is also in row ${place}; ${evidence}`;
    return { row, column: name, cause, reason, confidence, repeats: sourceRows[first] };
  });
}

/**
 * Every later copy of a row, and every later row with an earlier one's key. `sourceRows` has the
 * place of each row in the user's file, from 0, and `listed` are the rules in words.
 */
export function* findDuplicates(
  table: Table,
  rules: RuleSet,
  listed: readonly Rule[],
  sourceRows: Uint32Array,
): Work<Verdict[]> {
  if (rules.ignored.includes("duplicate")) return [];
  const names = columnNames(table);
  const present = rules.specs.filter(({ name }) =>
    names.includes(name) && rules.searched.includes(name)
  );
  const columns = present.map(({ name }) => columnAt(table, names.indexOf(name)));
  // Rows of measurements alone repeat whenever the same thing is measured twice.
  const identified = present.length > 1 &&
    present.some(({ role }) => role !== "number" && role !== "ignored");
  const ids = present.filter(({ role }) => role === "id");
  const found = identified
    ? yield* repeatedRows(columns, table.numRows, {
      derived: derivedColumns(
        listed.filter(({ columns }) => !ids.some(({ name }) => columns.includes(name))),
      ),
      keyed: ids.length > 0,
    })
    : NO_COPIES;
  const { copies, confidence } = found.confidence >= leastConfidence(rules) ? found : NO_COPIES;
  const cause = causeOf({
    kind: "duplicate",
    columns: [],
    summary: "the row repeats an earlier one",
    evidence: "rows that are only nearly the same are far rarer, so chance does not explain it",
  });
  const verdicts = Array.from(copies, ([row, first]): Verdict => {
    const reason = `the row repeats row ${formatNumber(sourceRows[first] + 1)}`;
    return { row, column: null, cause, reason, confidence, repeats: sourceRows[first] };
  });
  const keys: Verdict[][] = [];
  for (const spec of keysAmong(present)) {
    keys.push(yield* repeatedKeys(columns[present.indexOf(spec)], spec, copies, sourceRows));
    yield;
  }
  return verdicts.concat(...keys).filter((one) => one.confidence >= leastConfidence(rules));
}
