import { DataType } from "apache-arrow";
import { sorted } from "../../stats/summary.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { isNested } from "../arrow/texts.ts";
import type { CategoryColumn, Column, NumberColumn } from "../frame.ts";
import { quoteSome } from "../names.ts";
import type { Role } from "../options.ts";
import type { Evidence } from "./evidence.ts";

/** A role, and a few words on why. */
export interface Verdict {
  readonly role: Role;
  readonly reason: string;
  readonly constant?: Column["role"];
}

/** Names that promise an identifier, whatever the cells look like. */
const ID_NAME = /(^| )(id|uuid|guid)$|^id /;
/** Names that suggest one, if nearly every cell is different too. */
const SERIAL_NAME =
  /(^| )(key|no|nr|num|number|code|ref|serial|index|idx|row|rowid|account|phone|sku|ean|isbn|unnamed 0)$|^#$|^(order|user|customer|invoice|product|item|transaction)id$/;

/** Decides the role of a column that has at least one value. */
export function guessRole(evidence: Evidence): Verdict {
  const { field, cells, distinct } = evidence;
  if (isNested(field)) return { role: "ignored", reason: "lists or maps, which are not scored" };
  if (distinct === 1) return { role: "ignored", reason: "one value only", constant: cells.role };
  if (cells.role === "category") return labelRole(cells, evidence);
  const identifier = cells.role === "number" && identifierReason(cells, evidence);
  if (identifier) return { role: "id", reason: identifier };
  return { role: cells.role, reason: describe(cells, evidence) };
}

/** A column's name as lower-case words: `customerID` and `customer_id` are both `customer id`. */
function wordsOf(name: string): string {
  return name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase().replace(/[^\p{L}\d#]+/gu, " ")
    .trim();
}

function describe({ role, values, strays }: NumberColumn, { format }: Evidence): string {
  const whole = values.every((value) => Number.isInteger(value) || Number.isNaN(value));
  const what = role === "datetime"
    ? {
      dmy: "dates, day first",
      mdy: "dates, month first",
      ymd: "dates, year first",
      iso: "dates",
    }[format.dateOrder ?? "iso"]
    : format.clock
    ? "times of day, in hours"
    : whole
    ? "whole numbers"
    : format.decimal === ","
    ? "numbers with a decimal comma"
    : "numbers";
  if (strays.size === 0) return what;
  return `${what}, and ${counted(strays.size, "stray cell")}: ${
    quoteSome([...new Set(strays.values())])
  }`;
}

/** Why a column of numbers measures nothing, if that is clear. */
function identifierReason({ name, values }: NumberColumn, evidence: Evidence): string | undefined {
  const { distinct, present, context } = evidence;
  const ascending = sorted(values);
  if (ascending.length === 0 || !ascending.every(Number.isInteger)) return undefined;
  const [lowest, highest] = [ascending[0], ascending[ascending.length - 1]];
  const words = wordsOf(name);
  // Integers beyond 2^53 may collide as doubles, so they need not look different.
  if (lowest >= 0 && ascending[ascending.length >> 1] >= 1e15 && highest < 2 ** 64) {
    return "whole numbers too long to be measurements";
  }
  const unique = distinct >= 0.95 * present;
  if (ID_NAME.test(words) && (distinct > 20 || (unique && present >= 5))) {
    return "named as an identifier";
  }
  if (!unique || present < 10 || lowest < 0) return undefined;
  if (SERIAL_NAME.test(words)) return "named as a serial number, and different in each row";

  // The ends are left out, so that one mistyped number does not hide a counter.
  const margin = Math.floor(ascending.length / 100);
  const span = ascending[ascending.length - 1 - margin] - ascending[margin] + 1;
  if (span > 1.1 * context.fileRows) return undefined;
  const rising = values.filter((value, row) => row > 0 && value > values[row - 1]).length;
  return present >= 50 || rising >= 0.9 * (present - 1) ? "counts the rows" : undefined;
}

function labelRole({ name, levels }: CategoryColumn, evidence: Evidence): Verdict {
  const { field, format, counts, distinct, present } = evidence;
  if (format.boolean) return { role: "category", reason: "true or false" };
  const singles = counts.filter((count) => count === 1).length;
  const shareOf = (test: (level: string) => boolean): number =>
    levels.filter(test).length / distinct;
  const wordy = shareOf((level) => /^(\S+\s+){3}\S/.test(level) || /^\S+\s.{58}/.test(level));
  const sentences = shareOf((level) => /\p{Ll}{2}[.!?]$/u.test(level) && level.includes(" "));
  const rarelyRepeats = singles > 0.2 * present && distinct >= 5;
  if ((wordy > 0.5 && rarelyRepeats) || (wordy > 0.3 && sentences > 0.7 && singles > 0)) {
    return { role: "text", reason: "free text" };
  }
  const named = ID_NAME.test(wordsOf(name));
  if (present >= 5 && distinct > (named ? 0.5 : 0.8) * present) {
    if (DataType.isBinary(field.type) && levels[0].startsWith("0x")) {
      return { role: "id", reason: "raw bytes" };
    }
    const phrases = !named && shareOf((level) => /\p{L}\s+\p{L}/u.test(level)) > 0.5;
    if (phrases) return { role: "text", reason: "words that rarely repeat" };
    return {
      role: "id",
      reason: distinct === present ? "a different code in each row" : "codes that rarely repeat",
    };
  }
  return { role: "category", reason: `${formatNumber(distinct)} labels` };
}
