/**
 * Daily exports of a ride service. Each seed gives a service of its own size, weekly pattern, growth
 * and noise, whose ordinary days also have gaps and wrong totals.
 *
 * @module
 */
import { Random } from "../../src/stats/random.ts";
import { DAY } from "../../src/text/time.ts";

/** One row of an export. */
export type Ride = Record<string, string | number | null>;

const START = Date.UTC(2025, 0, 6);
const CITIES = ["Hamburg", "Leipzig", "Dresden", "Bremen", "Munich", "Cologne"];

/** The table that rides refer to. */
export const DRIVERS: Ride[] = Array.from(
  { length: 400 },
  (_, i) => ({ id: 1000 + 3 * i, city: CITIES[i % CITIES.length] }),
);

/** The date of a day of any service, as `2025-01-06` for day 0. */
export function dateOf(day: number): string {
  return new Date(START + day * DAY).toISOString().slice(0, 10);
}

/** The exports of some days in a row. `size` is about the rows of a weekday at the start. */
export function* rideDays(seed: number, days: number, size?: number): Iterable<Ride[]> {
  const random = new Random(seed);
  const rows = size ?? 200 * 10 ** random.uniform();
  const weekend = random.pick([0.4, 0.6, 0.8, 1.4]);
  const week = [1, 1, 1, 1, 1, weekend, weekend].map((part) => part * random.uniform(0.85, 1.15));
  const [growth, noise] = [random.uniform(0, 0.012), random.uniform(0.02, 0.06)];
  const [gaps, slips, inflation] = [0.1, 0.01, 0.002].map((most) => random.uniform(0, most));
  let [demand, id] = [0, 0];
  for (let day = 0; day < days; day++) {
    // Demand carries over from day to day, and the weather moves distances and payments.
    demand = 0.5 * demand + noise * random.normal();
    const expected = rows * week[day % 7] * Math.exp(growth * day + demand);
    const isWeekend = day % 7 >= 5;
    const distance = 1.2 + (isWeekend ? 0.2 : 0) + 0.03 * random.normal();
    const cash = (isWeekend ? 0.3 : 0.2) + 0.02 * random.normal();
    const unrated = gaps * Math.exp(0.2 * random.normal());
    yield Array.from(
      { length: Math.round(expected + Math.sqrt(expected) * random.normal()) },
      () => {
        const driver = random.pick(DRIVERS);
        const km = cents(Math.exp(distance + 0.6 * random.normal()));
        const fare = cents((3 + 1.8 * km) * Math.exp(inflation * day + 0.05 * random.normal()));
        const tip = random.uniform() < 0.4 ? 0 : cents(fare * random.uniform(0.05, 0.2));
        const paid = random.uniform();
        const payment = paid < cash
          ? "cash"
          : paid < 0.85
          ? "card"
          : paid < 0.995
          ? "app"
          : "voucher";
        return {
          ride_id: `R${String(++id).padStart(8, "0")}`,
          started: new Date(START + (day + random.uniform()) * DAY).toISOString().slice(0, 19),
          driver_id: driver.id,
          city: driver.city,
          km,
          passengers: 1 + Math.floor(4 * random.uniform() ** 3),
          payment,
          fare,
          tip,
          total: cents(random.uniform() < slips ? 10 * (fare + tip) : fare + tip),
          rating: random.uniform() < unrated ? null : 5 - Math.floor(5 * random.uniform() ** 4),
        };
      },
    );
  }
}

function cents(amount: number): number {
  return Math.round(100 * amount) / 100;
}

/** Changes one row in `every`. */
function inSome(rides: readonly Ride[], every: number, change: (ride: Ride) => Ride): Ride[] {
  return rides.map((ride, row) => row % every === 0 ? { ...ride, ...change(ride) } : ride);
}

/** What can go wrong with a day's export, and the kind of finding that names it. */
export const INCIDENTS: Readonly<
  Record<string, readonly [kind: string, spoil: (today: Ride[], yesterday: Ride[]) => Ride[]]>
> = {
  "Half of the rows": ["volume", (today) => today.slice(0, today.length / 2)],
  "No rows": ["volume", () => []],
  "Yesterday's file": ["freshness", (_, yesterday) => yesterday],
  "20 of yesterday's rows again": [
    "repeat",
    (today, yesterday) => [...yesterday.slice(-20), ...today],
  ],
  "Orphan keys in 2% of the rows": [
    "reference",
    (today) => inSome(today, 50, () => ({ driver_id: 77 })),
  ],
  "Metres for kilometres": [
    "distribution",
    (today) => inSome(today, 1, ({ km }) => ({ km: Math.round(1000 * Number(km)) })),
  ],
  "Miles for kilometres": [
    "distribution",
    (today) => inSome(today, 1, ({ km }) => ({ km: cents(Number(km) / 1.609) })),
  ],
  "A lost column": ["schema", (today) => today.map(({ tip: _, ...ride }) => ride)],
  "A column gone half empty": ["missing", (today) => inSome(today, 2, () => ({ payment: null }))],
  "A wrong total in 20% of the rows": [
    "problems",
    (today) => inSome(today, 5, ({ total }) => ({ total: cents(Number(total) + 1) })),
  ],
};
