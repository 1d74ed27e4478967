/** Seeded tables of the kinds in which ordinary rows look odd, each with a few wrong cells. */
import { Random } from "../../src/stats/random.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../src/text/time.ts";

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const round = (value, decimals = 0) => Number(value.toFixed(decimals));
export const START = Date.UTC(2021, 2, 1);
export const date = (day) => new Date(START + day * DAY).toISOString().slice(0, 10);
export const instant = (time) => new Date(time).toISOString().slice(0, 19).replace("T", " ");
const isWeekend = (day) => new Date(START + day * DAY).getUTCDay() % 6 === 0;
const dayOfMonth = (day) => new Date(START + day * DAY).getUTCDate();

export function word(random) {
  const syllables = times(4, () => random.pick("bdfgklmnprstvz") + random.pick("aeiou")).join("");
  return syllables[0].toUpperCase() + syllables.slice(1);
}

/** Spoils `column` in `count` of the rows that `suits` accepts. */
function spoiled(random, rows, column, count, spoil, suits = (_row) => true) {
  const eligible = [...rows.keys()].filter(suits);
  const wrong = Array.from(random.sample(eligible.length, count), (at) => eligible[at]);
  wrong.forEach((row, i) => rows[row][column] = spoil(rows[row], row, i));
  return { rows, column, wrong };
}

/** A job that runs around midnight, and once at noon. */
export function nightJob(seed, size = 300) {
  const random = new Random(seed);
  const rows = times(size, (day) => ({
    finished: instant(START + day * DAY + 40 * MINUTE * random.normal()),
    files: round(900 + 50 * random.normal()),
  }));
  return spoiled(random, rows, "finished", 1, (_, day) => instant(START + day * DAY + 12 * HOUR));
}

/** Wind from the north, and twice from the south. */
export function northWind(seed, size = 400) {
  const random = new Random(seed);
  const rows = times(size, () => ({
    wind_direction: round(360 + 20 * random.normal()) % 360,
    knots: round(14 + 3 * random.normal(), 1),
  }));
  return spoiled(random, rows, "wind_direction", 2, (_, __, i) => 170 + 20 * i);
}

/** Taxi rides at all hours between 200 unevenly busy zones. A few end seconds after they start. */
export function rides(seed, size = 2000) {
  const random = new Random(seed);
  const zones = times(200, () => word(random));
  const zone = () => zones[Math.floor(201 ** random.uniform()) - 1];
  const rows = times(size, () => {
    const start = START + random.integer(60) * DAY + (20 + 5 * random.normal()) * HOUR;
    const miles = round(2 * Math.exp(0.6 * random.normal()), 2);
    const minutes = (2 + 4 * miles) * Math.exp(0.2 * random.normal());
    return {
      dropoff: instant(start + minutes * MINUTE),
      pickup: instant(start),
      from: zone(),
      to: zone(),
      miles,
      fare: round(3 + 2 * miles + 0.2 * minutes, 1),
    };
  });
  const soon = ({ pickup }) => instant(Date.parse(`${pickup}Z`) + 9 * SECOND);
  return spoiled(random, rows, "dropoff", 3, soon, (row) => rows[row].miles > 1.5);
}

/** Products of very different prices. A few rows are off by a factor of 3, but within the column. */
export function prices(seed, products = 40, each = 15, key = "item_id") {
  const random = new Random(seed);
  const numbers = random.sample(20 * products, products);
  const rows = random.shuffle(
    times(products, (product) => {
      const label = key.endsWith("id") ? 1000 + numbers[product] : word(random);
      const level = 20 * Math.exp(random.normal());
      return times(each, () => ({
        [key]: label,
        cost: round(level * (1 + 0.04 * random.normal()), 2),
        units: 1 + random.integer(6),
      }));
    }).flat(),
  );
  const off = ({ cost }) => round(cost > 20 ? cost / 3 : cost * 3, 2);
  const firsts = new Map(rows.map((row, i) => [row[key], i]));
  return spoiled(random, rows, "cost", 4, off, (row) => firsts.get(rows[row][key]) === row);
}

export const BILLING_DAYS = {
  "first day": (day) => dayOfMonth(day) === 1,
  "last day": (day) => dayOfMonth(day + 1) === 1,
  "15th": (day) => dayOfMonth(day) === 15,
  "first working day": (day) =>
    !isWeekend(day) && times(dayOfMonth(day) - 1, (back) => day - 1 - back).every(isWeekend),
};

/** Three times the usual count on one day of each month. One such peak is lacking, one misplaced. */
export function billing(seed, size = 730, when = "first day") {
  const random = new Random(seed);
  const isPeak = BILLING_DAYS[when];
  const rows = times(size, (day) => ({
    date: date(day),
    payments: round((isPeak(day) ? 1500 : 500) + 25 * random.normal()),
  }));
  const lacking = spoiled(random, rows, "payments", 1, () => 505, isPeak);
  const misplaced = spoiled(random, rows, "payments", 1, () => 1490, (day) => !isPeak(day));
  return { ...lacking, wrong: [...lacking.wrong, ...misplaced.wrong] };
}

/** Visits that double over the table and are low at weekends. A late day is at the early level. */
export function growth(seed, size = 365) {
  const random = new Random(seed);
  const rows = times(size, (day) => ({
    date: date(day),
    visits: round(
      400 * (1 + day / size) * (isWeekend(day) ? 0.4 : 1) * (1 + 0.04 * random.normal()),
    ),
  }));
  return spoiled(
    random,
    rows,
    "visits",
    1,
    () => 420,
    (day) => day > 0.85 * size && !isWeekend(day),
  );
}

/** Daily temperatures, of which two belong to the opposite season. */
export function temperatures(seed, size = 1460) {
  const random = new Random(seed);
  const swing = (day) => 11 * Math.sin(2 * Math.PI * (day - 45) / 365.25);
  const rows = times(size, (day) => ({
    date: date(day),
    degrees_c: round(9 + swing(day) + 1.3 * random.normal(), 1),
  }));
  const opposite = (_, day) => round(9 - 0.6 * swing(day), 1);
  return spoiled(random, rows, "degrees_c", 2, opposite, (day) => Math.abs(swing(day)) > 9);
}

/** Sensors that each wander about their own level. Two readings jump by a third. */
export function sensors(seed, count = 12, days = 120) {
  const random = new Random(seed);
  const rows = times(count, () => {
    const sensor = word(random);
    let level = random.uniform(20, 200);
    return times(days, (day) => {
      level *= 1 + 0.012 * random.normal();
      return { date: date(day), sensor, litres: round(level, 1) };
    });
  }).flat();
  const jump = ({ litres }, _, i) => round(litres * (i ? 0.7 : 1.35), 1);
  return spoiled(random, random.shuffle(rows), "litres", 2, jump);
}

/** Hourly load that is high in office hours. Two night hours are at the day's level. */
export function officeLoad(seed, days = 42) {
  const random = new Random(seed);
  const isOpen = (hour) => hour % 24 >= 8 && hour % 24 < 18 && !isWeekend(Math.floor(hour / 24));
  const rows = times(24 * days, (hour) => ({
    at: instant(START + hour * HOUR),
    load: round((isOpen(hour) ? 80 : 20) * (1 + 0.05 * random.normal()), 1),
  }));
  return spoiled(random, rows, "load", 2, () => 78, (hour) => hour % 24 < 5);
}

/** A rate that steps up for good halfway. One later day is back at the old level. */
export function levelShift(seed, size = 300) {
  const random = new Random(seed);
  const shift = size / 2 + random.integer(20);
  const rows = times(size, (day) => ({
    date: date(day),
    rate: round((day < shift ? 50 : 80) + random.normal(), 1),
  }));
  return spoiled(random, rows, "rate", 1, () => 50, (day) => day > shift + 20);
}

/** Shops with weekly patterns of their own. One shop has another day's takings, twice. */
export function shops(seed, count = 8, days = 140) {
  const random = new Random(seed);
  const rows = times(count, (shop) => {
    const [level, weekend] = [random.uniform(500, 3000), shop % 2 ? 2 : 0.5];
    return times(days, (day) => ({
      store: 1 + shop,
      date: date(day),
      takings: round(level * (isWeekend(day) ? weekend : 1) * (1 + 0.05 * random.normal()), 2),
    }));
  }).flat();
  return spoiled(random, rows, "takings", 2, ({ takings }) => 2 * takings, (row) => row < days);
}

/** Two columns on a straight line, in equal steps. Nothing is wrong. */
export function straightLine(seed, size = 500) {
  const rows = times(size, (step) => ({ volts: 0.25 + 1.5 * step, amps: 0.5 + 3 * step }));
  return { rows: new Random(seed).shuffle(rows), column: "volts", wrong: [] };
}

/** Postcodes, of which one is far from the others as a number. Nothing is wrong. */
export function postcodes(seed, size = 400, key = "area") {
  const random = new Random(seed);
  const codes = times(7, () => 10_000 + random.integer(9000));
  const rows = times(size, (row) => ({
    [key]: row % 33 === 0 ? 97_203 : random.pick(codes),
    spent: round(60 + 12 * random.normal(), 2),
  }));
  return { rows, column: "spent", wrong: [] };
}

/** Diagnosis codes, nearly all of which parse as numbers, and one impossible height. */
export function diagnoses(seed, size = 400) {
  const random = new Random(seed);
  const codes = ["272.4", "311", "530.81", "285.9", "599.0", "780.2"];
  const rows = times(size, (row) => ({
    finding: row % 80 === 0 ? "V45.81" : random.pick(codes),
    height: round(170 + 8 * random.normal(), 1),
  }));
  return spoiled(random, rows, "height", 1, () => 271);
}

/** A concentration that is mostly below what can be measured, and once far above. */
export function detectionLimit(seed, size = 300) {
  const random = new Random(seed);
  const rows = times(size, () => {
    const lead = 0.4 * Math.exp(0.7 * random.normal());
    return {
      lead: lead < 0.5 ? "<0.5" : lead.toFixed(2),
      depth: round(30 + 4 * random.normal(), 1),
    };
  });
  return spoiled(random, rows, "lead", 1, () => "410.00");
}

/** Weights, of which an eighth are a placeholder. One is far too high, and one a tenth of what it was. */
export function weights(seed, size = 300) {
  const random = new Random(seed);
  const rows = times(size, (row) => {
    const stature = round(170 + 9 * random.normal());
    return { stature, kg: row % 8 ? round(0.7 * stature - 45 + 9 * random.normal(), 1) : -999 };
  });
  return {
    ...spoiled(random, rows, "kg", 2, (_, __, i) => [7.4, 230][i], (row) => row % 8 > 0),
    excused: (row) => row % 8 === 0,
  };
}

/** Depths, of which a quarter have a name before them. */
export function namedDepths(seed, size = 200) {
  const random = new Random(seed);
  const rows = times(size, () => ({
    width: round(20 + 3 * random.normal(), 1),
    depth: (8 + random.normal()).toFixed(2),
  }));
  return spoiled(random, rows, "depth", size / 4, ({ depth }) => `${word(random)} ${depth}`);
}

/** Rides whose length and fare follow from their zones. A few have a fare but no miles. */
export function zonedRides(seed, size = 1500) {
  const random = new Random(seed);
  const zones = times(20, () => ({ name: word(random), place: 8 * random.uniform() ** 2 }));
  const rows = times(size, () => {
    const [from, to] = [random.pick(zones), random.pick(zones)];
    const miles = round((0.5 + from.place + to.place) * Math.exp(0.2 * random.normal()), 2);
    const fare = round(3 + 2.5 * miles * (1 + 0.04 * random.normal()), 1);
    return { from: from.name, to: to.name, miles, fare };
  });
  return spoiled(random, rows, "miles", 2, () => 0, (row) => rows[row].miles > 4);
}
