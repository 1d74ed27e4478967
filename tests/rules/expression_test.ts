import assert from "node:assert/strict";
import * as fc from "fast-check";
import jsep from "jsep";
import { rowFilter, UsageError } from "../../mod.ts";

const ROWS = [
  { km: 0, fare: 65, "pay type": "card", day: "2024-03-01", paid: "yes", zip: "01234" },
  { km: 3.5, fare: 0.3, "pay type": "cash", day: "2024-03-09", paid: "no", zip: "98765" },
  { km: null, fare: 12, "pay type": null, day: "2024-04-02", paid: "yes", zip: "01234" },
];

function passing(expression) {
  const passes = rowFilter(ROWS, expression);
  return [...ROWS.keys()].filter(passes);
}

Deno.test("expressions mean what they do in SQL", () => {
  const wanted = {
    "km == 0": [0],
    "km = 0 OR fare < 1": [0, 1],
    "not km > 0": [0],
    "not km + 1 > 1 and fare > 1": [0],
    "km > 0 or fare == 12": [1, 2],
    "missing(km)": [2],
    "km != null": [0, 1],
    "fare == 0.1 + 0.2": [1],
    "2 + 3 * fare > 100": [0],
    "`pay type` in ('card', 'cheque')": [0],
    "`pay type` not in ['card']": [1],
    "day >= '2024-03-05' and month(day) == 3": [1],
    "day - '2024-03-01' > 30": [2],
    "paid and fare <> 65": [2],
    "paid == 'no'": [1],
    "starts_with(zip, '0')": [0, 2],
    "zip == 98765": [1],
    "fare / km > 0": [1],
  };
  for (const [expression, rows] of Object.entries(wanted)) {
    assert.deepEqual(passing(expression), rows, expression);
  }
});

Deno.test("a bad expression is refused, with the place marked", () => {
  const wanted = {
    "km >": /"km >▸": at character 5, expected expression/,
    "km > 0 and fares > 1": /and ▸fares > 1.*Did you mean "fare"/,
    "pay type == 'card'": /"pay ▸type.*backticks/,
    "(km > 0": /unclosed \(/,
    "fare": /a comparison is missing/,
    "`pay type` > 3": /cannot take text and a number/,
    "day > '01/02/2024'": /Write a date as/,
    "km & 1": /"&" is unknown/,
  };
  for (const [expression, message] of Object.entries(wanted)) {
    assert.throws(() => passing(expression), { name: "UsageError", message }, expression);
  }
});

Deno.test("nothing is run as code", () => {
  for (
    const expression of [
      "Deno.exit(1)",
      "constructor('x')()",
      "km['constructor']",
      "this",
      "toString(km)",
      "km; fare",
    ]
  ) {
    assert.throws(() => passing(expression), UsageError, expression);
  }
});

Deno.test("any text gives a result or a usage error", () => {
  const token = fc.constantFrom(
    ..."km fare day paid `pay ` ( ) [ ] , . == > - ! not and in 'a' 1 null abs missing ? : \\ 1e"
      .split(" "),
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 8 }), (tokens) => {
      try {
        passing(tokens.join(" "));
      } catch (error) {
        assert(error instanceof UsageError, error);
      }
    }),
    { seed: 1, numRuns: 1500 },
  );
  assert.throws(() => passing("(".repeat(5000)), /more than 2000 characters/);
});

Deno.test("a host program's own jsep is left as it was", () => {
  passing("km > 0 and not paid");
  assert.equal(jsep("a and b").type, "Compound");
});
