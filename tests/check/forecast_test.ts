import assert from "node:assert/strict";
import { forecast } from "../../src/check/forecast.ts";
import { Random } from "../../src/stats/random.ts";
import { DAY } from "../../src/text/time.ts";
import { times } from "../io/support.ts";

const WEEK = [0, 0.1, -0.8, -1, 0.2, 0, 0.1];

/** Days with a weekly pattern, a trend, and noise with a deviation of 0.05. */
function series(days, random, noise = 0.05) {
  return times(days, (day) => ({
    date: day * DAY,
    value: WEEK[day % 7] + 0.01 * day + noise * random.normal(),
    variance: 0,
  }));
}

Deno.test("a weekly pattern with a trend is continued exactly", () => {
  const all = series(31, new Random(0), 0);
  const { expected, byWeekday } = forecast(all.slice(0, 30), all[30]);
  assert(byWeekday && Math.abs(expected - (-0.8 + 0.3)) < 1e-9);
});

Deno.test("seven values are needed, and two weeks for weekdays", () => {
  const all = series(15, new Random(1));
  const after = (days) => forecast(all.slice(0, days), all[days])?.byWeekday;
  assert.deepEqual([6, 7, 12, 14].map(after), [undefined, false, false, true]);
});

Deno.test("p-values of ordinary days are uniform, in a short history as in a long one", () => {
  const random = new Random(2);
  for (const days of [16, 45]) {
    const ps = times(1000, () => {
      const all = series(days, random);
      return forecast(all.slice(0, -1), all.at(-1)).p;
    });
    const below = (level) => ps.filter((p) => p < level).length;
    assert(below(0.01) <= 18 && Math.abs(below(0.2) - 200) < 45, `${below(0.01)} ${below(0.2)}`);
  }
});

Deno.test("an accepted value is a single event or a new level, as the next one shows", () => {
  const all = series(40, new Random(3));
  const raised = (from, to) =>
    all.map((day, i) =>
      i >= from && i <= to ? { ...day, value: day.value + 3, accepted: i === from } : day
    );
  const p = (days, history, now) => forecast(history.slice(0, days), now[days]).p;
  const [event, level] = [raised(30, 30), raised(30, 39)];
  assert(p(31, event, event) > 0.01 && p(31, level, level) > 0.01);
  assert(p(36, event, event) > 0.01 && p(36, event, level) < 1e-9);
  assert(p(36, level, level) > 0.01 && p(36, level, event) < 1e-9);
  // The event has not widened the interval.
  assert(forecast(event.slice(0, 36), event[36]).deviation < 0.1);
});
