/**
 * Whether a batch's rows are as new as they should be.
 *
 * @module
 */
import { quantile, sorted } from "../../stats/summary.ts";
import { formatDuration } from "../../text/duration_text.ts";
import { DAY, MINUTE } from "../../text/time.ts";
import { formatDate } from "../dates.ts";
import { columnOf, type Summary } from "../history/summary.ts";
import type { CheckFinding, Outcome } from "../report.ts";
import { type Metric, shareMetric } from "./metric.ts";

/** The batches over which time must have advanced each time, for a halt to be a fault. */
const ADVANCES = { least: 3, most: 28 };
/** A rise in the share of old rows that fails a batch. */
const LARGE_RISE = 0.05;
/** Dates that leap ahead by more than this are more likely wrong than early. */
const LEAP = 31 * DAY;

/** Fails a batch whose rows are no newer than those of the last, if earlier batches always were. */
export function checkAdvance(now: Summary, earlier: readonly Summary[]): Outcome {
  const { time } = now;
  if (time === undefined) return { unjudged: ["Freshness: no column holds dates."] };
  const timed = earlier.filter((batch) => batch.time?.column === time.column).slice(-ADVANCES.most);
  const times = timed.map((batch) => batch.time!);
  if (times.length < ADVANCES.least) {
    return { unjudged: [`Freshness: that takes ${ADVANCES.least} earlier batches.`] };
  }
  const last = times.at(-1)!;
  // Dates such as birthdays may rise a few times by chance, but do not keep pace with the batches.
  const pace = (last.newest - times[0].newest) / (timed.at(-1)!.date - timed[0].date);
  if (now.datedBy === "user" && !(Math.abs(Math.log2(pace)) <= 1)) {
    return { unjudged: [`Freshness: ${time.column} does not keep pace with the batches' dates.`] };
  }
  const ahead = time.day - last.day - (now.date - timed.at(-1)!.date);
  if (now.datedBy === "user" && ahead > LEAP) {
    const message = `the rows are of ${formatDate(time.day)}, ${formatDuration(ahead)} newer ` +
      "than usual for the batch's date";
    return { checked: ["freshness"], findings: [stale("fail", time.column, message)] };
  }
  // Where several batches come in a day, the day does not advance, but the newest instant does.
  const measure = (["day", "newest"] as const).find((measure) =>
    times.every((next, i) => i === 0 || next[measure] > times[i - 1][measure])
  );
  if (measure === undefined || time[measure] > last[measure]) return { checked: ["freshness"] };
  const message =
    `the rows are of ${formatDate(time[measure])}, no newer than those of the batch ` +
    `of ${formatDate(timed.at(-1)!.date)}`;
  return { checked: ["freshness"], findings: [stale("fail", time.column, message)] };
}

/** Reports a batch that its own rows date before the latest one. It may fill a gap, or be stale. */
export function checkOrder(now: Summary, all: readonly Summary[]): Outcome {
  const dated = all.filter(({ time }) => time !== undefined);
  if (now.datedBy !== "rows" || dated.length < ADVANCES.least) return {};
  const [first, last] = [dated[0], dated.at(-1)!].map(({ time }) => time!.day);
  if (now.date >= last) return {};
  const message = `the rows are of ${formatDate(now.date)}, but the history reaches ` +
    `${formatDate(last)}; if the batch is late on purpose, give its date with --as-of`;
  return { findings: [stale(now.date < first ? "fail" : "warn", now.time!.column, message)] };
}

/**
 * Reports a batch whose date keeps the history from judging it: nothing is earlier, or a forecast
 * would reach so far that its interval held any value. A date that the user stated only warns.
 */
export function checkReach(now: Summary, all: readonly Summary[]): Outcome {
  if (all.length < ADVANCES.least) return {};
  const [first, last] = [all[0], all.at(-1)!];
  const usual = last.time && columnOf(now, last.time.column);
  if (now.datedBy === "clock" && usual?.kind === "datetime") {
    return { findings: [stale("fail", usual.name, `no row has a date in ${usual.name}`)] };
  }
  const [date, from, to] = [now, first, last].map(({ date }) => formatDate(date));
  if (now.datedBy === "user" && now.date < first.date) {
    const message =
      `the batch is of ${date}, but the history starts on ${from}, so no earlier batch judges it`;
    return { findings: [stale("warn", null, message)] };
  }
  if (now.date - last.date <= Math.max(LEAP, last.date - first.date)) return {};
  const message = `the batch is of ${date}, too long after the last, of ${to}, to be judged well`;
  const finding = now.datedBy === "rows"
    ? stale("fail", now.time!.column, `${message}; if that is right, give its date with --as-of`)
    : stale("warn", null, message);
  return { findings: [finding] };
}

function stale(
  severity: CheckFinding["severity"],
  column: string | null,
  message: string,
): CheckFinding {
  return { kind: "freshness", severity, column, message };
}

/** The age of the newest row at the batch's stated date, and the share of rows that are not new. */
export function freshnessMetrics(now: Summary, earlier: readonly Summary[]): Metric[] {
  if (now.time === undefined) return [];
  const { column, newest } = now.time;
  const gaps = sorted(earlier.slice(1).map(({ date }, i) => date - earlier[i].date));
  const interval = Math.max(MINUTE, gaps.length > 0 ? quantile(gaps, 0.5) : DAY);
  const age: Metric = {
    key: "age",
    kind: "freshness",
    column,
    rising: true,
    measure: ({ date, datedBy, time }) =>
      datedBy === "user" && time?.column === column
        ? { value: date - time.newest, variance: (interval / 24) ** 2 }
        : undefined,
    isLarge: ({ value, expected }) => value - expected >= interval / 2,
    describe: ({ value, expected }) =>
      `the newest ${column} is ${formatDate(newest)}, ${formatDuration(value - expected)} older ` +
      "than usual for the batch's date",
  };
  const old = shareMetric(now, {
    key: "old rows",
    kind: "freshness",
    column,
    rising: true,
    count: ({ counts }) => counts["old rows"],
    isLarge: (share, expected) => share - expected >= LARGE_RISE,
    describe: (share) => `${share} of the rows are no newer than the last batch, by ${column}`,
  });
  return [age, old];
}
