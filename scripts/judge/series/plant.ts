/**
 * Columns whose rows depend on each other, with faults of their own. Published tables have few ledgers
 * and timetables, and a fault that takes a stretch of rows cannot be planted cell by cell.
 */
import type { Random } from "../../../src/stats/random.ts";
import type { Grid } from "../tables.ts";
import { ledger, runningTotal } from "./accounts.ts";
import { log, spans } from "./events.ts";
import { readings } from "./readings.ts";
import { type Scenario, Sheet } from "./sheet.ts";
import { shares, totals } from "./sums.ts";

/** A scenario is listed more often if it has several kinds of fault, or few wrong cells. */
const SCENARIOS: readonly Scenario[] = [
  ...[readings, readings, readings, readings],
  ...[ledger, ledger, spans, spans, shares, shares, totals, totals],
  ...[runningTotal, runningTotal, log],
];
/** The share of spoilt tables that are given such columns. */
const GIVEN = 0.6;

/** Both copies of a table, perhaps with the columns of one scenario. */
export function withSeries(
  planted: Readonly<Record<"clean" | "dirty", Grid>>,
  random: Random,
): Record<"clean" | "dirty", Grid> {
  if (random.uniform() > GIVEN) return planted;
  const sheet = new Sheet(planted.clean.columns[0].length, random);
  random.pick(SCENARIOS)(sheet, random);
  // Keys and orders are tried in the order of their names, and only so many.
  const names = [...planted.clean.names, ...sheet.columns.keys().map((name) => `0 ${name}`)];
  const copy = (which: "clean" | "dirty"): Grid => ({
    names,
    columns: [...planted[which].columns, ...sheet.columns.values().map((cells) => cells[which])],
  });
  return { clean: copy("clean"), dirty: copy("dirty") };
}
