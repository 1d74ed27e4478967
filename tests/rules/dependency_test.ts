import assert from "node:assert/strict";
import { check, learnCells, rowsOf, word } from "./support.ts";

const PLACES = rowsOf(80, (random, at) => ({
  zip: `Z${1000 + 7 * at}`,
  town: word(random, 4),
  state: ["Avalon", "Brigadoon", "Camelot", "Dorado", "Erewhon", "Fantasia"][at % 6],
}));

function addresses(count, columns = ["zip", "state"]) {
  return rowsOf(count, (random) => {
    const place = random.pick(PLACES);
    return {
      ...Object.fromEntries(columns.map((name) => [name, place[name]])),
      x: random.normal(),
    };
  });
}

const isDependency = ([, , kind]) => kind === "dependency";

function otherThan(value, name, skip = 0) {
  return PLACES.filter((place) => place[name] !== value)[skip][name];
}

Deno.test("cells that disagree with their key, or are blank, get the group's value", () => {
  const rows = addresses(1500);
  const wanted = [];
  for (let row = 0; row < 1500; row += 17) {
    wanted.push([row, "state", "dependency", rows[row].state]);
    rows[row].state = row % 3 === 0 ? null : otherThan(rows[row].state, "state", row % 5);
  }
  const { cells, problems } = check(rows);
  assert.deepEqual(cells, wanted);
  assert.equal(problems[0].summary, "state disagrees with zip");
  assert.match(problems[0].evidence, /^zip decides state in 1,4\d\d of 1,4\d\d rows$/);
});

Deno.test("the key is blamed when the row's other rules side against it", () => {
  const rows = addresses(1500, ["zip", "town", "state"]);
  const right = rows[40].zip;
  rows[40].zip = PLACES.find(({ state }) => state !== rows[40].state).zip;
  assert.deepEqual(check(rows).cells, [[40, "zip", "dependency", right]]);
});

Deno.test("a price that belongs to another product is blamed, not the product", () => {
  const prices = {
    pen: [1.25, 1.35],
    pad: [3.15, 3.45],
    lamp: [39.95, 42.55],
    desk: [249.95, 259.95],
  };
  const rows = rowsOf(600, (random) => {
    const product = random.pick(Object.keys(prices));
    return { product, price: random.pick(prices[product]), x: random.normal() };
  });
  Object.assign(rows[9], { product: "pen", price: 39.95 });
  const { found } = check(rows);
  assert.deepEqual(found.map(({ row, column, suggestion }) => [row, column, suggestion]), [[
    9,
    "price",
    null,
  ]]);
});

Deno.test("a plurality is enough where agreement is far above chance", () => {
  const gates = rowsOf(60, (random) => word(random, 4));
  const wrong = [];
  const rows = rowsOf(1800, (random, row) => {
    const flight = row % 60;
    const errs = random.uniform() < 0.5;
    if (errs) wrong.push([row, "gate", "dependency"]);
    return {
      flight: `F${100 + flight}`,
      gate: gates[(flight + +errs * (1 + random.integer(59))) % 60],
      x: random.normal(),
    };
  });
  const { cells } = check(rows);
  const keys = new Set(wrong.map(String));
  assert(cells.every((cell) => keys.has(String(cell.slice(0, 3)))));
  assert(cells.length > 0.97 * wrong.length);
  assert(cells.every(([row, , , fix]) => fix === null || fix === gates[row % 60]));
});

Deno.test("a key of two columns is found", () => {
  const tariffs = rowsOf(24, (random) => word(random, 4));
  const rows = rowsOf(1200, (random) => {
    const [zone, size] = [random.integer(6), random.integer(4)];
    return {
      zone: `zone ${zone}`,
      size: `size ${size}`,
      tariff: tariffs[(zone + 2 * size) % 7],
      x: random.normal(),
    };
  });
  const right = rows[5].tariff;
  rows[5].tariff = "Unheardof";
  const { cells, statements } = check(rows);
  assert(statements.some((text) => /^(zone and size|size and zone) decide tariff$/.test(text)));
  assert.deepEqual(cells, [[5, "tariff", "dependency", right]]);
});

Deno.test("tendencies are no rules", () => {
  const shops = ["north", "south", "east", "west", "centre"];
  const favourites = rowsOf(3000, (random) => {
    const customer = random.integer(100);
    return {
      customer: `C${customer}`,
      shop: random.uniform() < 0.7 ? shops[customer % 5] : random.pick(shops),
      x: random.normal(),
    };
  });
  assert.deepEqual(check(favourites).cells, []);
  // Some towns have a second, smaller postcode.
  const towns = rowsOf(3000, (random) => {
    const town = random.integer(80);
    return {
      town: PLACES[town].town,
      zip: `Z${1000 + 2 * town + +(town % 3 === 0 && random.uniform() < 0.15)}`,
      x: random.normal(),
    };
  });
  assert.deepEqual(check(towns).cells, []);
});

Deno.test("columns that have nothing to do with each other give no rule", () => {
  for (let seed = 0; seed < 5; seed++) {
    const rows = rowsOf(
      150,
      (random) =>
        Object.fromEntries(
          Array.from(
            { length: 25 },
            (_, at) => [`c${at}`, `v${Math.floor((2 + 3 * at) * random.uniform() ** 3)}`],
          ),
        ),
      seed,
    );
    assert.deepEqual(check(rows).statements.filter((text) => text.includes("decide")), []);
    // Tendencies are not listed, but are evidence too. Of 600 pairs, hardly one passes by chance.
    const kept = learnCells(rows).rules.relations.filter(({ type }) => type === "dependency");
    assert(kept.length <= 2, `${kept.length} dependencies`);
  }
});

Deno.test("blanks that go with a kind of row are no problem, but those in other rows are", () => {
  const rows = addresses(2000).map((row, at) =>
    at % 4 === 0 ? { ...row, channel: "counter", state: null } : { ...row, channel: "post" }
  );
  const right = rows[1].state;
  rows[1].state = null;
  assert.deepEqual(check(rows).cells, [[1, "state", "dependency", right]]);
});

Deno.test("a gap is found where such rows always have a value", () => {
  const rows = rowsOf(
    1000,
    (random, row) =>
      row % 3 === 0
        ? { status: "open", cost: null, x: random.normal() }
        : { status: "closed", cost: 50 + random.normal(), x: random.normal() },
  );
  rows[7].cost = null;
  assert.deepEqual(check(rows).cells, [[7, "cost", "missing", null]]);
});

Deno.test("a key that the rule never saw says nothing", () => {
  assert.deepEqual(check(addresses(1500), [{ zip: "Z9998", state: "Avalon", x: 0 }]).cells, []);
});

Deno.test("exceptions that another column explains are no errors", () => {
  const rows = addresses(2000).map((row, at) =>
    at % 50 === 0
      ? { ...row, kind: "forwarded", state: otherThan(row.state, "state", at % 7) }
      : { ...row, kind: "direct" }
  );
  const right = rows[1].state;
  rows[1].state = otherThan(right, "state");
  assert.deepEqual(check(rows).cells, [[1, "state", "dependency", right]]);
});

Deno.test("an amount that decides a toll shows only the rows whose toll is wrong", () => {
  const withToll = (amount) => (random, row) => {
    const total = amount(random);
    return { total, toll: (total > 30) !== (row % 700 === 0) ? 5.75 : 0 };
  };
  const longTailed = (random) => Math.round(200 * Math.exp(0.8 * random.normal())) / 10;
  const listed = (random) => 0.25 + 1.5 * random.integer(40);
  for (const [count, amount] of [[15_000, longTailed], [2000, listed]]) {
    const rows = new Set(
      check(rowsOf(count, withToll(amount))).cells.filter(isDependency).map(([row]) => row),
    );
    assert(rows.size >= 3 && rows.values().every((row) => row % 700 === 0), [...rows].join());
  }
});
