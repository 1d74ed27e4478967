import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseNumber } from "../../../src/text/parse/number.ts";
import { SEEDED } from "../../io/support.ts";

Deno.test("any double is read back exactly, with either mark", async () => {
  await fc.assert(
    fc.property(fc.double({ noNaN: true }), (value) => {
      assert.equal(parseNumber(String(value), "."), value + 0 || 0);
      assert.equal(parseNumber(String(value).replace(".", ","), ","), value + 0 || 0);
    }),
    SEEDED,
  );
});

Deno.test("amounts are read as each locale writes them", async () => {
  const locales = [
    ["en-US", "."],
    ["en-IN", "."],
    ["de-CH", "."],
    ["de-DE", ","],
    ["fr-FR", ","],
    ["sv-SE", ","],
    ["pt-BR", ","],
    ["nl-NL", ","],
  ] as const;
  const styles: Intl.NumberFormatOptions[] = [
    {},
    { style: "currency", currency: "EUR" },
    { style: "currency", currency: "USD", currencySign: "accounting" },
    { style: "currency", currency: "CHF", currencyDisplay: "code" },
  ];
  const cents = fc.integer({ min: -1e12, max: 1e12 });
  await fc.assert(
    fc.property(
      cents,
      fc.constantFrom(...locales),
      fc.constantFrom(...styles),
      (amount, [locale, mark], style) => {
        const text = (amount / 100).toLocaleString(locale, style);
        assert.equal(parseNumber(text, mark), amount / 100, text);
      },
    ),
    SEEDED,
  );
});

Deno.test("signs, units and infinities", () => {
  const cases = {
    "12.5%": 12.5,
    "(1,200)": -1200,
    "45-": -45,
    "+.5": 0.5,
    "−3": -3,
    "１２": 12,
    "-inf": -Infinity,
    "1E3": 1000,
  };
  for (const [text, value] of Object.entries(cases)) {
    assert.equal(parseNumber(text, "."), value, text);
  }
});

Deno.test("what only resembles a number is none", () => {
  const texts = [
    "",
    "-",
    "$",
    "1,5",
    "1,23,4",
    "12,3456",
    "0,123",
    "1.2.3",
    "0x10",
    "(5",
    "--5",
    "(-5)",
    "5 kg",
    "1 2",
    "2024-01",
    "1e",
    "5²",
  ];
  for (const text of texts) assert.ok(Number.isNaN(parseNumber(text, ".")), text);
});
