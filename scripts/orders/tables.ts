import type { Table } from "apache-arrow";
import { columnsOf, tableOf, withTraits } from "../../src/io/arrow/columns.ts";
import { toTable } from "../../src/io/rows.ts";
import { generateOrders, type Order } from "./generate.ts";

const MONEY: readonly string[] = ["unit_price", "discount", "total", "shipping", "tax"];

/** `orders` as a table whose amounts are written with two decimals, as a shop's export has them. */
export function ordersTable(orders: readonly Order[]): Table {
  return tableOf(
    columnsOf(toTable(orders)).map(({ field, pieces }) => ({
      field: MONEY.includes(field.name) ? withTraits(field, { decimals: 2 }) : field,
      pieces,
    })),
  );
}

/** A seeded table of any length in chunks, for `writeTable`. Memory does not grow with `rows`. */
export function* orderChunks(rows: number, seed: number): Iterable<Table> {
  const orders = generateOrders(rows, seed);
  for (let made = 0; made < rows; made += 10_000) {
    yield ordersTable(
      Array.from({ length: Math.min(10_000, rows - made) }, () => orders.next().value),
    );
  }
}
