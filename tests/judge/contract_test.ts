// Every type of rule, with the shipped judge behind it, meets the same contract.
import assert from "node:assert/strict";
import { SOURCES } from "../../src/judge/sources.ts";
import { shippedWeights } from "../../src/judge/weights.ts";
import { CELL_RULES, RELATIONS } from "../../src/rules/registry.ts";
import { check, evidenceIn, rowsOf, word } from "../rules/support.ts";

const day = (n) => new Date(Date.UTC(2024, 0, 1 + n)).toISOString().slice(0, 10);
const weight = (random) => (70 + 8 * random.normal()).toFixed(1);
const code = (random) => `AB-${10_000 + random.integer(90_000)}`;
const TOWNS = rowsOf(12, (random) => word(random, 4));
const swapped = (text, at) => text.slice(0, at) + text[at + 1] + text[at] + text.slice(at + 2);

/** By type of rule: a right row, the nth way to spoil its `value`, and the rows that one error takes. */
const CASES = {
  placeholder: [(random) => ({ value: weight(random) }), () => "-999"],
  invalid: [(random) => ({ value: weight(random) }), ({ value }, n) => `${value}${"kqwz"[n % 4]}?`],
  notation: [(random) => ({ value: day(random.integer(300)) }), (_, n) => `${13 + n % 15}/03/2024`],
  sign: [(random) => ({ value: weight(random) }), ({ value }) => `-${value}`],
  garbled: [(random) => ({ value: word(random) }), ({ value }) => `${value} &amp; Co`],
  symbols: [(random) => ({ value: random.pick(TOWNS) }), ({ value }) => `${value}*`],
  spelling: [
    (random) => ({ value: random.pick(TOWNS) }),
    ({ value }, n) => swapped(value, 2 + n % 4),
  ],
  words: [
    (random) => ({ value: `${word(random)} Hospital` }),
    ({ value }, n) => swapped(value, 8 + n % 5),
  ],
  filled: [(random) => ({ value: weight(random) }), () => null],
  range: [(random) => ({ value: weight(random) }), ({ value }) => (100 * value).toFixed(1)],
  shape: [(random) => ({ value: code(random) }), ({ value }) => value.replace("-", "")],
  characters: [
    (random) => ({ value: code(random) }),
    ({ value }, n) => value.replace(/\d$/, "qwz#"[n % 4]),
  ],
  frequency: [
    (random) => ({ value: random.pick(["TRUE", "TRUE", "FALSE"]) }),
    (_, n) => `TR${"KGXW"[n % 4]}G`,
  ],
  variants: [
    (random) => ({ value: random.pick(["Delivered", "Returned"]) }),
    ({ value }) => value[0],
  ],
  coerced: [(random) => ({ value: random.pick(["0-4", "15-24", "25-64"]) }), () => "14-May"],
  scale: [(random) => ({ value: weight(random) }), ({ value }) => (1000 * value).toFixed(1), 15],
  known: [
    (random) => ({ value: `${word(random)}@${random.pick(TOWNS)}.org`.toLowerCase() }),
    ({ value }) => value.replace(".org", ""),
  ],
  dummy: [(random) => ({ value: `${word(random)} ${word(random)}` }), () => "Test User"],
  formula: [(random) => {
    const [count, price] = [2 + random.integer(9), +weight(random)];
    return { count, price, value: (count * price).toFixed(1) };
  }, ({ value }) => (+value + 7.3).toFixed(1)],
  dependency: [(random) => {
    const at = random.integer(TOWNS.length);
    return {
      town: TOWNS[at],
      zip: `Z${100 + 7 * at}`,
      value: ["north", "south", "east", "west"][at % 4],
    };
  }, ({ value }) => value === "north" ? "west" : "north"],
  order: [(random) => {
    const start = random.integer(300);
    return { start: day(start), value: day(start + random.integer(9)) };
  }, ({ start }) => start.replace("2024", "2023")],
  presence: [
    (random, row) =>
      row % 3 === 0 ? { status: "open", value: null } : { status: "closed", value: weight(random) },
    () => null,
  ],
  containment: [(random) => {
    const value = word(random, 4);
    return { value, login: `${value.toLowerCase()}${random.integer(90)}` };
  }, ({ value }, n) => swapped(value, 2 + n % 4)],
  regression: [(random) => {
    const size = Math.exp(random.uniform(2, 7));
    return {
      size: size.toFixed(1),
      grade: String(Math.round(Math.log(size))),
      value: (size * (3 + 0.05 * random.normal())).toFixed(1),
    };
  }, ({ value }) => (value > 300 ? value / 10 : value * 10).toFixed(1)],
  withinGroup: [
    (random, row) =>
      row % 3 === 0
        ? { type: "refund", value: `-${weight(random)}` }
        : { type: "sale", value: weight(random) },
    ({ value }) => `-${value}`,
  ],
};

/** `count` rows of which the first `errors`, among every third, are spoilt. */
function tableFor(type, count, errors) {
  const [make, spoil, rowsEach = 1] = CASES[type];
  const rows = rowsOf(
    count,
    (random, row) => ({ ...make(random, row), x: random.normal().toFixed(3) }),
  );
  for (let n = 0; n < errors * rowsEach; n++) rows[1 + 3 * n].value = spoil(rows[1 + 3 * n], n);
  return rows;
}

/** The confidence that the first spoilt row has a problem. */
function confidenceIn(rows, training = rows) {
  const { found } = check(training, rows, { minConfidence: 0.01 });
  return Math.max(0, ...found.filter(({ row }) => row === 1).map(({ confidence }) => confidence));
}

Deno.test("every type of rule has a case, and has trained the judge", async () => {
  const types = [...Object.keys(CELL_RULES), ...Object.keys(RELATIONS)];
  assert.deepEqual(Object.keys(CASES).sort(), types.sort());
  assert.deepEqual(types.filter((type) => !(type in SOURCES)), []);
  const { inputs } = await shippedWeights();
  assert.deepEqual(types.filter((type) => !inputs.some((name) => name.startsWith(`${type}.`))), []);
});

for (const type of Object.keys(CASES)) {
  Deno.test(`${type}: gives evidence against its fault`, () => {
    const sources = evidenceIn(tableFor(type, 600, 1)).filter(({ row, name }) =>
      row === 1 && name === "value"
    ).map(({ source }) => source);
    assert(sources.includes(type), sources.join());
  });

  Deno.test(`${type}: is silent on clean rows`, () => {
    for (const count of [60, 1000]) assert.deepEqual(check(tableFor(type, count, 0)).cells, []);
  });

  // These learn from the wrong rows themselves: a second notation, or a second group of numbers.
  if (type !== "notation" && CASES[type][2] === undefined) {
    Deno.test(`${type}: a model of right rows reports a later wrong one`, () => {
      const confidence = confidenceIn(tableFor(type, 20, 1), tableFor(type, 600, 0));
      assert(confidence >= 0.5, `${confidence}`);
    });
  }

  // Trees are steps, so a confidence may waver by a little between sizes.
  Deno.test(`${type}: more support does not lower the confidence`, () => {
    const [few, many] = [100, 1500].map((count) => confidenceIn(tableFor(type, count, 1)));
    assert(many >= 0.5 && many >= few - 0.2, `${few}, then ${many}`);
  });

  Deno.test(`${type}: more errors do not erase the doubt`, () => {
    for (const errors of [2, 5, 10, 11, 12]) {
      const confidence = confidenceIn(tableFor(type, 1000, errors));
      assert(confidence >= 0.4, `${confidence} with ${errors} errors`);
    }
  });
}
