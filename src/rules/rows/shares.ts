/**
 * Shares that sum to 100 or to 1 within a key, and entries that sum to 0.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { spacedItems } from "../../stats/spacing.ts";
import { formatNumber } from "../../text/numbers.ts";
import { causeOf } from "../contract.ts";
import { shownCell } from "../wording.ts";
import { numberValue } from "../writer.ts";
import type { Breach, TableRuleType } from "./breach.ts";
import {
  checkSums,
  densityOf,
  groupKeys,
  groupsOf,
  inAnyOf,
  LEAST_FIT,
  LEAST_GROUPS,
  likeliest,
  MOST_DOUBTED,
  ofGroup,
  toleranceOf,
  totalOf,
} from "./groups.ts";
import { type Key, type Keys, withinEach } from "./keys.ts";

const WHOLES = [100, 1, 0];
const TRIED_GROUPS = 20;

/** The sum that most groups have, if it is a whole that rounding alone would not give. */
function wholeOf(column: ParsedColumn, key: Key): number | undefined {
  const groups = groupsOf(key);
  if (groups.length < LEAST_GROUPS) return undefined;
  const tried = spacedItems(groups, TRIED_GROUPS);
  const totals = tried.map((rows) => totalOf(column, rows));
  return WHOLES.find((whole) =>
    tried.filter((rows, at) => {
      const tolerance = toleranceOf(column, rows.length);
      return Math.abs(totals[at] - whole) <= tolerance &&
        rows.some((row) => Math.abs(column.values[row]) > 3 * tolerance);
    }).length >= LEAST_FIT * tried.length
  );
}

function* breachesOf(column: ParsedColumn, key: Key, whole: number, keys: Keys): Iterable<Breach> {
  const { name, values, decimals } = column;
  const { sound, broken, support, measure } = checkSums(
    column,
    groupsOf(key).map((rows) => ({ rows })),
    ({ rows }) => totalOf(column, rows) - whole,
  );
  if (broken.length === 0) return;
  const density = densityOf(
    values,
    spacedItems(sound, 500).flatMap(({ rows }) => [...rows]),
    [keys.none, ...keys.singles.filter((other) => !other.columns.includes(column))],
  );
  const summary = `${name} does not sum to ${whole}${withinEach(key)}`;
  const evidence = `it does ${support}`;
  const cause = causeOf({ kind: "sequence", columns: [name], detail: "shares", summary, evidence });
  for (const group of broken) {
    const { rows, excess } = group;
    const { rows: among, chance } = likeliest(
      [...rows],
      (row) => density(row, values[row] - excess) - density(row, values[row]),
    );
    if (among.length > MOST_DOUBTED) continue;
    const measurements = measure(group, { rows: among, chance });
    for (const row of among) {
      const meant = among.length === 1 ? values[row] - excess : undefined;
      yield {
        ...{ row, column, cause, among, measurements },
        candidate: numberValue(column, meant, decimals),
        reason: () =>
          `${name} is ${shownCell(column, row)}, and the ${rows.length} rows${
            ofGroup(key, row)
          } sum to ${
            formatNumber(+(whole + excess).toFixed(decimals))
          }; they sum to ${whole} ${support}${inAnyOf(among)}`,
      };
    }
  }
}

/** A column whose groups each make one whole. */
export const shares: TableRuleType = function* ({ numbers, keys }) {
  for (const column of numbers) {
    const key = groupKeys(keys, column).find((key) => wholeOf(column, key) !== undefined);
    yield key ? [...breachesOf(column, key, wholeOf(column, key)!, keys)] : [];
  }
};
