import { Random } from "../../src/stats/random.ts";

/** Rows of independent standard normals, named x0, x1 and so on, plus `shift`. */
export function gaussianRows(rows: number, columns: number, seed: number, shift = 0) {
  const random = new Random(seed);
  return Array.from(
    { length: rows },
    () =>
      Object.fromEntries(
        Array.from({ length: columns }, (_, i) => [`x${i}`, random.normal() + shift]),
      ),
  );
}

const PRICES = { pen: 2, lamp: 30, desk: 400 };
const CITIES = { Germany: ["Berlin", "Hamburg"], France: ["Paris", "Lyon"] };

/** Sales whose total follows from item and quantity, and whose city lies in their country. */
export function sales(rows: number, seed = 1): Record<string, unknown>[] {
  const random = new Random(seed);
  return Array.from({ length: rows }, (_, row) => {
    const [item, price] = random.pick(Object.entries(PRICES));
    const [country, cities] = random.pick(Object.entries(CITIES));
    const quantity = 1 + random.integer(5);
    const total = Math.round(price * quantity * random.uniform(0.95, 1.05) * 100) / 100;
    const paid = random.uniform() < 0.7;
    return {
      ref: `S-${seed}-${1000 + row}`,
      country,
      city: random.pick(cities),
      item,
      quantity,
      total,
      paid: paid ? "yes" : "no",
      days: paid ? 10 + random.integer(30) : null,
    };
  });
}

/** Records as CSV text. No cell may need quotes. */
export function csvOf(records: readonly Record<string, unknown>[]) {
  const lines = [Object.keys(records[0]), ...records.map(Object.values)];
  return lines.map((cells) => `${cells.map((cell) => cell ?? "").join(",")}\n`).join("");
}

/** The options that spare a test the start of workers. */
export const QUICK = { workers: 0 };

/** The same, with small networks. Beside a clean reference, `auto` has two. */
export const QUICK_NETWORKS = { ...QUICK, set: { "noise.steps": 60, "drl.steps": 40 } };

/** A table of IDs and text alone. */
export function tickets(rows: number) {
  const random = new Random(1);
  const words = "the printer is slow since last week and my screen will not start at all".split(
    " ",
  );
  return Array.from({ length: rows }, (_, row) => ({
    ref: `T-${10_000 + row}`,
    note: Array.from({ length: 9 }, () => random.pick(words)).join(" "),
  }));
}
