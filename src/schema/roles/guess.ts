import { sorted, sum } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import type { CellFormat } from "../cell_format.ts";
import type { CategoryColumn, Column, NumberColumn } from "../frame.ts";
import { isNearlyUnique } from "../keys.ts";
import { quoteSome, wordsOf } from "../../io/names.ts";
import { DATE_ORDERS, type Role } from "../../io/options.ts";
import { codeReason, formsGroups, hasFractions, ID_NAME, type Repeats } from "./codes.ts";

/** A role, and a few words on why. */
export interface RoleGuess {
  readonly role: Role;
  readonly reason: string;
  readonly constant?: Column["role"];
}

/** What a role is decided on, besides the cells. */
export interface Facts extends Repeats {
  readonly format: CellFormat;
  readonly fileRows: number;
}

/** Names that suggest an identifier, if nearly every cell is different too. */
const SERIAL_NAME =
  /(^| )(key|no|nr|number|code|ref|serial|account|phone|sku|ean|isbn|#)$|^(index|idx|row|unnamed 0|index level 0)$/;

/** Decides the role of a column that has at least one value. */
export function guessRole(cells: Column, facts: Facts): RoleGuess {
  const { unit, limits, duration, clock } = facts.format;
  const bare = cells.role === "number" && !unit && !limits && !duration && !clock;
  const code = bare && codeReason(cells, facts);
  if (code) return { role: "category", reason: `${counted(facts.counts.length, "code")}: ${code}` };
  const identifier = bare && identifierReason(cells, facts);
  if (identifier) return { role: "id", reason: identifier };
  if (facts.counts.length === 1) {
    return { role: "ignored", reason: "one value only", constant: cells.role };
  }
  if (cells.role === "category") return labelRole(cells, facts);
  const { role, invalid } = cells;
  const kind = describe(cells, facts.format);
  if (invalid.size === 0) return { role, reason: kind };
  const words = quoteSome([...new Set(invalid.values())]);
  return { role, reason: `${kind}; ${counted(invalid.size, "invalid cell")}: ${words}` };
}

function describe({ role, values }: NumberColumn, format: CellFormat): string {
  if (format.serial) return "dates, as a spreadsheet's day numbers";
  if (format.packed) return `dates without separators, ${DATE_ORDERS[format.packed]}`;
  if (format.epoch) return "dates, which may be in Unix time";
  if (role === "datetime") {
    const order = format.dateOrder ? `, ${DATE_ORDERS[format.dateOrder]}` : "";
    return `dates${order}${format.zone ? ", in local time" : ""}`;
  }
  if (format.clock) return "times of day, in hours";
  if (format.duration) return "durations";
  const unit = format.unit ? `, in ${format.unit}` : "";
  if (format.limits) return `numbers${unit}, and limits such as "${format.limits[0].text}"`;
  if (!hasFractions(values)) {
    return `whole numbers${unit}`;
  }
  return `numbers${format.decimal === "," ? " with a decimal comma" : ""}${unit}`;
}

/** Why a column of numbers measures nothing, if that is clear. */
function identifierReason({ name, values }: NumberColumn, facts: Facts): string | undefined {
  if (hasFractions(values)) return undefined;
  const ascending = sorted(values);
  const { length } = ascending;
  const words = wordsOf(name);
  // Integers beyond 2^53 may collide as doubles, so these need not look different.
  if (ascending[length >> 2] >= 1e15 && ascending[length - 1] < 2 ** 64) {
    return "whole numbers too long to be measurements";
  }
  const unique = isNearlyUnique(facts.counts.length, sum(facts.counts));
  if (ID_NAME.test(words) && (facts.counts.length > 20 || (unique && length >= 5))) {
    return "named as an identifier";
  }
  if (!unique || length < 10 || ascending[0] < 0) return undefined;
  if (SERIAL_NAME.test(words)) return "named as a serial number, and different in each row";

  // The ends are left out, so that one mistyped number does not hide a counter.
  const margin = Math.floor(length / 100);
  if (ascending[length - 1 - margin] - ascending[margin] >= 1.1 * facts.fileRows) return undefined;
  const rising = values.filter((value, row) => row > 0 && value > values[row - 1]).length;
  return length >= 50 || rising >= 0.9 * (length - 1) ? "counts the rows" : undefined;
}

function labelRole({ name, levels }: CategoryColumn, facts: Facts): RoleGuess {
  const { format, counts } = facts;
  if (format.boolean) return { role: "category", reason: "true or false" };
  const present = sum(counts);
  const shareOf = (pattern: RegExp): number =>
    levels.filter((level) => pattern.test(level)).length / levels.length;

  const singles = counts.filter((count) => count === 1).length;
  // Four words, or a long run in a script that is written without spaces.
  const wordy = shareOf(/^(?:\S+\s+){3}\S|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Thai}]{10}/u);
  const rarelyRepeats = singles > 0.2 * present && levels.length >= 5;
  // A few stock sentences, each of them used often, are labels all the same.
  const sentences = (singles > 0 || levels.length > 20) && shareOf(/\s\p{Ll}{2,}[.!?]$/u) > 0.7;
  if ((wordy > 0.5 && rarelyRepeats) || (wordy > 0.3 && sentences)) {
    return { role: "text", reason: "free text" };
  }

  const named = ID_NAME.test(wordsOf(name));
  if (present < 5 || formsGroups(facts) || levels.length <= (named ? 0.5 : 0.8) * present) {
    return { role: "category", reason: counted(levels.length, "label") };
  }
  if (!named && shareOf(/\p{L}\s+\p{L}/u) > 0.5) {
    return { role: "text", reason: "words that rarely repeat" };
  }
  const unique = levels.length === present;
  return {
    role: "id",
    reason: unique ? "a different code in each row" : "codes that rarely repeat",
  };
}
