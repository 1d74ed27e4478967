import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseDate } from "../../../src/text/parse/date.ts";
import { SEEDED } from "../../io/support.ts";

Deno.test("ISO instants of any year are read back exactly", async () => {
  const dates = fc.date({
    min: new Date("0001-01-01"),
    max: new Date("9999-12-31"),
    noInvalidDate: true,
  });
  await fc.assert(
    fc.property(dates, (date) => {
      assert.equal(parseDate(date.toISOString(), "mdy"), date.getTime());
      if (date.getUTCFullYear() < 1000) return;
      assert.equal(parseDate(date.toUTCString(), "mdy"), Math.floor(date.getTime() / 1000) * 1000);
    }),
    SEEDED,
  );
});

Deno.test("dates are read as each locale writes them", async () => {
  const locales = [
    ["en-US", "mdy"],
    ["en-GB", "dmy"],
    ["de-DE", "dmy"],
    ["fr-FR", "dmy"],
    ["nl-NL", "dmy"],
    ["ja-JP", "mdy"],
    ["sv-SE", "dmy"],
  ] as const;
  const minutes = fc.integer({ min: 0, max: 90 * 365 * 24 * 60 });
  const styles = fc.constantFrom("short", "medium");
  await fc.assert(
    fc.property(
      minutes,
      fc.constantFrom(...locales),
      styles,
      (minute, [locale, order], dateStyle) => {
        const date = new Date(minute * 60_000);
        const text = date.toLocaleString(locale, {
          dateStyle,
          timeStyle: "short",
          timeZone: "UTC",
        });
        assert.equal(parseDate(text, order), date.getTime(), text);
      },
    ),
    SEEDED,
  );
});

Deno.test("zones, month names and short forms", () => {
  const cases = {
    "2024-03-01T01:30:00+02:00": "2024-02-29T23:30Z",
    "2024-03-01 01:30:00-0500": "2024-03-01T06:30Z",
    "2024-03-01 12:00:00.123456 UTC": "2024-03-01T12:00:00.123Z",
    "March 3rd, 2024 at 12:05 AM": "2024-03-03T00:05Z",
    "05-Jan-98": "1998-01-05",
    "05JAN2024": "2024-01-05",
    "2024-07": "2024-07-01",
  };
  for (const [text, iso] of Object.entries(cases)) {
    assert.equal(parseDate(text, "dmy"), Date.parse(iso), text);
  }
});

Deno.test("impossible dates do not roll over", () => {
  const texts = [
    "2023-02-29",
    "31/04/2024",
    "01/13/2024",
    "0000-00-00",
    "2024-01-01 25:00",
    "1.2.3",
    "may",
    "5 Foo 2024",
  ];
  for (const text of texts) assert.ok(Number.isNaN(parseDate(text, "dmy")), text);
});
