import { DAY, MINUTE } from "../../src/text/time.ts";
import { Random } from "../../src/stats/random.ts";
import { CHANNELS, MARKETS, NOTE_PARTS, PRODUCTS } from "./catalogue.ts";

/** One order of a made-up office supplier: 20 columns of mixed types. */
export interface Order {
  order_id: string;
  ordered_at: string;
  country: string;
  store: string;
  channel: string;
  product: string;
  quantity: number;
  unit_price: number;
  discount: number;
  total: number;
  shipping: number;
  payment: string | null;
  delivery_days: number | null;
  note: string | null;
  customer: string;
  category: string;
  weight_kg: number;
  tax: number;
  carrier: string | null;
  member: boolean;
}

const YEAR_START = Date.UTC(2025, 0, 1);

/** `amount`, rounded to cents. */
export function cents(amount: number): number {
  return Math.round(amount * 100) / 100;
}

/** What an order should come to. */
export function totalOf(
  { quantity, unit_price, discount }: Pick<Order, "quantity" | "unit_price" | "discount">,
): number {
  return cents(quantity * unit_price * (1 - discount));
}

/** A year of `count` ordinary orders, day by day. They are made as they are asked for. */
export function* generateOrders(count: number, seed: number, firstId = 100_001): Generator<Order> {
  const random = new Random(seed);
  for (let row = 0; row < count; row++) {
    const day = Math.floor(365 * row / count);
    const minute = Math.floor(random.uniform(8, 14) * 60 + random.uniform(0, 6) * 60);
    yield drawOrder(random, firstId + row, YEAR_START + day * DAY + minute * MINUTE);
  }
}

function drawOrder(random: Random, id: number, time: number): Order {
  const market = weighted(random, MARKETS);
  const product = weighted(random, PRODUCTS);
  const channel = weighted(random, CHANNELS);
  const posted = channel.name !== "counter";
  const customer = Math.floor(5000 * random.uniform() ** 2);
  const member = customer % 3 === 0;
  let quantity = 1;
  for (let tries = 0; tries < 3 * (product.units - 1); tries++) {
    quantity += Number(random.uniform() < Math.min(1, 3 * (product.units - 1) - tries) / 3);
  }
  const unit_price = cents(
    product.price * random.pick([0.95, 1, 1, 1, 1.05]) * (1 + market.taxRate) / 1.2,
  );
  const discount = quantity >= 6 ? 0.15 : member ? random.pick([0.05, 0.1]) : 0;
  const total = totalOf({ quantity, unit_price, discount });
  const weight = quantity * product.kilograms;
  const sometimes = <T>(share: number, value: T): T | null =>
    random.uniform() < share ? value : null;
  return {
    order_id: `SO-${id}`,
    ordered_at: new Date(time).toISOString().slice(0, 19).replace("T", " "),
    country: market.country,
    store: random.pick(market.stores),
    channel: channel.name,
    product: product.name,
    quantity,
    unit_price,
    discount,
    total,
    shipping: posted ? cents(market.postage + 0.4 * Math.ceil(weight)) : 0,
    payment: sometimes(0.97, random.pick(channel.payments)),
    delivery_days: posted
      ? sometimes(0.95, market.days + random.pick([-1, 0, 0, 0, 1, 1, 2]))
      : null,
    note: sometimes(0.12, NOTE_PARTS.map((parts) => random.pick(parts)).join(" ")),
    customer: `C${String(customer).padStart(5, "0")}`,
    category: product.category,
    weight_kg: cents(weight * random.uniform(1.02, 1.1)),
    tax: cents(total * market.taxRate / (1 + market.taxRate)),
    carrier: posted ? market.carrier : null,
    member,
  };
}

function weighted<T extends { readonly share: number }>(random: Random, items: readonly T[]): T {
  let lot = random.uniform(0, items.reduce((sum, { share }) => sum + share, 0));
  return items.find(({ share }) => (lot -= share) < 0) ?? items[0];
}
