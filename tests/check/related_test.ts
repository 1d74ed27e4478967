import assert from "node:assert/strict";
import { check, readRelated, readTable } from "../../mod.ts";
import { duckDbFile, sqliteFile } from "../io/database/support.ts";
import { readText, scratch, times } from "../io/support.ts";

const CITIES = ["Bonn", "Ulm", "Gent"];
const CUSTOMERS = times(
  50,
  (i) => ({ id: i + 1, mail: `c${i}@example.org`, city: CITIES[i % 3], limit: i + 0.5 }),
);
const ORDERS = times(200, (i) => ({ id: i + 1, quantity: 1 + i % 9, customer_id: 1 + i % 50 }));

async function compared(table, parent = CUSTOMERS, name = "customers") {
  const notes = [];
  const { findings } = await check(table, {
    related: [{ name, table: parent }],
    onNote: (note) => notes.push(note),
  });
  return { notes, found: findings.map(({ severity, message }) => `${severity}: ${message}`) };
}

Deno.test("a key is found by its name, and small numbers that merely fit are none", async () => {
  assert.deepEqual(await compared(ORDERS), {
    notes: ["customer_id refers to customers.id."],
    found: [],
  });
  const { found } = await compared(ORDERS.map(({ customer_id: _, ...order }) => order));
  assert.deepEqual(found, ["warn: no column refers to customers"]);
});

Deno.test("orphans fail however many they are, and a gap is no orphan", async () => {
  const some = ORDERS.map((order, i) => ({
    ...order,
    customer_id: [99, null][i] ?? (i === 1 ? null : order.customer_id),
  }));
  assert.deepEqual((await compared(some)).found, [
    'fail: customer_id is not in customers.id in 1 row: "99"',
  ]);
  const all = ORDERS.map((order) => ({ ...order, customer_id: order.customer_id + 500 }));
  assert.match((await compared(all)).found[0], /^fail: .* in 200 rows/);
});

Deno.test("a parent that has its rows twice still shows the orphans", async () => {
  const table = [1, 2, 1, 2].map((id) => ({ id }));
  const sales = [1, 2, 7].map((customer_id) => ({ customer_id }));
  const { status, findings } = await check(sales, { related: [{ name: "customers", table }] });
  assert.equal(status, "fail");
  assert.match(findings[0].message, /not in customers.id in 1 row: "7"/);
});

Deno.test("a key is found by its values where its name says nothing", async () => {
  const orders = times(
    100,
    (i) => ({ buyer: i === 7 ? "x@example.org" : CUSTOMERS[i % 50].mail, n: i % 4 }),
  );
  assert.deepEqual((await compared(orders, CUSTOMERS, "export")).found, [
    'fail: buyer is not in export.mail in 1 row: "x@example.org"',
  ]);
});

Deno.test("a copied column is compared by value, whatever its notation", async () => {
  const lines = ORDERS.map(({ customer_id: id }, i) =>
    `${id}.0;${i === 4 ? "Rome" : CUSTOMERS[id - 1].city};${id - 1},50;m${i}`
  );
  const table = await readText(["customer_id;customer_city;limit;mail", ...lines].join("\n"));
  assert.deepEqual((await compared(table)).found, [
    'warn: customer_city disagrees with customers.city in 1 row, such as row 5: "Rome" for "Ulm"',
  ]);
});

Deno.test("orphans that were accepted and go on are judged by their usual share", async () => {
  using folder = scratch();
  const run = (day, orphans, accept = false) => {
    const orders = ORDERS.map((order, i) => ({
      ...order,
      id: 1000 * day + i,
      ...i < orphans && { customer_id: 99 },
    }));
    const related = [{ name: "customers", table: CUSTOMERS }];
    return check(orders, { history: folder.path, asOf: `2025-03-${10 + day}`, related, accept });
  };
  assert.equal((await run(0, 4)).status, "fail");
  await run(0, 4, true);
  for (let day = 1; day < 10; day++) assert.equal((await run(day, 3 + day % 3)).status, "pass");
  assert.match((await run(10, 90)).findings[0].message, /in 90 rows: "99" \(45%\); usually/);
});

const SHOP = `
  CREATE TABLE shops (land TEXT, number INT, PRIMARY KEY (land, number));
  CREATE TABLE sales (a TEXT, b INT, FOREIGN KEY (a, b) REFERENCES shops);
  INSERT INTO shops VALUES ('de', 1), ('fr', 2); INSERT INTO sales VALUES ('de', 1), ('fr', NULL)`;

Deno.test("declared foreign keys are used: all of SQLite's, and elsewhere those to a named table", async () => {
  using folder = scratch();
  const lite = `${sqliteFile(folder.at("a.db"), `${SHOP}, ('de', 2)`)}#sales`;
  const table = await readTable(lite);
  const { findings } = await check(table, { related: await readRelated(lite, table) });
  assert.match(findings[0].message, /not in shops.land, number in 1 row: "de, 2"/);

  const duck = `${await duckDbFile(folder.at("b.db"), SHOP)}#sales`;
  assert.deepEqual(await readRelated(duck, await readTable(duck)), []);
  const [{ name, keys }] = await readRelated(duck, await readTable(duck), ["shops"]);
  assert.deepEqual([name, keys[0].columns, keys[0].parentColumns], ["shops", ["a", "b"], [
    "land",
    "number",
  ]]);
});
