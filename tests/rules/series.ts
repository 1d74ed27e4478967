// Seeded tables whose rows depend on each other, with nothing wrong in them.
import { rowsOf } from "./support.ts";

const day = (n) => new Date(Date.UTC(2023, 0, 1 + n)).toISOString().slice(0, 10);

/** A copy of `rows` with other values in some cells of one column, by row. */
export function withCells(rows, name, cells) {
  return rows.map((row, at) => at in cells ? { ...row, [name]: cells[at] } : row);
}

/** Four meters, side by side, read once a day. */
export function meters() {
  const readings = [5000, 5300, 4100, 6200];
  return rowsOf(400, (random, row) => ({
    day: day(row >> 2),
    meter: "ABCD"[row % 4],
    reading: readings[row % 4] += 20 + random.integer(30),
  }));
}

/** Numbered entries over a year, some on the same day. */
export function log() {
  let days = 0;
  return rowsOf(300, (random, row) => ({
    entry: 700 + row,
    date: day(days += random.integer(3)),
    size: random.normal().toFixed(2),
  }));
}

/** Two stations, one after the other, with 200 hours each. */
export function weather(start = Date.UTC(2024, 4, 1)) {
  return rowsOf(400, (random, row) => ({
    station: row < 200 ? "Hill" : "Coast",
    time: new Date(start + row % 200 * 36e5).toISOString().slice(0, 19),
    temperature: (15 + 5 * Math.sin(row * Math.PI / 12) + 0.3 * random.normal()).toFixed(1),
    pressure: (1010 + 9 * Math.sin(row / 30) + 0.3 * random.normal()).toFixed(1),
  }));
}

/** One account. */
export function ledger() {
  let balance = 2000;
  return rowsOf(200, (random, row) => {
    const amount = (row % 5 === 0 ? random.uniform(100, 300) : -random.uniform(5, 90)).toFixed(2);
    return { entry: row + 1, amount, balance: (balance += +amount).toFixed(2) };
  });
}

/** Five rooms with 40 bookings each. */
export function bookings() {
  let days = 0;
  return rowsOf(200, (random, row) => ({
    room: `R${Math.floor(row / 40)}`,
    start: day(days = (row % 40 === 0 ? 0 : days) + random.integer(4)),
    end: day(days += 2 + random.integer(6)),
  }));
}

/** Fifty polls of four parties, whose shares are rounded one by one. */
export function polls() {
  return rowsOf(50, (random, poll) => {
    const votes = [40, 30, 20, 10].map((usual) => usual + 2 * random.normal());
    const all = votes.reduce((a, b) => a + b);
    return votes.map((own, at) => (
      {
        poll: `P${poll}`,
        party: ["Red", "Blue", "Green", "Grey"][at],
        share: (100 * own / all).toFixed(1),
      }
    ));
  }).flat();
}

/** Thirty products' sales in four regions, each followed by their total. */
export function regions(total = "Total") {
  return rowsOf(30, (random, product) => {
    const parts = [900, 500, 300, 200].map((usual) => Math.round(usual * random.uniform(0.8, 1.2)));
    return [...parts, parts.reduce((a, b) => a + b)].map((sales, at) => (
      { product: `K${product}`, region: ["North", "South", "East", "West", total][at], sales }
    ));
  }).flat();
}
