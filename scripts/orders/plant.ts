import { Random } from "../../src/stats/random.ts";
import { MARKETS, PRODUCTS } from "./catalogue.ts";
import { cents, type Order, totalOf } from "./generate.ts";

/** An anomaly that was put into a table. */
export interface Planted {
  /** The row's place among the data rows, from 1. */
  readonly source_row: number;
  readonly column: keyof Order;
  readonly kind: string;
}

interface Fault extends Omit<Planted, "source_row"> {
  readonly count: number;
  spoil(order: Order, random: Random): void;
}

const FAULTS: readonly Fault[] = [
  {
    kind: "slipped decimal",
    column: "unit_price",
    count: 4,
    spoil: (order, random) => order.unit_price = cents(order.unit_price * random.pick([10, 100])),
  },
  {
    kind: "total contradicts quantity and price",
    column: "total",
    count: 4,
    spoil: (order, random) => order.total = cents(order.total * random.pick([0.3, 2.5, 4])),
  },
  {
    kind: "typo",
    column: "country",
    count: 3,
    spoil(order) {
      const [first, second, third, ...rest] = order.country;
      order.country = [first, third, second, ...rest].join("");
    },
  },
  {
    kind: "price of another product",
    column: "unit_price",
    count: 4,
    spoil(order, random) {
      const unlike = PRODUCTS.filter(({ price }) =>
        Math.abs(Math.log(price / order.unit_price)) > 1.5
      );
      order.unit_price = random.pick(unlike).price;
      order.total = totalOf(order);
    },
  },
  {
    kind: "store in another country",
    column: "store",
    count: 2,
    spoil(order, random) {
      const abroad = MARKETS.filter(({ country }) => country !== order.country);
      order.store = random.pick(random.pick(abroad).stores);
    },
  },
  {
    kind: "far-off row",
    column: "quantity",
    count: 3,
    spoil(order, random) {
      order.quantity = 120 + random.integer(300);
      order.discount = 0.45;
      order.total = totalOf(order);
      order.shipping = cents(random.uniform(150, 400));
      order.delivery_days = 25 + random.integer(20);
    },
  },
];

/** Spoils 20 of `orders` in place, and lists them in the order of their rows. */
export function plantAnomalies(orders: readonly Order[], seed: number): Planted[] {
  const random = new Random(seed);
  const faults = FAULTS.flatMap((fault) => Array<Fault>(fault.count).fill(fault));
  const rows = random.sample(orders.length, faults.length);
  return faults.map(({ spoil, column, kind }, i) => {
    spoil(orders[rows[i]], random);
    return { source_row: rows[i] + 1, column, kind };
  }).sort((a, b) => a.source_row - b.source_row);
}
