import { DAY } from "../time.ts";
import { MAX_LENGTH } from "./number.ts";

/** The order of day, month and year in a date such as `01/02/03`. */
export type DateOrder = "dmy" | "mdy" | "ymd";

/** The 400 years after which the Gregorian calendar repeats, in milliseconds. */
export const CALENDAR_CYCLE = 146_097 * DAY;

/** Names of the months in English, German, French, Spanish, Italian, Dutch and Portuguese. */
const MONTHS = [
  "january januar janvier enero gennaio januari janeiro",
  "february februar février febrero febbraio februari fevereiro",
  "march märz mrz mars marzo maart mrt março",
  "april avril abril aprile",
  "may mai maj mayo maggio mei maio",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august août agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember décembre diciembre dicembre dezembro",
].map((names) => names.split(" "));

const ZERO = "0".charCodeAt(0);
const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:\s?([ap])\.?m\.?)?`;
const ZONE = String.raw`\s?(?:z|(?:utc|gmt)?(?:([+-])(\d\d)(?::?(\d\d))?)?)`;
const TIME = new RegExp(`^${CLOCK}${ZONE}$`, "i");
const ENDS_IN_OFFSET = /:\d\d[^:+-]*([+-])(\d\d)(?::?(\d\d))?$/;
const ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?Z?)?$/;
const DATE_THEN_TIME = /^(.+?)(?:(?:T|,?\s+(?:at\s)?)(\d\d?:\d\d.*))?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;

const NUMERIC = /^(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?$/;
const YEAR_FIRST = /^(\d{4})(?:-(\d\d)|(\d\d)(\d\d)|年(\d\d?)月(\d\d?)日)$/;
const PACKED = /^(\d\d?)(\d\d)((?:19|20)\d\d)(?:\.0)?$/;
const DAY_FIRST = /^(?:(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?)?(\p{L}{3,})\.?,?[-/ ]?(\d{4}|\d\d)$/u;
const MONTH_FIRST = /^(\p{L}{3,})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ](\d{4}|\d\d)$/u;

/**
 * The instant that trimmed `text` stands for, in milliseconds since 1970, or NaN. `order` settles
 * dates such as `01/02/2024`. A time without a zone is taken as UTC.
 */
export function parseDate(text: string, order: DateOrder): number {
  if (ISO.test(text)) return parseIso(text);
  const parts = text.length <= MAX_LENGTH && DATE_THEN_TIME.exec(text.replace(WEEKDAY, ""));
  if (!parts) return NaN;
  return parseDay(parts[1], order) + (parts[2] === undefined ? 0 : parseTime(parts[2]));
}

/** Likewise for a date such as `10142018`, from 1900 to 2099. It may have lost a leading zero. */
export function parsePackedDate(text: string, order: DateOrder): number {
  const [, first, second, year] = PACKED.exec(text) ?? [];
  return year === undefined ? NaN : parseDay(`${first}/${second}/${year}`, order);
}

/** The milliseconds since midnight UTC that a time such as `9:30 pm` stands for, or NaN. */
export function parseTime(text: string): number {
  const parts = TIME.exec(text);
  if (!parts) return NaN;
  const [, hours, minute, second = 0, fraction = "", half, sign, zoneHours = 0, zoneMinutes = 0] =
    parts;
  if (half && +hours > 12) return NaN;
  const hour = half ? +hours % 12 + (half.toLowerCase() === "p" ? 12 : 0) : +hours;
  const zone = offsetOf(sign, +zoneHours, +zoneMinutes);
  return sinceMidnight(hour, +minute, +second) + Number(fraction.slice(0, 3).padEnd(3, "0")) - zone;
}

/** The milliseconds ahead of UTC that a date and time such as `2024-01-31 09:30+02:00` state, or 0. */
export function parseOffset(text: string): number {
  const [, sign, hours = 0, minutes = 0] = ENDS_IN_OFFSET.exec(text.slice(-32)) ?? [];
  return offsetOf(sign, +hours, +minutes) || 0;
}

/** The two digits from `at` on, or 0 if the text ends before them. */
function pairAt(text: string, at: number): number {
  return at + 1 < text.length
    ? 10 * (text.charCodeAt(at) - ZERO) + text.charCodeAt(at + 1) - ZERO
    : 0;
}

/** The commonest notation has its parts at fixed places, so no string need be made of them. */
function parseIso(text: string): number {
  const year = 100 * pairAt(text, 0) + pairAt(text, 2);
  return midnightIn(year, pairAt(text, 5), pairAt(text, 8)) +
    sinceMidnight(pairAt(text, 11), pairAt(text, 14), pairAt(text, 17));
}

function offsetOf(sign: string | undefined, hours: number, minutes: number): number {
  return (sign === "-" ? -1 : 1) * sinceMidnight(hours, minutes, 0);
}

function parseDay(text: string, order: DateOrder): number {
  let parts = NUMERIC.exec(text);
  if (parts) {
    const [, first, , second, third] = parts;
    if (first.length === 4 || (order === "ymd" && third.length < 4)) {
      return midnight(first, +second, +third);
    }
    if (order === "ymd") return NaN;
    return order === "dmy" ? midnight(third, +second, +first) : midnight(third, +first, +second);
  }
  if ((parts = YEAR_FIRST.exec(text))) {
    const [year, month, day = 1] = parts.slice(1).filter(Boolean);
    return midnight(year, +month, +day);
  }
  if ((parts = MONTH_FIRST.exec(text))) return midnight(parts[3], monthOf(parts[1]), +parts[2]);
  parts = DAY_FIRST.exec(text);
  // Without a day, only four digits are surely a year.
  if (!parts || (parts[1] === undefined && parts[3].length < 4)) return NaN;
  return midnight(parts[3], monthOf(parts[2]), +(parts[1] ?? 1));
}

/** The month, from 1, whose name starts with `word`; 0 if there is none. */
function monthOf(word: string): number {
  const start = word.toLowerCase();
  return 1 + MONTHS.findIndex((names) => names.some((name) => name.startsWith(start)));
}

function midnight(yearDigits: string, month: number, day: number): number {
  if (yearDigits.length === 1) return NaN;
  // Two digits mean 1969 to 2068, as in POSIX.
  const century = yearDigits.length === 4 ? 0 : +yearDigits < 69 ? 2000 : 1900;
  return midnightIn(century + Number(yearDigits), month, day);
}

function midnightIn(year: number, month: number, day: number): number {
  if (month < 1 || month > 12 || day < 1) return NaN;
  // `Date.UTC` moves the years below 100, so count from 400 years on, where the calendar repeats.
  const instant = Date.UTC(year + 400, month - 1, day);
  if (day > 28 && instant >= Date.UTC(year + 400, month, 1)) return NaN;
  return instant - CALENDAR_CYCLE;
}

function sinceMidnight(hour: number, minute: number, second: number): number {
  const valid = (hour < 24 && minute < 60 && second <= 60) ||
    (hour === 24 && minute + second === 0);
  return valid ? ((hour * 60 + minute) * 60 + second) * 1000 : NaN;
}
