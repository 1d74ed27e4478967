/**
 * Signs that a column is not what its cells seem to be, taken one by one.
 *
 * @module
 */
import { quantile, sorted, sum } from "../../stats/summary.ts";
import { type ArrowColumn, lengthOf } from "../../io/arrow/columns.ts";
import { columnTexts } from "../../io/arrow/texts.ts";
import type { CellFormat } from "../cell_format.ts";
import type { NumberColumn } from "../frame.ts";
import { wordsOf } from "../../io/names.ts";
import { splitUnit } from "../../text/parse/unit.ts";
import { missingTest } from "../../text/parse/words.ts";
import { convert } from "../../text/units.ts";

const isMissing = missingTest("quantities");

/** Whether the cells are codes such as `02134` or `008.45`. A slip or two among numbers is not enough. */
export function hasLeadingZeros(column: ArrowColumn): boolean {
  const text = columnTexts(column);
  const lengths = new Set<number>();
  let padded = 0;
  let numbers = 0;
  const fractions = new Set<string>();
  for (let row = 0, rows = lengthOf(column); row < rows; row++) {
    const cell = text(row)?.trim() ?? "";
    const length = /^(\d+)(?:\.\d\d?)?$/.exec(cell)?.[1].length;
    if (length === undefined) continue;
    numbers++;
    lengths.add(length);
    // Two digits are more often a month or an hour.
    if (length > 2 && cell[0] === "0") padded++;
    if (length < cell.length) fractions.add(cell);
  }
  // Fixed-width files pad their measurements too, but those rarely repeat.
  if (fractions.size > numbers / 4) return false;
  return padded > (lengths.size === 1 ? 0 : Math.max(1, numbers / 20));
}

/**
 * The unit of a column in which nearly every cell ends in one, as in `12 kg`: the commonest, if the
 * others can be converted to it.
 */
export function commonUnit(column: ArrowColumn): string | undefined {
  const text = columnTexts(column);
  const rows = lengthOf(column);
  const counts = new Map<string, number>();
  let filled = 0;
  for (let row = 0; row < rows; row += Math.ceil(rows / 1000)) {
    const cell = text(row)?.trim() ?? "";
    if (isMissing(cell)) continue;
    filled++;
    const { unit } = splitUnit(cell);
    if (unit) counts.set(unit, (counts.get(unit) ?? 0) + 1);
  }
  const [[usual] = []] = [...counts].sort(([, a], [, b]) => b - a);
  const alike = [...counts].filter(([unit]) =>
    unit === usual || convert(1, unit, usual!) !== undefined
  );
  return sum(alike.map(([, count]) => count)) >= 0.95 * filled ? usual : undefined;
}

const DATE_NAME =
  /\b((?<!to )date|datum|fecha|datetime|timestamp|created|updated|modified)\b| (at|on)$/;
/** `day` and `ship day`, but not a rate or a time of day. */
const DAY_NAME = /(?<!\b(per|of|a|by) )\bday$/;
/** These may also name a duration, which could pass for a spreadsheet's days. */
const TIME_NAME = /\b(time|day|ts|epoch)\b/;

/** Whether a column's name says that it holds dates. */
export function namesDate(name: string): boolean {
  return DATE_NAME.test(wordsOf(name));
}

/**
 * How numbers spell dates, if they all lie where recent dates do: as `20240131`, in Unix time, or
 * as a spreadsheet's days. Unless the role is `stated`, the column's name must suggest it too.
 */
export function datesIn({ name, values }: NumberColumn, stated = false): CellFormat | undefined {
  const named = stated || namesDate(name);
  if (!named && !TIME_NAME.test(wordsOf(name))) return undefined;
  const ascending = sorted(values);
  const within = (low: number, high: number): boolean =>
    quantile(ascending, 0.02) >= low && quantile(ascending, 0.98) <= high;
  const namesDay = DAY_NAME.test(wordsOf(name)) && !name.includes("/");
  if ((named || namesDay) && within(30_000, 55_000)) return { serial: true };
  if ([1, 1e3, 1e6, 1e9].some((ticks) => within(6e8 * ticks, 2.5e9 * ticks))) {
    return { epoch: true };
  }
  return within(1900_01_01, 2100_01_01) ? {} : undefined;
}
