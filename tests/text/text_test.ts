import assert from "node:assert/strict";
import * as fc from "fast-check";
import { editDistance, suggest } from "../../src/text/nearest.ts";
import { counted, formatNumber, formatPercent } from "../../src/text/numbers.ts";
import { pad, printable, widthOf, wrap } from "../../src/text/terminal.ts";

Deno.test("a swap of neighbours is one edit", () => {
  assert.deepEqual([editDistance("Gremany", "Germany"), editDistance("kitten", "sitting")], [1, 3]);
});

Deno.test("a suggestion is the nearest name, or else the choices", () => {
  assert.equal(suggest("totl", ["price", "total"]), 'Did you mean "total"?');
  assert.equal(suggest("weight", ["price", "total"]), "Choose from price, total.");
});

Deno.test("numbers are written as people write them", () => {
  assert.deepEqual([4120.5, -1234567, 0.1 + 0.2].map((n) => formatNumber(n)), [
    "4,120.5",
    "-1,234,567",
    "0.3",
  ]);
  assert.deepEqual([counted(1, "row"), counted(2500, "row")], ["1 row", "2,500 rows"]);
});

Deno.test("a percentage never rounds to none or to all", () => {
  assert.deepEqual([0, 1e-5, 0.034, 0.5, 0.99999, 1].map(formatPercent), [
    "0%",
    "<0.1%",
    "3.4%",
    "50%",
    ">99.9%",
    "100%",
  ]);
});

Deno.test("any text, made printable and padded, has no control character and the exact width", async () => {
  const texts = fc.string({
    unit: fc.constantFrom("a", " ", "漢", "👩‍👧", "é", "\x1b", "\n", "\x9b", "\u202e"),
  });
  await fc.assert(
    fc.property(texts, fc.nat(12), (text, width) => {
      const cell = pad(printable(text), width);
      assert.doesNotMatch(cell, /[\p{Cc}\u202e]/u);
      assert.equal(widthOf(cell), width);
    }),
    { seed: 1 },
  );
});

Deno.test("wrapping keeps every word", () => {
  assert.deepEqual(wrap("total is 4,120; most rows have 38", 15), [
    "total is 4,120;",
    "most rows have",
    "38",
  ]);
});
