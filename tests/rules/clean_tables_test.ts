import assert from "node:assert/strict";
import { check, rowsOf, word } from "./support.ts";

const round = (value) => +value.toFixed(2);
const day = (n) => new Date(Date.UTC(2023, 0, 1 + n)).toISOString().slice(0, 10);
const rarely = (random, share = 0.01) => random.uniform() < share;

/** Ordinary tables in which something is rare, and nothing is wrong. */
const CLEAN = {
  "staff pay less, in a long table": [12_000, (random) => {
    const [qty, price, staff] = [
      1 + random.integer(9),
      round(random.uniform(2, 90)),
      rarely(random, 0.015),
    ];
    return {
      qty,
      price,
      buyer: staff ? "staff" : "public",
      total: round(qty * price * (staff ? 0.8 : 1)),
    };
  }],
  "refunds are negative": [2000, (random) => {
    const refund = rarely(random, 0.008);
    return {
      type: refund ? "refund" : random.pick(["card", "cash"]),
      amount: round((refund ? -1 : 1) * Math.exp(3 + random.normal())),
    };
  }],
  "shipping is sometimes free": [
    2000,
    (random) => ({ shipping: rarely(random, 0.03) ? 0 : round(random.uniform(8, 12)) }),
  ],
  "prices rose at the end": [2000, (random, row) => {
    const sku = random.integer(40);
    return {
      day: day(row >> 3),
      sku: `K${100 + sku}`,
      price: round(5 + 1.7 * sku + (row >= 1960 ? 0.45 : 0)),
    };
  }],
  "some invoices are paid late": [2000, (random) => {
    const due = 40 + random.integer(300);
    return { due: day(due), paid: day(due + (rarely(random, 0.03) ? 5 : -1 - random.integer(25))) };
  }],
  "orders ship on the same day": [2000, (random) => {
    const placed = random.integer(300);
    return {
      ordered_at: `${day(placed)}T13:00`,
      shipped: day(placed + (rarely(random, 0.03) ? 0 : 1 + random.integer(5))),
    };
  }],
  "e-mail addresses and paths vary": [2000, (random) => ({
    email: `${word(random).toLowerCase()}${random.integer(99)}@${
      rarely(random) ? "post.co.uk" : "post.com"
    }`,
    path: `/product/${random.integer(900)}${rarely(random) ? "/reviews" : ""}`,
  })],
  "rare words lie near common ones": [2000, (random, row) => ({
    event: row < 3 ? "Fired" : random.pick(["Hired", "Promoted"]),
    status: row < 4 ? "Skipped" : random.pick(["Shipped", "Open"]),
    size: row < 1 ? "XXXL" : random.pick(["XXL", "S"]),
    country: row < 2 ? "Iceland" : random.pick(["Ireland", "Peru"]),
  })],
  "labels are made by a scheme": [4000, (random) => {
    const zone = Math.floor(200 * random.uniform() ** 4);
    return { zone: `Zone ${String.fromCharCode(65 + zone % 26, 97 + zone / 26)}ton` };
  }],
  "stays repeat by chance": [500, (random) => {
    const [start, nights] = [random.integer(300), 1 + random.integer(7)];
    return { checkin: day(start), checkout: day(start + nights), nights };
  }],
  "a few customers return": [1000, (random, row) => ({
    order_id: `O${5000 + row}`,
    customer_id: `C${70_000 + (row > 50 && rarely(random, 0.02) ? row - 50 : row)}`,
    amount: round(random.uniform(5, 90)),
  })],
};

for (const [name, [count, make]] of Object.entries(CLEAN)) {
  Deno.test(`no problem where ${name}`, () => {
    const rows = rowsOf(
      count,
      (random, row) => ({ ...make(random, row), ...!/stays/.test(name) && { x: random.normal() } }),
    );
    assert.deepEqual(check(rows).cells.slice(0, 3), []);
  });
}

Deno.test("a sum and a fixed rate among the same columns are both learnt", () => {
  const rows = rowsOf(500, (random) => {
    const net = round(random.uniform(10, 900));
    const tax = round(net * 0.0825);
    return { net, tax, gross: round(net + tax) };
  });
  const right = String(rows[7].gross.toFixed(2));
  rows[7].gross += 9;
  const { statements, cells } = check(rows);
  assert.deepEqual(statements.slice(0, 2).sort(), ["gross = net + tax", "tax = net × 0.0825"]);
  assert.deepEqual(cells.map(([row, column, , fix]) => [row, column, Number(fix)]), [[
    7,
    "gross",
    Number(right),
  ]]);
});

Deno.test("no suggestion loses or guesses a part of its cell", () => {
  const rows = rowsOf(600, (random, row) => ({
    day: `2023-03-${String(1 + row % 28).padStart(2, "0")}`,
    born: day(random.integer(360)),
    weight: random.uniform(60, 90).toFixed(1),
    phone: `(${200 + random.integer(700)}) 555-${1000 + random.integer(9000)}`,
  }));
  Object.assign(rows[0], {
    day: "05/03/2023",
    born: "05/03/2023",
    weight: "154 lbs",
    phone: "(511) 555-5757 ext 92",
  });
  assert.deepEqual(
    Object.fromEntries(check(rows).cells.map(([, column, , fix]) => [column, fix])),
    { day: "2023-03-05", born: null, weight: null, phone: null },
  );
});

Deno.test("a suggestion is written as the training rows are, even in a batch of one row", () => {
  const german = (value) => value.toLocaleString("de", { minimumFractionDigits: 2 });
  const rows = rowsOf(300, (random) => {
    const [qty, price] = [1 + random.integer(12), round(random.uniform(50, 400))];
    return { qty: String(qty), price: german(price), total: german(round(qty * price)) };
  });
  assert.deepEqual(check(rows, [{ qty: "9", price: "150,50", total: "7" }]).cells, [[
    0,
    "total",
    "formula",
    "1.354,50",
  ]]);
});

Deno.test("a batch with IDs that was loaded three times is found", () => {
  const rows = rowsOf(
    500,
    (random, row) => ({ id: `A${1000 + row}`, amount: round(random.uniform(5, 90)) }),
  );
  assert.equal(check([...rows, ...rows.slice(0, 20), ...rows.slice(0, 20)]).cells.length, 40);
});
