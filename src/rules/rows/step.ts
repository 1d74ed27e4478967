/**
 * A series with a constant step, in which a key has each time once.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { sum } from "../../stats/summary.ts";
import { formatDuration } from "../../text/duration_text.ts";
import { DAY } from "../../text/time.ts";
import { causeOf } from "../contract.ts";
import { shownCell } from "../wording.ts";
import { numberValue } from "../writer.ts";
import { type Breach, inSteps, supportIn, type TableRuleType } from "./breach.ts";
import { withinEach } from "./keys.ts";
import { REGULAR, type Series } from "./series.ts";

/** Clocks change in the small hours of a Sunday, in these months from 0. */
const CLOCK_MONTHS = [2, 3, 8, 9, 10];

function isClockChange({ spec }: ParsedColumn, instant: number, step: number): boolean {
  const date = new Date(instant);
  return spec.kind === "datetime" && step < DAY && step > 12 && date.getUTCDay() === 0 &&
    date.getUTCHours() <= 3 && CLOCK_MONTHS.includes(date.getUTCMonth());
}

/** A row that repeats the place of its `twin`, or that lies beside the `vacant` place, or both. */
interface Misplaced {
  readonly row: number;
  readonly twin?: number;
  readonly vacant?: number;
}

function* breachesOf(series: Series, columns: readonly ParsedColumn[]): Iterable<Breach> {
  const { runs, step, key } = series;
  const { column, ticks, numberAt, isTime } = series.order!;
  const { name } = column;
  const isSteps = (from: number, to: number, count: number): boolean =>
    Math.abs(ticks[to] - ticks[from] - count * step) < 1e-6 * step;
  // A whole copy of a row is a duplicate.
  const isCopy = (row: number, twin: number): boolean =>
    columns.every((other) => other.spec.role === "id" || other.text(row) === other.text(twin));

  const found: Misplaced[] = [];
  let irregular = 0;
  for (const run of runs) {
    for (let at = 1; at < run.length; at++) {
      const [before, row, after] = [run[at - 1], run[at], run[at + 1]];
      if (isSteps(before, row, 1)) continue;
      const twin = [before, after].find((other) => ticks[other] === ticks[row]);
      if (isSteps(before, after, 2)) {
        found.push({ row, twin, vacant: ticks[before] + step });
        at++;
      } else if (twin === before && isTime) found.push({ row, twin });
      else irregular++;
    }
  }
  const pairs = sum(runs.map(({ length }) => length - 1));
  const size = column.spec.kind === "datetime" && numberAt(step) === step
    ? formatDuration(step)
    : "one step";
  const evidence = `it moves on by ${size}${withinEach(key)} ${
    inSteps(pairs, found.length + irregular)
  }`;
  const repeats = Map.groupBy(found, ({ row }) => ticks[row]);
  for (const { row, twin, vacant } of found) {
    if (isClockChange(column, ticks[row], step) || (twin !== undefined && isCopy(row, twin))) {
      continue;
    }
    const candidate = vacant === undefined || column.spec.kind === "label"
      ? undefined
      : numberValue(column, numberAt(vacant));
    const fault = twin === undefined ? "is out of step" : `occurs twice${withinEach(key)}`;
    const summary = `${name} ${fault}`;
    const missing = vacant === undefined ? "" : `, and ${candidate?.text ?? "the next"} is missing`;
    yield {
      ...{ row, column, candidate },
      cause: causeOf({ kind: "sequence", columns: [name], detail: summary, summary, evidence }),
      reason: () =>
        `${name} ${shownCell(column, row)} ${
          twin === undefined ? "is out of step" : "occurs twice"
        }${missing}; ${evidence}`,
      measurements: {
        ...supportIn(series, pairs, found.length),
        off: vacant === undefined ? undefined : Math.abs(ticks[row] - vacant) / step,
        stretch: repeats.get(ticks[row])!.length,
        bothSides: vacant !== undefined,
        slip: twin !== undefined,
        precedents: irregular / pairs,
      },
    };
  }
}

/** A time or a counter that moves on by a constant step. */
export const step: TableRuleType = function* ({ series, columns }) {
  const regular = series.filter(({ regularity }) => regularity >= REGULAR);
  const isTimed = regular.some(({ order }) => order!.isTime);
  for (const [order, [best]] of Map.groupBy(regular, ({ order }) => order!)) {
    // A number that counts within each time is a key of the series, and no order of its own.
    if (isTimed && !order.isTime && best.key.columns.length > 0) continue;
    yield [...breachesOf(best, columns)];
  }
};
