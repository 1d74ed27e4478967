import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { countOf } from "../../schema/vocabulary.ts";
import { sorted, sum } from "../../stats/summary.ts";
import { doubtedShare, type Evidence } from "../contract.ts";

/** Examines each different value of a column once, and gives every row that holds a doubtful one. */
export function* evidenceByLevel(
  column: ParsedColumn,
  examine: (key: string, level: number) => Evidence | undefined,
): Iterable<[row: number, Evidence]> {
  const { codes, keys } = column.levels;
  const found = keys.map(examine);
  if (!found.some(Boolean)) return;
  for (let row = 0; row < codes.length; row++) {
    const evidence = codes[row] < 0 ? undefined : found[codes[row]];
    if (evidence !== undefined) yield [row, evidence];
  }
}

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

function sameButForDigits(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) {
    const x = a.charCodeAt(i), y = b.charCodeAt(i);
    if (x !== y && !(isDigit(x) && isDigit(y))) return false;
  }
  return true;
}

/**
 * {@link evidenceByLevel}, for a rule to which one digit is like another. In a column of codes, nearly
 * every one is cleared by a comparison with the last one that passed. A common value is not doubted.
 */
export function evidenceByForm(
  column: ParsedColumn,
  examine: (key: string) => Evidence | undefined,
): Iterable<[row: number, Evidence]> {
  const { vocabulary } = column;
  const most = doubtedShare(vocabulary.filled) * vocabulary.filled / 2;
  let passed = "";
  return evidenceByLevel(column, (key) => {
    const evidence = sameButForDigits(key, passed) ? undefined : examine(key);
    if (evidence === undefined) passed = key;
    return evidence && countOf(vocabulary, key) <= most ? evidence : undefined;
  });
}

/** The most different values from which a column's shapes, words and characters are learnt. */
const LEARNT_LEVELS = 5000;

/** A column's different values with their rows. Of very many, the commonest and a sample of the rest. */
export function learntLevels(column: ParsedColumn): [key: string, count: number][] {
  const { counts, levels: { keys } } = column;
  const step = Math.ceil(keys.length / LEARNT_LEVELS);
  const levels: [string, number][] = [];
  keys.forEach((key, level) => {
    const count = counts[level];
    if (count >= step || level % step < count) levels.push([key, count]);
  });
  return levels;
}

/**
 * The largest count that is rare among `counts`: at most a `fraction` of the greatest, and low
 * enough that all the items up to it are few rows to doubt. It is 0 where too many occur once.
 */
export function rareCount(counts: ArrayLike<number>, fraction: number): number {
  const [ascending, total] = [sorted(counts), sum(counts)];
  const most = Math.max(1, fraction * ascending[ascending.length - 1]);
  let rows = 0;
  for (const count of ascending) {
    if ((rows += count) > doubtedShare(total) * total) return Math.min(most, count - 1);
  }
  return most;
}
