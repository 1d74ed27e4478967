import assert from "node:assert/strict";
import { check, rowsOf } from "./support.ts";

const round = (value, decimals = 2) => +value.toFixed(decimals);
const money = (random, most = 100) => round(random.uniform(1, most));
const count = (random) => 1 + random.integer(20);

/** Each makes a row whose last column is computed. */
const FORMULAS = {
  "total = price × qty × (1 − discount)": (random) => {
    const [qty, price, discount] = [
      count(random),
      money(random),
      random.pick([0, 0, 0.05, 0.1, 0.25]),
    ];
    return { qty, price, discount, total: round(qty * price * (1 - discount)) };
  },
  "total = price × qty + shipping": (random) => {
    const [qty, price, shipping] = [count(random), money(random), random.pick([0, 4.9, 9.9])];
    return { qty, price, shipping, total: round(qty * price + shipping) };
  },
  "gross = base × (1 + vat / 100)": (random) => {
    const [base, vat] = [money(random, 900), random.pick([0, 7, 19])];
    return { base, vat, gross: round(base * (1 + vat / 100)) };
  },
  "profit = revenue − cost": (random) => {
    const [revenue, cost] = [money(random, 900), money(random, 600)];
    return { revenue, cost, profit: round(revenue - cost) };
  },
  "speed = km / hours": (random) => {
    const [km, hours] = [round(random.uniform(20, 400), 1), round(random.uniform(1, 6), 1)];
    return { km, hours, speed: round(km / hours, 1) };
  },
  "bmi = kg / m²": (random) => {
    const [kg, m] = [round(75 + 10 * random.normal(), 1), round(1.72 + 0.08 * random.normal())];
    return { kg, m, bmi: round(kg / m ** 2, 1) };
  },
  "share = hits / tries × 100": (random) => {
    const tries = 50 + random.integer(500);
    const hits = random.integer(tries);
    return { hits, tries, share: round(100 * hits / tries, 1) };
  },
  "year_total = m1 + m2 + m3 + m4 + m5 + m6 + m7 + m8": (random) => {
    const months = Array.from({ length: 8 }, (_, at) => [`m${at + 1}`, random.integer(500)]);
    return { ...Object.fromEntries(months), year_total: months.reduce((all, [, n]) => all + n, 0) };
  },
  "nights = the days from arrival to departure": (random) => {
    const [start, nights] = [random.integer(300), count(random)];
    const day = (n) => new Date(Date.UTC(2024, 0, 1 + n)).toISOString().slice(0, 10);
    return { arrival: day(start), departure: day(start + nights), nights };
  },
};

for (const [statement, make] of Object.entries(FORMULAS)) {
  Deno.test(`${statement} is learnt from dirty rows, and gives the right values`, () => {
    const rows = rowsOf(500, (random) => ({ noise: money(random), ...make(random) }));
    const target = Object.keys(rows[0]).at(-1);
    const wanted = [];
    for (let row = 0; row < 500; row += 33) {
      wanted.push([row, target, "formula", rows[row][target]]);
      rows[row][target] = round(rows[row][target] + 4 + row % 7);
    }
    const { cells, statements } = check(rows);
    assert(statements.includes(statement), statements.join("; "));
    assert.deepEqual(
      cells.map(([row, column, kind]) => [row, column, kind]),
      wanted.map((cell) => cell.slice(0, 3)),
    );
    // A half may be rounded either way.
    const unit = 1.01 * 10 ** -(cells[0][3].split(".")[1]?.length ?? 1);
    cells.forEach(([, , , fix], at) => assert(Math.abs(fix - wanted[at][3]) < unit, fix));
  });
}

Deno.test("an operand that two formulas share is blamed, and solved for", () => {
  const rows = rowsOf(400, (random) => {
    const [qty, price, kg] = [count(random), money(random), money(random, 9)];
    return { qty, price, kg, total: round(qty * price), total_kg: round(qty * kg) };
  });
  const right = String(rows[3].qty);
  rows[3].qty += 3;
  assert.deepEqual(check(rows).cells, [[3, "qty", "formula", right]]);
});

Deno.test("operands that were rounded afterwards cause no problem", () => {
  const rows = rowsOf(2000, (random) => {
    const [a, b] = [random.uniform(10, 200), random.uniform(0.5, 3)];
    return { a: Math.round(a), b: round(b), c: Math.round(a * b) };
  });
  assert.deepEqual(check(rows).cells, []);
});

Deno.test("a surcharge without a column, and a second kind of row, are no errors", () => {
  const make = (random) => ({ fare: money(random), tip: money(random, 9) });
  const surcharged = rowsOf(800, (random) => {
    const row = make(random);
    return { ...row, total: round(row.fare + row.tip + random.pick([0, 0, 0, 2.5])) };
  });
  surcharged[6].total += 11;
  assert.deepEqual(check(surcharged).cells.map(([row]) => row), [6]);
  const cancelled = rowsOf(800, (random) => {
    const row = make(random);
    return { ...row, total: random.uniform() < 0.06 ? 0 : round(row.fare + row.tip) };
  });
  assert.deepEqual(check(cancelled).cells.filter(([, , kind]) => kind === "formula"), []);
});

Deno.test("no formula is found among sparse counts or close measurements", () => {
  const columns = (make) =>
    Object.fromEntries(Array.from({ length: 14 }, (_, at) => [`x${at}`, make()]));
  const sparse = rowsOf(
    1000,
    (random) => columns(() => random.uniform() < 0.9 ? 0 : random.integer(30)),
  );
  const close = rowsOf(1000, (random) => {
    const level = random.uniform(50, 100);
    return columns(() => Math.round(level + random.normal()));
  });
  assert.deepEqual(check(close).cells, []);
  // A count in a column that is nearly all zeros may be just over even odds.
  assert.deepEqual(check(sparse, sparse, { minConfidence: 0.6 }).cells, []);
});

/** The rows that break an order. Either of its cells may be the wrong one. */
function brokenOrders(rows) {
  const { cells } = check(rows);
  return [...new Set(cells.filter(([, , kind]) => kind === "order").map(([row]) => row))];
}

Deno.test("orders hold between dates, and between the ends of a range", () => {
  const day = (n) => new Date(Date.UTC(2024, 0, 1 + n)).toISOString().slice(0, 10);
  const rows = rowsOf(400, (random) => {
    const [start, low] = [random.integer(300), money(random)];
    return {
      opened: day(start),
      closed: day(start + random.integer(9)),
      low,
      high: round(low + 2 + money(random, 9)),
    };
  });
  Object.assign(rows[2], { opened: day(50), closed: day(47) });
  Object.assign(rows[8], { low: 40, high: 35 });
  assert.deepEqual(brokenOrders(rows), [2, 8]);
});

Deno.test("an order between other numbers must end abruptly", () => {
  const parts = rowsOf(2000, (random) => {
    const sent = 1 + random.integer(50);
    return { sent, opened: random.integer(sent + 1) };
  });
  Object.assign(parts[4], { sent: 10, opened: 31 });
  assert.deepEqual(brokenOrders(parts), [4]);
  for (let seed = 0; seed < 5; seed++) {
    const related = rowsOf(2000, (random) => {
      const air = 290 + 5 * random.normal();
      return { air: round(air), process: round(air + 2.7 + random.normal()) };
    }, seed);
    assert.deepEqual(check(related).cells, []);
  }
});

Deno.test("equal parts that dwarf their whole in one row do not stop the search", () => {
  const rows = rowsOf(60, (random) => {
    const part = money(random);
    return { a: part, b: part, c: money(random), whole: 1000 + money(random) };
  });
  for (const row of [0, 1, 2]) Object.assign(rows[row], { a: 1e12, b: 1e12, whole: 1 });
  assert(check(rows).statements.every((text) => !text.startsWith("whole =")));
});
