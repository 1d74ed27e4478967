/**
 * A reading that stays the same for far longer than its column otherwise does.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { quantile, sorted, sum } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import { causeOf } from "../contract.ts";
import { shownCell } from "../wording.ts";
import { type Breach, inSteps, roundingOf, supportIn, type TableRuleType } from "./breach.ts";
import { along, changesOf, LEAST_PAIRS, type Series, smoothest, stretchesOf } from "./series.ts";

/** The fewest equal readings that are doubted. */
const SHORTEST = 5;
/** The share of its steps in which a reading must rise, and the share in which it must fall. */
const LEAST_MOVING = 0.12;
/** A stretch is doubted if the table would have fewer than so many as long by chance. */
const MOST_EXPECTED = 0.01;
/** It must also be so many times as long as the column's other stretches. */
const LEAST_LEAD = 1.7;
/** A column of fewer different values holds codes or small counts. */
const LEAST_VALUES = 15;

function* breachesOf(column: ParsedColumn, series: Series): Iterable<Breach> {
  const { name, values } = column;
  // A run that never moves holds a constant, and no reading.
  const stretches = series.runs.flatMap((run) =>
    Array.from(stretchesOf(run, values, 2), ([start, end]) => ({
      rows: run.subarray(start, end),
      isWhole: end - start === run.length,
      isInner: start > 0 && end < run.length,
    }))
  );
  const long = stretches.filter(({ rows, isWhole }) => rows.length >= SHORTEST && !isWhole);
  if (long.length === 0) return;
  const pairs = sum(series.runs.map(({ length }) => length - 1));
  const repeatsIn = (some: typeof stretches): number =>
    sum(some.map(({ rows }) => rows.length - 1));
  const byValue = Map.groupBy(stretches, ({ rows }) => values[rows[0]]);
  const [repeats, { ascending, counts, levels }] = [repeatsIn(stretches), column];
  const lengths = stretches.map(({ rows }) => rows.length).sort((a, b) => b - a);
  // A reading stays near the last one, which an amount that merely recurs does not.
  const roughness = quantile(sorted(changesOf(values, series.sample).map(Math.abs)), 0.75) /
    (quantile(ascending, 0.75) - quantile(ascending, 0.25) + roundingOf(column));
  const ownRepeats = new Map<number, number>();
  for (const { rows, isInner } of long) {
    const [value, steps] = [values[rows[0]], rows.length - 1];
    if (pairs - steps < LEAST_PAIRS) continue;
    // The chance of a repeat: in the column, or after this value if that is greater, as it is after no rain.
    const overall = (repeats - steps + 1) / (pairs - steps + 2);
    const alike = ownRepeats.getOrInsertComputed(value, () => repeatsIn(byValue.get(value)!)) -
      steps;
    const elsewhere = counts[levels.codes[rows[0]]] - rows.length;
    const chance = Math.max(overall, (alike + 2 * overall) / (elsewhere + 2));
    const surprise = -steps * Math.log10(chance) - Math.log10(pairs);
    // Against the fourth longest, since a sensor that sticks once may do so again.
    const lead = rows.length / (lengths[3] ?? 1);
    if (surprise < -Math.log10(MOST_EXPECTED) || lead < LEAST_LEAD) continue;
    const summary = `${name} is stuck`;
    const evidence = `${along(series)}, it moves ${inSteps(pairs, repeats)}`;
    const breach = {
      column,
      cause: causeOf({ kind: "sequence", columns: [name], detail: "stuck", summary, evidence }),
      reason: () =>
        `${name} stays at ${shownCell(column, rows[0])} for ${
          counted(rows.length, "row")
        }; ${evidence}`,
      measurements: {
        ...supportIn(series, pairs, long.length),
        chance,
        off: surprise,
        stretch: steps,
        bothSides: isInner,
        lead,
        misfit: roughness,
        precedents: elsewhere / pairs,
        limit: value === 0 || value === ascending[0] || value === ascending.at(-1),
      },
    };
    for (const row of rows.subarray(1)) yield { ...breach, row };
  }
}

/** A column of readings, which seldom repeat. */
export const stuck: TableRuleType = function* ({ numbers, series }) {
  for (const column of numbers) {
    const best = smoothest(series, column);
    const changes = changesOf(column.values, best?.sample ?? []);
    const moves = [1, -1].every((way) =>
      changes.filter((change) => way * change > 0).length >= LEAST_MOVING * changes.length
    );
    yield best && moves && column.counts.length >= LEAST_VALUES
      ? [...breachesOf(column, best)]
      : [];
  }
};
