/**
 * Repeated rows and repeated keys. They need the whole table, so they are no part of a model.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { columnAt } from "../../io/arrow/columns.ts";
import { columnNames } from "../../io/names.ts";
import { isNearlyUnique, keysAmong } from "../../schema/keys.ts";
import type { Work } from "../../work.ts";
import type { Verdict } from "../contract.ts";
import type { Rule } from "../problem.ts";
import { leastConfidence, type RuleSet } from "../rule_set.ts";
import { type Copies, copiesByChance, copiesIn, recurByDesign, without } from "./copies.ts";
import { type Field, readFields } from "./fields.ts";
import { countRepeats } from "./hashes.ts";
import { chanceOfKey, filledRows, isCode, isNamedAsId, repeatedValues } from "./keys.ts";
import { findReentries, type Repeat } from "./reentries.ts";
import { keyVerdicts, rowVerdicts } from "./verdicts.ts";

/** What the search finds. */
export interface Duplicates {
  readonly verdicts: Verdict[];
  /** The rows that are exact copies of earlier ones, whether or not chance explains them. */
  readonly exactCopies?: number;
}

/** The pairs of rows that are taken to agree by chance even where none nearly does. */
const UNSEEN_PAIRS = { exact: 0.05, butForIds: 0.6 };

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

/** Some `copies`, each with the share of them that `expected` ones by chance do not explain. */
function beyondChance(copies: Copies, expected: number): Repeat[] {
  const confidence = 1 - expected / copies.size;
  return Array.from(copies, ([row, first]) => ({ row, first, confidence }));
}

/** The IDs that were given out one to a row, so that a row which is entered again gets a new one. */
function serialsAmong(repeats: ReadonlyMap<Field, Copies>, exact: Copies): Field[] {
  return [...repeats].filter(([field, { size }]) =>
    isCode(field) && field.shareOf(/@/) < 0.5 && field.examples.length > 0 &&
    (size <= exact.size || (isNamedAsId(field) && isNearlyUnique(field.rows - size, field.rows)))
  ).map(([field]) => field);
}

/** The rows that repeat an earlier one: exactly, but for their `serials`, or with slips. */
function* repeatedRows(
  { fields, rowHashes }: { fields: readonly Field[]; rowHashes: Uint32Array },
  { exact, serials, listed }: { exact: Copies; serials: readonly Field[]; listed: readonly Rule[] },
  least: number,
): Work<Repeat[]> {
  const ids = fields.filter(({ spec }) => spec.role === "id");
  const derived = derivedColumns(
    listed.filter(({ columns }) => !ids.some(({ name }) => columns.includes(name))),
  );
  const free = (some: readonly Field[]): Field[] => some.filter(({ name }) => !derived.has(name));
  const hashes = yield* without(rowHashes, serials);
  const alike = yield* countRepeats(hashes);
  const isDesign = recurByDesign(alike);
  const found: Repeat[][] = [];
  // A row that repeats with its serial is a fault, however many rows are alike otherwise.
  if (exact.size > 0 && (serials.length > 0 || !isDesign)) {
    const expected = yield* copiesByChance(free(fields), serials);
    found.push(beyondChance(exact, expected + UNSEEN_PAIRS.exact));
  }
  const rest = fields.filter((field) => !serials.includes(field) && field.counts.size > 1);
  if (isDesign || free(rest).length < 2) return found.flat();
  if (serials.length > 0 && alike.repeats > exact.size) {
    const expected = (yield* copiesByChance(free(rest), [])) + UNSEEN_PAIRS.butForIds;
    const copies = yield* copiesIn(fields.filter((field) => !serials.includes(field)), hashes);
    found.push(beyondChance(new Map([...copies].filter(([row]) => !exact.has(row))), expected));
  }
  return found.flat().concat(yield* findReentries(rest, least));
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
): Work<Duplicates> {
  const [names, least] = [columnNames(table), leastConfidence(rules)];
  const specs = rules.specs.filter(({ name }) =>
    names.includes(name) && rules.searched.includes(name)
  );
  if (rules.ignored.includes("duplicate") || specs.length === 0) return { verdicts: [] };
  const read = yield* readFields(
    specs.map((spec) => [spec, columnAt(table, names.indexOf(spec.name))]),
    table.numRows,
  );
  const { fields, rowHashes } = read;
  const exact = yield* copiesIn(fields, rowHashes);
  const repeatedIds = new Map<Field, Copies>();
  for (const field of fields) {
    if (field.spec.role === "id") repeatedIds.set(field, yield* repeatedValues(field));
  }
  const serials = serialsAmong(repeatedIds, exact);
  // Rows of measurements alone repeat whenever the same thing is measured twice.
  const identified = specs.length > 1 &&
    specs.some(({ role }) => role !== "number" && role !== "ignored");
  const repeats = new Map<number, Repeat>();
  for (
    const repeat of identified ? yield* repeatedRows(read, { exact, serials, listed }, least) : []
  ) {
    const { row, confidence } = repeat;
    if (confidence < Math.max(least, repeats.get(row)?.confidence ?? 0)) continue;
    repeats.set(row, { ...repeat, first: exact.get(row) ?? repeat.first });
  }
  const verdicts = [yield* rowVerdicts([...repeats.values()], fields, serials, sourceRows)];
  for (const spec of keysAmong(specs)) {
    const field = fields[specs.indexOf(spec)];
    const later = new Map(
      [...repeatedIds.get(field)!].filter(([row]) => !repeats.has(row) && !exact.has(row)),
    );
    if (later.size === 0) continue;
    const filled = filledRows(field);
    const confidence = chanceOfKey(field, later.size, filled);
    if (confidence > 0 && confidence >= least) {
      verdicts.push(keyVerdicts(field, later, { filled, confidence }, sourceRows));
    }
    yield;
  }
  return { verdicts: verdicts.flat(), exactCopies: exact.size };
}
