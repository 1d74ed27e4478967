/**
 * A start that is the previous row's end, as an opening stock is, or is not before it, as a booking of
 * one room is.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { quantile, sorted } from "../../stats/summary.ts";
import { causeOf } from "../contract.ts";
import { shownCell } from "../wording.ts";
import { type Breach, inSteps, supportIn, type TableRuleType } from "./breach.ts";
import { holdsTimes } from "./orders.ts";
import { along, cheapest, LEAST_PAIRS, type Pair, type Series } from "./series.ts";

/** The share of pairs that must obey. */
const LEAST_FIT = 0.85;

interface Span {
  readonly start: ParsedColumn;
  readonly end: ParsedColumn;
}

/** The time from one cell to another. For times of day it is taken the short way round the clock. */
function between(from: ParsedColumn, first: number, to: ParsedColumn, second: number): number {
  const length = to.values[second] - from.values[first];
  return from.spec.format.clock ? length - 24 * Math.round(length / 24) : length;
}

function shareOf(numbers: readonly number[], test: (number: number) => boolean): number {
  return numbers.filter(test).length / numbers.length;
}

/** Whether the starts of a series are `exact`ly the previous ends, and how often they break their rule. */
function fitOf(
  { start, end }: Span,
  sample: readonly Pair[],
): { exact: boolean; broken: number; length: number; chance: number } | undefined {
  const isTimes = holdsTimes(start);
  const meets = ([before, row]: Pair): boolean => end.values[before] === start.values[row];
  if (!isTimes && sample.slice(0, 8).filter(meets).length < 4) return undefined;
  const pairs = sample.filter(([before, row]) =>
    !Number.isNaN(start.values[before] + end.values[before] + start.values[row])
  );
  const waits = pairs.map(([before, row]) => between(end, before, start, row));
  const lengths = pairs.map(([row]) => between(start, row, end, row));
  const exact = shareOf(waits, (wait) => wait === 0) >= LEAST_FIT;
  const obeys = (wait: number): boolean => exact ? wait === 0 : wait >= 0;
  const isSpan = exact
    ? shareOf(lengths, (length) => length !== 0) > 0.5
    : isTimes && shareOf(lengths, (length) => length >= 0) > 0.95;
  const length = quantile(sorted(lengths.map(Math.abs)), 0.5);
  const fit = shareOf(waits, obeys);
  if (pairs.length < LEAST_PAIRS || !isSpan || !(length > 0) || fit < LEAST_FIT) return undefined;
  // Had each row lasted as long as some other, or had the starts come at random, would they overlap?
  const usual = quantile(sorted(waits.map((wait, at) => wait + lengths[at])), 0.5);
  const chance = exact
    ? shareOf(waits.map((wait, at) => wait + lengths[at] - lengths.at(at - 7)!), obeys)
    : 0.5 ** (length / usual);
  return 1 - fit < (1 - chance) / 3 ? { exact, broken: 1 - fit, length, chance } : undefined;
}

function* breachesOf(span: Span, series: Series): Iterable<Breach> {
  const [{ start, end }, { exact, length, chance }] = [span, fitOf(span, series.sample)!];
  const found: Pair[] = [];
  let pairs = 0;
  for (const run of series.runs) {
    for (let at = 1; at < run.length; at++) {
      const wait = between(end, run[at - 1], start, run[at]);
      if (!Number.isNaN(wait)) pairs++;
      if (wait < 0 || (exact && wait > 0)) found.push([run[at - 1], run[at]]);
    }
  }
  const [rule, fault] = exact ? ["is", "is not"] : ["is not before", "is before"];
  const summary = `${start.name} ${fault} the previous ${end.name}`;
  const evidence = `${along(series)}, it ${rule} that ${inSteps(pairs, found.length)}`;
  const cause = causeOf({ kind: "sequence", columns: [start.name, end.name], summary, evidence });
  const oddness = (row: number): number => Math.abs(between(start, row, end, row)) / length + 1;
  for (const [before, after] of found) {
    // Where the starts themselves go back, the rows around them show better which is wrong.
    if (!exact && between(start, before, start, after) < 0) continue;
    // A wrong figure stretches its own row's span. Of an overlap, the start is the usual cause.
    const isEnd = exact
      ? oddness(before) > oddness(after)
      : oddness(before) > 2 * oddness(after) && between(end, before, end, after) < 0;
    const [row, column] = isEnd ? [before, end] : [after, start];
    const other = isEnd ? start.valueAt(after) : end.valueAt(before);
    const wait = between(end, before, start, after);
    yield {
      ...{ row, column, cause, candidate: exact ? other : undefined },
      reason: () =>
        `${column.name} is ${shownCell(column, row)}, but the ${
          isEnd ? `next ${start.name}` : `previous ${end.name}`
        } is ${other.text}; ${along(series)}, ${start.name} ${rule} the previous ${end.name} ${
          inSteps(pairs, found.length)
        }`,
      measurements: {
        ...supportIn(series, pairs, found.length),
        chance,
        off: Math.abs(wait) / length,
        slip: exact,
        lead: (oddness(before) / oddness(after)) ** (isEnd ? 1 : -1),
        bothSides: between(start, before, start, after) >= 0 && wait < 0,
      },
    };
  }
}

/** A pair of columns that hold the start and the end of each row. */
export const follows: TableRuleType = function* ({ quantities, series }) {
  for (const start of quantities) {
    const ends = quantities.filter((end) =>
      end !== start && end.spec.kind === start.spec.kind && holdsTimes(end) === holdsTimes(start)
    );
    yield ends.flatMap((end) => {
      const best = cheapest(series, ({ order, sample }) => {
        const fit = order?.column === end ? undefined : fitOf({ start, end }, sample);
        // A wrong start takes its row among others, so a counter is the better order.
        const rank = !order ? 2 : order.isTime ? 1 : 0;
        return fit && rank + fit.broken + fit.chance / 10;
      });
      return best ? [...breachesOf({ start, end }, best)] : [];
    });
  }
};
