import assert from "node:assert/strict";
import { fit, loadModel, rank } from "../../mod.ts";
import { describeFeatures } from "../../src/encode/describe.ts";
import { fitEncoder } from "../../src/encode/encoder.ts";
import { modelColumn } from "../../src/encode/features.ts";
import { toTable } from "../../src/io/rows.ts";
import { profileTable } from "../../src/schema/profile.ts";
import { readFrame } from "../../src/schema/read_frame.ts";
import { Random } from "../../src/stats/random.ts";
import { deviation, mean } from "../../src/stats/summary.ts";
import { scratch } from "../io/support.ts";
import * as tables from "./tables.ts";

const { date, round, times } = tables;
const FAST = { method: "knn", workers: 0 };

/** Fits an encoder on `rows`. Gives what it found, and a column's residuals in any rows. */
function learnt(rows, { context, time } = {}) {
  const specs = profileTable(toTable(rows), { time }).filter(({ role }) => role !== "id");
  const frameOf = (some) => readFrame(toTable(some), specs);
  const { features } = fitEncoder(frameOf(rows), { context, baselines: { time } });
  return {
    found: describeFeatures(features, specs.map(({ name }) => name), time).join(" "),
    residuals(column, some = rows) {
      const feature = features.findLast((own) => specs[own.column].name === column);
      assert(feature.baseline, `${column} has no baseline`);
      return modelColumn(frameOf(some), feature).values;
    },
  };
}

const KINDS = {
  "40 products": [(seed) => tables.prices(seed), /same "item_id"/],
  "400 products of five rows": [(seed) => tables.prices(seed, 400, 5, "name"), /same "name"/],
  "6 products": [(seed) => tables.prices(seed, 6, 50, "name"), /same "name"/],
  ...Object.fromEntries(
    Object.keys(tables.BILLING_DAYS).map((when) => [
      `a peak on the month's ${when}`,
      [(seed) => tables.billing(seed, 400, when), /day of the month/],
    ]),
  ),
  "a trend with weekends": [(seed) => tables.growth(seed, 200), /\(trend and weekday\)/],
  "one year of temperatures": [(seed) => tables.temperatures(seed, 365), /\(trend\)/],
  "three years of temperatures": [(seed) => tables.temperatures(seed, 1095), /time of year/],
  "wandering sensors": [(seed) => tables.sensors(seed, 20, 40), /for each "sensor"/],
  "office hours": [(seed) => tables.officeLoad(seed, 28), /hour and weekday/],
  "a lasting step": [(seed) => tables.levelShift(seed), /\(trend\)/],
  "shops with their own weeks": [(seed) => tables.shops(seed, 6, 70), /weekday.*each "store"/],
};

for (const [what, [make, found]] of Object.entries(KINDS)) {
  Deno.test(`the residuals of ${what} set the wrong rows apart, and no others`, () => {
    for (const seed of [11, 12, 13]) {
      const { rows, column, wrong } = make(seed);
      const model = learnt(rows);
      assert.match(model.found, found);
      model.residuals(column).forEach((residual, row) => {
        const right = wrong.includes(row) ? Math.abs(residual) > 8 : Math.abs(residual) < 5.5;
        assert(right, `seed ${seed}, row ${row}: ${residual}`);
      });
    }
  });
}

Deno.test("noise gets no baseline, whatever dates and keys stand beside it", () => {
  for (let seed = 0; seed < 10; seed++) {
    const random = new Random(seed);
    const rows = times(100 + 90 * seed, (day) => ({
      day: date(day),
      shop: `shop ${random.integer(20)}`,
      even: random.normal(),
      skewed: Math.exp(random.normal()),
    }));
    assert.equal(learnt(rows).found, "");
  }
});

Deno.test("a measurement that another one predicts better than time does is left as it is", () => {
  const random = new Random(1);
  const rows = times(400, (day) => {
    const guests = 100 + 20 * random.normal();
    return { day: date(day), guests, bill: 30 * guests + 4 * day + 20 * random.normal() };
  });
  assert.equal(learnt(rows).found, "");
  assert.match(learnt(rows.map(({ day, bill }) => ({ day, bill }))).found, /trend/);
});

Deno.test("measurements that predict each other better than their keys do are left as they are", () => {
  const { rows } = tables.zonedRides(1, 3000);
  assert.equal(learnt(rows).found, "");
  assert.match(learnt(rows.map(({ fare: _, ...rest }) => rest)).found, /"miles" is judged/);
});

Deno.test("a price and its taxed copy both keep a key that predicts them closely", () => {
  const rows = tables.prices(1).rows.map((row) => ({ ...row, taxed: round(1.2 * row.cost, 2) }));
  assert.match(learnt(rows).found, /"cost".* "taxed" are judged/);
});

Deno.test("a run of outliers does not become the trend", () => {
  const { rows } = tables.sensors(3, 1, 300);
  rows.sort((a, b) => a.date.localeCompare(b.date));
  for (let day = 100; day < 106; day++) rows[day].litres *= 10;
  const series = rows.map(({ date, litres }) => ({ date, litres }));
  assert(learnt(series).residuals("litres").subarray(100, 106).every((residual) => residual > 7));
});

Deno.test("a new series, and one that is wrong as a whole, are judged against all rows", () => {
  const { rows } = tables.prices(2, 200, 5, "name");
  const absurd = times(5, (i) => ({ name: "Absurd", cost: 9e7 + 1e6 * i, units: 1 }));
  const later = [25, 9e7].map((cost) => ({ name: "New", cost, units: 1 }));
  const model = learnt([...rows, ...absurd]);
  const [usual, ...far] = model.residuals("cost", [...later, ...absurd]);
  assert(Math.abs(usual) < 1 && far.every((residual) => residual > 7));
});

Deno.test("a noisy series is held to its own noise", () => {
  const random = new Random(1);
  const rows = times(3000, (row) => {
    const line = row % 20;
    return { line: `line ${line}`, gap: 100 * (line - 10) + (line ? 1 : 8) * random.normal() };
  });
  const residuals = learnt(rows).residuals("gap");
  for (const line of [0, 1]) {
    assert(Math.abs(deviation(residuals.filter((_, row) => row % 20 === line)) - 1) < 0.2);
  }
});

const LATER = {
  "trend and weekdays": [tables.growth(5, 400), 330],
  "seasons": [tables.temperatures(5, 1460), 1095],
  "monthly peaks": [tables.billing(5, 730), 365],
};

for (const [what, [{ rows, column, wrong }, known]] of Object.entries(LATER)) {
  Deno.test(`${what} carry forward to later rows`, () => {
    const later = rows.filter((_, row) => row >= known && !wrong.includes(row));
    const residuals = learnt(rows.slice(0, known)).residuals(column, later);
    assert(Math.abs(mean(residuals)) < 1, `off by ${mean(residuals)}`);
    assert(Math.abs(deviation(residuals) - 1) < 0.4, `spread ${deviation(residuals)}`);
  });
}

Deno.test("a wandering series is less sure the later the row", () => {
  const { rows, wrong } = tables.sensors(6, 20, 160);
  const [early, late] = [true, false].map((side) =>
    rows.filter((record, row) => record.date < date(100) === side && !wrong.includes(row))
  );
  const model = learnt(early);
  assert(model.residuals("litres", late).every((residual) => Math.abs(residual) < 5));
  const next = late.filter((record) => record.date === date(101));
  const jumped = next.map((record) => ({ ...record, litres: 1.4 * record.litres }));
  assert(model.residuals("litres", jumped).every((residual) => residual > 5));
});

Deno.test("a saved model finds a later dip, and scores each row by itself", async () => {
  const { rows, wrong: [dip] } = tables.growth(7, 500);
  using folder = scratch();
  using model = await fit(rows.slice(0, 400), FAST);
  await model.save(folder.at("visits.oddrow"));
  using loaded = await loadModel(folder.at("visits.oddrow"));
  const { order, scores, flags } = await loaded.rank(rows.slice(400), { workers: 0 });
  assert.deepEqual([order[0], flags[order[0]], flags[order[3]]], [dip - 400, 1, 0]);
  const alone = await loaded.rank([rows[dip]], { workers: 0 });
  assert(Math.abs(alone.scores[0] - scores[dip - 400]) < 1e-4);
});

Deno.test("groups of five are learnt from the whole table, though members see a sample", async () => {
  const { rows, wrong } = tables.prices(8, 12_000, 5);
  const { order } = await rank(rows, { ...FAST, ignoreProblems: ["all"] });
  assert.deepEqual(new Set(order.subarray(0, wrong.length)), new Set(wrong));
});

Deno.test("time and context overrule what is found", () => {
  const random = new Random(1);
  const rows = times(600, (row) => ({
    year: 1960 + Math.floor(row / 10),
    country: `country ${row % 10}`,
    half: row % 10 < 5 ? "west" : "east",
    output: round(100 * (1 + row % 10) * 1.03 ** (row / 10) * (1 + 0.02 * random.normal())),
  }));
  assert.match(
    learnt(rows, { time: "year" }).found,
    /time in "year" \(trend\), for each "country"/,
  );
  const stated = learnt(rows, { time: "year", context: ["half"] }).found;
  assert.match(stated, /for each "half"/);
  const noise = times(100, (day) => ({ day: date(day), x: random.normal() }));
  assert.match(learnt(noise, { time: "day" }).found, /^No measurement follows .* "day"/);
});

Deno.test("a scan and its model say which time and series were found", async () => {
  const notes = [];
  const { rows } = tables.sensors(1, 5, 40);
  const { model } = await rank(rows, { ...FAST, onNote: (note) => notes.push(note) });
  const words = /judged against time in "date" \(trend\), for each "sensor"/;
  assert.match(notes.join("\n"), words);
  assert.match(model.columns.find(({ name }) => name === "litres").reason, words);
});
