import type { ParsedTable } from "../../schema/parsed_table.ts";
import type { Work } from "../../work.ts";
import type { Measurements } from "../contract.ts";
import { TABLE_RULES } from "../registry.ts";
import type { RuleSet } from "../rule_set.ts";
import type { Breach } from "./breach.ts";
import { keysOf } from "./keys.ts";
import { holdsTimes } from "./orders.ts";
import { findSeries, LEAST_PAIRS } from "./series.ts";

/** The name of all the rules about other rows, among the judge's inputs. */
export const OTHER_ROWS = "rows";

/** A breach, with all that the judge reads of it. */
export interface Finding extends Omit<Breach, "measurements"> {
  readonly measurements: Measurements;
}

/** The most columns of numbers and dates that are searched, which bounds the work on a wide table. */
const MOST_QUANTITIES = 60;

/** Keeps ratios within what the judge's inputs can hold, however far off a cell is. */
function bounded(measurements: Measurements): Measurements {
  return Object.fromEntries(
    Object.entries(measurements).map(([name, value]) => [name, value && Math.min(+value, 1e9)]),
  );
}

/** Finds the cells of a whole table that its other rows speak against. The first rule to doubt a cell has it. */
export function* searchRows(rules: RuleSet, whole: ParsedTable): Work<Finding[]> {
  if (whole.rows <= LEAST_PAIRS || rules.ignored.includes("sequence")) return [];
  const table = whole.withSpecs(whole.specs.filter(({ name }) => rules.searched.includes(name)));
  for (const { name } of table.specs) yield void table.column(name);
  const { columns } = table;
  const quantities = columns.filter(({ spec }) => spec.kind !== "label").slice(0, MOST_QUANTITIES);
  const numbers = quantities.filter((column) => !holdsTimes(column));
  const keys = yield* keysOf(table);
  const series = yield* findSeries(table, keys, numbers);

  const found = new Map<string, Finding>();
  for (const [type, rule] of Object.entries(TABLE_RULES)) {
    const breaches: Breach[][] = [];
    for (const some of rule({ columns, quantities, numbers, keys, series })) {
      yield void breaches.push(some);
    }
    for (const [row, own] of Map.groupBy(breaches.flat(), ({ row }) => row)) {
      // The row's other columns that break the same rule.
      const together = new Set(own.map(({ column }) => column)).size - 1;
      for (const breach of own) {
        const { candidate, column: { name } } = breach;
        const mends = candidate !== undefined;
        const measurements = { ...bounded(breach.measurements), [type]: true, together, mends };
        found.getOrInsert(`${row} ${name}`, { ...breach, measurements });
      }
    }
  }
  return [...found.values()];
}
