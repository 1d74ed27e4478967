import assert from "node:assert/strict";
import { Table, TimestampMillisecond, vectorFromArray } from "apache-arrow";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { featureColumn } from "../../src/encode/features.ts";
import { CYCLES } from "../../src/encode/time/calendar.ts";
import { toTable } from "../../src/io/rows.ts";
import { profileTable } from "../../src/schema/profile.ts";
import { readFrame } from "../../src/schema/read_frame.ts";
import { columnOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { formatDuration, formatDurationRange } from "../../src/text/duration_text.ts";
import { DAY, HOUR, MINUTE } from "../../src/text/time.ts";
import { date, instant, START, times } from "../cases/tables.ts";

/** Fits an encoder. Gives its features by name, and one feature's cells and inputs in any rows. */
function learnt(rows) {
  const specs = profileTable(toTable(rows));
  const frameOf = (some) => readFrame(toTable(some), specs);
  const encoder = fitEncoder(frameOf(rows));
  const names = encoder.features.map((feature) => featureColumn(frameOf(rows), feature).name);
  return {
    names,
    cells: (name, some = rows) =>
      featureColumn(frameOf(some), encoder.features[names.indexOf(name)]).values,
    inputs: (name, some = rows) =>
      columnOf(encode(encoder, frameOf(some)).cells, names.indexOf(name)),
  };
}

const clock = (time) => instant(START + time).slice(11, 16);

Deno.test("values on either side of a circle's origin are neighbours", () => {
  const random = new Random(1);
  const CIRCLES = {
    at: [() => clock(40 * MINUTE * random.normal()), "23:55", "00:05", "12:00"],
    hour: [() => (22 + random.integer(5)) % 24, 23, 0, 12],
    heading: [() => (330 + random.integer(60)) % 360, 358, 2, 180],
    x: [() => (330 + random.integer(60)) % 360, 358, 2, 180],
    month: [() => 1 + (10 + random.integer(4)) % 12, 12, 1, 6],
  };
  for (const [name, [draw, ...probes]] of Object.entries(CIRCLES)) {
    const { inputs } = learnt(times(300, () => ({ [name]: draw() })));
    const [before, after, opposite] = inputs(name, probes.map((probe) => ({ [name]: probe })));
    assert(Math.abs(after - before) < 1 && Math.abs(opposite) > 3, name);
  }
});

Deno.test("an angle that is off its circle is not wrapped onto it", () => {
  const { inputs } = learnt(times(300, (i) => ({ heading: (330 + i % 60) % 360 })));
  assert(inputs("heading", [{ heading: 370 }, { heading: -10 }]).every((z) => Math.abs(z) > 4));
});

Deno.test("which instant is the start comes from the cells, not from the order of columns", () => {
  const random = new Random(1);
  const trips = times(200, () => {
    const start = START + random.uniform(0, 90) * DAY;
    return [instant(start), instant(start + 20 * MINUTE * Math.exp(random.normal() / 2))];
  });
  const expected = new Set(["z", "weekday of z", "time of z", "time from z to a"]);
  assert.deepEqual(new Set(learnt(trips.map(([z, a]) => ({ z, a }))).names), expected);
  assert.deepEqual(new Set(learnt(trips.map(([z, a]) => ({ a, z }))).names), expected);
});

Deno.test("each of three dates follows the one before it, and distant dates stay dates", () => {
  const random = new Random(1);
  const { names } = learnt(times(300, (day) => ({
    delivered: date(day + 5 + random.integer(4)),
    born: date(-7000 - random.integer(20_000)),
    ordered: date(day),
    shipped: date(day + 1 + random.integer(2)),
  })));
  assert.deepEqual(names.filter((name) => !name.startsWith("weekday")), [
    "time from shipped to delivered",
    "born",
    "ordered",
    "time from born to ordered",
    "time from ordered to shipped",
  ]);
});

Deno.test("a duration is judged by ratios", () => {
  const random = new Random(1);
  const trip = (minutes, day = 3) => ({
    from: instant(START + day * DAY),
    to: instant(START + day * DAY + minutes * MINUTE),
  });
  const { inputs } = learnt(times(500, (day) => trip(20 * Math.exp(random.normal()), day)));
  const [short, usual, long] = inputs("time from from to to", [2, 20, 200].map((m) => trip(m)));
  assert(Math.abs((usual - short) / (long - usual) - 1) < 0.25);
});

Deno.test("a shift that crosses midnight has its true length", () => {
  const shift = (hour) => ({ in: clock(hour * HOUR), out: clock((hour + 7 + hour % 2) * HOUR) });
  const { cells } = learnt(times(200, (i) => shift(i % 24)));
  assert.deepEqual([...cells("time from in to out", [shift(22), shift(6)])], [7 * HOUR, 7 * HOUR]);
});

Deno.test("the first dates of a table that grows fast are no outliers, and a mistyped year is", () => {
  const days = times(1000, (i) => ({ day: date(Math.floor(60 * Math.log(1 + i))) }));
  const inputs = learnt([...days, { day: "1921-05-01" }]).inputs("day");
  assert(inputs.subarray(0, 1000).every((z) => Math.abs(z) < 2) && inputs[1000] < -4);
});

Deno.test("hours are those of the column's own zone, through a change of clocks", () => {
  const nine = times(
    60,
    (day) =>
      Temporal.PlainDateTime.from("2024-03-01T09:00").add({ days: day, minutes: day % 2 * 30 })
        .toZonedDateTime("Europe/Berlin"),
  );
  const typed = (zone) =>
    new Table({
      at: vectorFromArray(nine.map((at) => at.epochMilliseconds), new TimestampMillisecond(zone)),
    });
  const written = nine.map((at) => ({ at: at.toString({ timeZoneName: "never" }) }));
  const hours = new Set([9, 9.5]);
  const model = learnt(typed("Europe/Berlin"));
  for (const copy of [typed("Europe/Berlin"), typed("UTC"), written]) {
    assert.deepEqual(new Set(model.cells("time of at", copy)), hours);
  }
  assert.deepEqual(new Set(learnt(written).cells("time of at")), hours);
});

Deno.test("a month's last day and its first and last working days are found in any month", () => {
  const positions = (cycle, ...days) => days.map((day) => CYCLES[cycle].position(Date.parse(day)));
  assert.deepEqual(
    positions("day of the month", "2023-02-28", "2024-02-28", "2024-04-30", "2024-05-30"),
    [30, 27, 30, 29],
  );
  // 1 June 2024 was a Saturday, and 30 June a Sunday.
  const june = ["01", "03", "04", "27", "28", "30"].map((day) => `2024-06-${day}`);
  assert.deepEqual(positions("working day of the month", ...june), [0, 1, 0, 0, 2, 0]);
});

Deno.test("durations are spoken in the unit that people use", () => {
  assert.deepEqual(
    [9000, 94 * MINUTE, 7.5 * HOUR, DAY, 45 * DAY].map(formatDuration),
    ["9 seconds", "94 minutes", "7.5 hours", "1 day", "45 days"],
  );
  assert.equal(formatDurationRange(0, 6 * DAY), "0 to 6 days");
  assert.equal(formatDurationRange(40_000, 5 * MINUTE), "40 seconds to 5 minutes");
});
