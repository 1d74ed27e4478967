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

Deno.test("operators bind as in mathematics", () => {
  const holds = (expression) => rowFilter([{ x: 3, yes: true, no: false }], expression)(0);
  for (
    const expression of [
      "-x**2 == -9",
      "(-x)**2 == 9",
      "-2**2 == 0 - 4",
      "2**-x == 0.125",
      "2**-x**2 == 1 / 512",
      "2**x**2 == 512",
      "-x * 2 + 1 == -5",
      "12 / x / 2 == 2 and 9 - x - 1 == 5",
      "1 - -x**2 == 10",
      "0 < x <= 3",
      "not 0 <= x <= 1",
      "x < 4 == 1 < x",
      "not ((not yes) < no)",
      "yes or no and no",
    ]
  ) assert.equal(holds(expression), true, expression);
});

Deno.test("a name may start with the word for an operator", () => {
  for (const name of ["notícia", "not$", "não", "orçamento", "andré", "início", "not_1"]) {
    const passes = rowFilter([{ [name]: 1 }, { [name]: 2 }], `${name} > 1 and not ${name} > 5`);
    assert.deepEqual([0, 1].filter(passes), [1], name);
  }
  assert.throws(
    () => rowFilter([{ a: true, çamento: true }], "a orçamento"),
    /operator is missing/,
  );
});

Deno.test("a backslash in text is itself, unless all of them are escapes", () => {
  const { raw } = String;
  for (
    const [literal, text] of [
      [raw`'C:\new'`, "C:\\new"],
      [raw`"C:\temp\b\x"`, "C:\\temp\\b\\x"],
      [raw`'C:\'`, "C:\\"],
      [raw`'\\server\share\'`, "\\\\server\\share\\"],
      [raw`'C:\\new'`, "C:\\new"],
      [raw`'it\'s'`, "it's"],
      [raw`'it''s'`, "it's"],
      [raw`'\r\n'`, "\r\n"],
    ]
  ) {
    const rows = [{ path: `a${text}z` }, { path: "az" }];
    for (const rest of ["", " and path != 'b'"]) {
      const passes = rowFilter(rows, `contains(path, ${literal})${rest}`);
      assert.deepEqual([0, 1].filter(passes), [0], literal + rest);
    }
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
