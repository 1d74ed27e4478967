import type { Table } from "apache-arrow";
import { toTable } from "../../src/io/rows.ts";
import { writeTable } from "../../src/io/write.ts";
import { Random } from "../../src/stats/random.ts";
import { DAY, HOUR, MINUTE } from "../../src/text/time.ts";

const ZONES = 200;
const BOROUGHS = ["Centre", "Northside", "Harbour", "Eastfield", "Westend"];
const START = Date.UTC(2025, 2, 1);
const CHUNK_ROWS = 10_000;

interface Zone {
  readonly name: string;
  readonly borough: string;
  /** Its place on a map, in miles. */
  readonly x: number;
  readonly y: number;
}

function cents(amount: number): number {
  return Math.round(amount * 100) / 100;
}

function written(instant: number): string {
  return new Date(instant).toISOString().slice(0, 19).replace("T", " ");
}

/** The zones, busiest first. The busy ones lie near the centre. */
function zonesOf(random: Random): Zone[] {
  return Array.from({ length: ZONES }, (_, place) => {
    const [radius, turn] = [0.4 + 9 * (place / ZONES) ** 1.5, random.uniform()];
    const borough = BOROUGHS[radius < 2.5 ? 0 : 1 + Math.floor(4 * turn)];
    const word = Array.from({ length: 3 }, () => random.pick("bdklmnrst") + random.pick("aeiou"));
    const [x, y] = [Math.cos, Math.sin].map((part) => radius * part(2 * Math.PI * turn));
    return { name: `${borough} ${word.join("")}`, borough, x, y };
  });
}

function ride(zones: readonly Zone[], random: Random): object {
  const [from, to] = [0, 1].map(() => zones[Math.floor(ZONES * random.uniform() ** 2.5)]);
  const direct = Math.hypot(from.x - to.x, from.y - to.y);
  const distance = cents((0.4 + direct) * Math.exp(0.15 + 0.15 * random.normal()));
  const minutes = 2 + distance * 3.5 * Math.exp(0.3 * random.normal());
  const pickup = START + random.integer(31) * DAY + (15 + 5.5 * random.normal()) * HOUR;
  const fare = Math.round(2 * (2.5 + 2 * distance + 0.2 * minutes)) / 2;
  const byCard = random.uniform() < 0.7;
  const tip = byCard ? cents(fare * random.pick([0, 0.1, 0.15, 0.2, 0.2, 0.25])) : 0;
  const tolls = distance > 7 && random.uniform() < 0.4 ? 5.76 : 0;
  return {
    pickup: written(pickup),
    dropoff: written(pickup + minutes * MINUTE),
    passengers: random.pick([1, 1, 1, 1, 1, 1, 1, 2, 2, 3, 4, 5, 6]),
    ...{ distance, fare, tip, tolls },
    total: cents(fare + tip + tolls + random.pick([0.8, 1.3, 3.3, 3.3, 3.8, 4.3])),
    color: from.borough !== BOROUGHS[0] && random.uniform() < 0.5 ? "green" : "yellow",
    payment: byCard ? "credit card" : "cash",
    pickup_zone: from.name,
    dropoff_zone: to.name,
    pickup_borough: from.borough,
    dropoff_borough: to.borough,
  };
}

/** Writes a CSV file of taxi rides: 14 columns, with two dates and two categories of 200 levels. */
export function writeRides(path: string, rows: number): Promise<void> {
  const random = new Random(1);
  const zones = zonesOf(random);
  function* chunks(): Iterable<Table> {
    for (let made = 0; made < rows; made += CHUNK_ROWS) {
      const length = Math.min(CHUNK_ROWS, rows - made);
      yield toTable(Array.from({ length }, () => ride(zones, random)));
    }
  }
  return writeTable(path, chunks());
}
