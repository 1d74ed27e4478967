/**
 * Writes the tables in `fixtures/`, the same every time: `deno task fixtures [FOLDER]`.
 *
 * @module
 */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  Int32,
  type Table,
  TimestampMicrosecond,
  type Vector,
  vectorFromArray,
} from "apache-arrow";
import { toTable } from "../src/io/rows.ts";
import { writeTable } from "../src/io/write.ts";
import { generateOrders, type Order } from "./orders/generate.ts";
import { plantAnomalies } from "./orders/plant.ts";
import { ordersTable } from "./orders/tables.ts";

const ROWS = 3000;

/** Few enough to take in at a glance. */
const COLUMNS: (keyof Order)[] = [
  "order_id",
  "ordered_at",
  "country",
  "store",
  "channel",
  "payment",
  "member",
  "product",
  "quantity",
  "unit_price",
  "discount",
  "total",
  "shipping",
  "delivery_days",
  "note",
];

/** The table with the types that a database would give it. */
function typed(orders: readonly Order[]): Table {
  const times = orders.map(({ ordered_at }) => Date.parse(`${ordered_at}Z`));
  const counts = (name: "quantity" | "delivery_days"): Vector =>
    vectorFromArray(orders.map((order) => order[name]), new Int32());
  return ordersTable(orders).select(COLUMNS)
    .setChild("ordered_at", vectorFromArray(times, new TimestampMicrosecond()))
    .setChild("quantity", counts("quantity"))
    .setChild("delivery_days", counts("delivery_days"));
}

const folder = Deno.args[0] ?? fileURLToPath(new URL("../fixtures", import.meta.url));
const orders = [...generateOrders(ROWS, 1)];
const planted = plantAnomalies(orders, 2);
const reference = [...generateOrders(ROWS, 3, 200_001)];

await Deno.mkdir(folder, { recursive: true });
await writeTable(join(folder, "orders.csv"), typed(orders));
await writeTable(join(folder, "orders.parquet"), typed(orders));
await writeTable(join(folder, "orders_planted.csv"), toTable(planted));
await writeTable(join(folder, "orders_reference.csv"), typed(reference));
