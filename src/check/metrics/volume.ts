import { counted, formatNumber } from "../../text/numbers.ts";
import type { Summary } from "../history/summary.ts";
import { formatRange, type Metric } from "./metric.ts";

/** A row count that is off by less than this share only warns. */
const LARGE_CHANGE = 0.1;
/** A count that has never varied may still move by this share without a word. */
const NOTICED_CHANGE = 0.02;

/** The row count, as its logarithm: weekdays and growth multiply it. */
export function rowCount(now: Summary): Metric {
  const rowsAt = (log: number): string => {
    const rows = Math.round(Math.exp(log));
    return formatNumber(Number(rows.toPrecision(rows < 1000 ? 2 : 3)));
  };
  return {
    key: "rows",
    kind: "volume",
    column: null,
    leastVariance: (NOTICED_CHANGE / 4) ** 2,
    measure: ({ rows }) => rows === 0 ? undefined : { value: Math.log(rows), variance: 1 / rows },
    isLarge: ({ value, expected }) => Math.abs(Math.expm1(value - expected)) >= LARGE_CHANGE,
    describe: ({ low, high, weekdays = "earlier batches" }) =>
      `${counted(now.rows, "row")}; ${weekdays} have ${formatRange(rowsAt(low), rowsAt(high))}`,
  };
}

/** Whether no rows are to be expected: the last two batches of this weekday had none. */
export function isUsuallyEmpty({ date }: Summary, earlier: readonly Summary[]): boolean {
  const weekdayOf = (date: number): number => new Date(date).getUTCDay();
  const last = earlier.filter((batch) => weekdayOf(batch.date) === weekdayOf(date)).slice(-2);
  return last.length === 2 && last.every(({ rows }) => rows === 0);
}
