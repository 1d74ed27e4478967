/** A country that the shop sells to. */
export interface Market {
  readonly country: string;
  readonly share: number;
  readonly stores: readonly string[];
  readonly carrier: string;
  /** What a parcel costs before its weight is counted. */
  readonly postage: number;
  readonly days: number;
  readonly taxRate: number;
}

/** Something that the shop sells. */
export interface Product {
  readonly name: string;
  readonly share: number;
  readonly category: string;
  readonly price: number;
  readonly kilograms: number;
  /** The mean number of units in an order. */
  readonly units: number;
}

const markets: readonly [string, number, string[], string, number, number, number][] = [
  ["Germany", 30, ["Berlin", "Hamburg", "München"], "Nordpaket", 3.9, 2, 0.19],
  ["France", 22, ["Paris", "Lyon"], "Colivite", 4.9, 3, 0.2],
  ["Spain", 15, ["Madrid", "Málaga"], "Envialo", 5.9, 4, 0.21],
  ["Italy", 13, ["Milano", "Roma"], "Envialo", 5.9, 4, 0.22],
  ["Netherlands", 12, ["Amsterdam"], "Nordpaket", 3.9, 2, 0.21],
  ["Sweden", 8, ["Göteborg"], "Nordpaket", 7.9, 5, 0.25],
];

/** The countries, with their shares of the orders. */
export const MARKETS: readonly Market[] = markets.map(
  ([country, share, stores, carrier, postage, days, taxRate]) => ({
    country,
    share,
    stores,
    carrier,
    postage,
    days,
    taxRate,
  }),
);

const products: readonly [string, number, string, number, number, number][] = [
  ["Notebook", 14, "Stationery", 4.5, 0.2, 5],
  ["Gel pens", 12, "Stationery", 7.9, 0.1, 4],
  ["Printer paper", 12, "Stationery", 6.5, 2.5, 5],
  ["USB-C cable", 11, "Electronics", 12, 0.1, 2.5],
  ["Mouse", 9, "Electronics", 29, 0.2, 1.6],
  ["Keyboard", 8, "Electronics", 69, 0.9, 1.4],
  ["Headphones", 7, "Electronics", 119, 0.4, 1.3],
  ["Monitor", 6, "Electronics", 249, 5.5, 1.3],
  ["Desk lamp", 8, "Furniture", 39, 1.3, 1.5],
  ["Office chair", 5, "Furniture", 189, 14, 1.3],
  ["Standing desk", 3, "Furniture", 449, 28, 1.1],
  ["Coffee beans", 5, "Kitchen", 16.5, 1, 3],
];

/** The products, with their shares of the orders. */
export const PRODUCTS: readonly Product[] = products.map(
  ([name, share, category, price, kilograms, units]) => ({
    name,
    share,
    category,
    price,
    kilograms,
    units,
  }),
);

/** The ways to order, with their shares of the orders. */
export const CHANNELS = [
  { name: "web", share: 52, payments: ["card", "card", "wallet", "transfer"] },
  { name: "app", share: 26, payments: ["card", "wallet", "wallet"] },
  { name: "counter", share: 22, payments: ["card", "card", "cash"] },
] as const;

/** The parts from which notes are put together, one from each list. */
export const NOTE_PARTS: readonly (readonly string[])[] = [
  ["Customer asked us to", "Please", "Agreed by phone to", "Reminder to", "If possible,"],
  [
    "send the invoice separately",
    "wrap it as a gift",
    "add the cost centre to the receipt",
    "confirm the colour",
    "use less packaging",
    'mark the box "fragile"',
    "call the front desk",
  ],
  ["before Friday.", "this week.", "as last time.", "after 2 pm.", "first, thanks.", "again."],
];
