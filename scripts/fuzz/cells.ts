/** Fuzzes the parsers of numbers and dates. */
import assert from "node:assert/strict";
import { parseDate, parseOffset, parseTime } from "../../src/text/parse/date.ts";
import { parseNumber } from "../../src/text/parse/number.ts";
import { splitUnit } from "../../src/text/parse/unit.ts";
import { DAY, MINUTE, SECOND, YEAR } from "../../src/text/time.ts";
import { mutateText } from "./mutate.ts";
import type { FuzzTarget } from "./target.ts";

const LOCALES = [
  ...["en-US", "en-IN", "de-CH", "ja-JP"].map((locale) => [locale, "."] as const),
  ...["de-DE", "fr-FR", "sv-SE", "pt-BR", "nl-NL"].map((locale) => [locale, ","] as const),
];
const STYLES: Intl.NumberFormatOptions[] = [
  {},
  { useGrouping: false },
  { style: "currency", currency: "EUR" },
  { style: "currency", currency: "USD", currencySign: "accounting" },
];
const FORMATS = LOCALES.flatMap(([locale, mark]) =>
  STYLES.map((style) => ({ mark, format: new Intl.NumberFormat(locale, style).format }))
);

/** A number as `Intl` writes it is read exactly. Altered, it is no number or has the digits shown. */
export const numbers: FuzzTarget = (random) => {
  const { mark, format } = random.pick(FORMATS);
  const value = Math.round(random.normal() * 10 ** random.integer(12)) / 100;
  const written = format(value);
  assert.equal(parseNumber(written, mark) + 0, value + 0, written);

  const text = mutateText(written, random).trim();
  splitUnit(text);
  const parsed = parseNumber(text, mark);
  if (Number.isNaN(parsed)) return false;
  const [, digits, exponent] = /^(.*?)(e[+-]?\d+)?\D*$/is.exec(text.normalize("NFKC"))!;
  // The currency "kr." has a point of its own.
  const [whole, fraction = ""] = digits.replace("kr.", "").split(mark).map((part) =>
    part.replace(/\D/g, "")
  );
  assert.equal(Math.abs(parsed), Number(`${whole}.${fraction}0${exponent ?? ""}`), text);
  if (parsed !== 0) assert.equal(parsed < 0, /(?<![eE])[-−–(]/.test(text), text);
  return true;
};

const DATE_STYLES = ([
  ["en-US", "mdy", { dateStyle: "short", timeStyle: "medium" }],
  ["en-US", "mdy", { dateStyle: "full", timeStyle: "medium" }],
  ["en-GB", "dmy", { dateStyle: "short", timeStyle: "medium" }],
  ["en-GB", "dmy", { dateStyle: "medium", timeStyle: "medium" }],
  ["de-DE", "dmy", { dateStyle: "medium", timeStyle: "medium" }],
  ["fr-FR", "dmy", { dateStyle: "medium", timeStyle: "medium" }],
  ["sv-SE", "ymd", { dateStyle: "short", timeStyle: "medium" }],
  ["ja-JP", "ymd", { dateStyle: "long", timeStyle: "medium" }],
] as const).map(([locale, order, style]) => ({
  order,
  format: new Intl.DateTimeFormat(locale, { ...style, timeZone: "UTC" }).format,
}));

/** A date as `Intl` or ISO 8601 writes it is read exactly. Altered, it is none or the day shown. */
export const dates: FuzzTarget = (random) => {
  const instant = random.integer(90 * YEAR / SECOND) * SECOND;
  const { order, format } = random.pick(DATE_STYLES);
  const zone = random.pick(["+05:45", "-03:30", "+00:00"]);
  const written = random.uniform() < 0.8
    ? format(instant)
    : Temporal.Instant.fromEpochMilliseconds(instant).toString({ timeZone: zone });
  assert.equal(parseDate(written, order), instant, written);

  const text = mutateText(written, random).trim();
  assert(!(Math.abs(parseTime(text)) > 2 * DAY), text);
  const parsed = parseDate(text, order);
  if (Number.isNaN(parsed)) return false;
  // A time of 24:00 or a leap second ends the day that is shown.
  const shown = text.match(/\d+/g)!.flatMap((
    run,
  ) => [run, ...run.length === 8 ? run.match(/../g)! : []]);
  const fits = [0, MINUTE].some((back) => {
    const day = new Date(parsed + parseOffset(text) - back);
    const has = (value: number): boolean => shown.some((run) => Number(run) % 100 === value % 100);
    return has(day.getUTCFullYear()) && (has(day.getUTCDate()) || day.getUTCDate() === 1);
  });
  assert(fits, `${text} is read as ${new Date(parsed).toISOString()}`);
  return true;
};
