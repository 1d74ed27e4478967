/**
 * Text that was damaged on its way into the table: decoded in the wrong encoding, left with the
 * escapes of HTML or SQL, or padded with spaces. Each shows by itself, even in a column of names.
 *
 * @module
 */
import { decodeHTMLStrict } from "entities/decode";
import { type ParsedColumn, textValue } from "../../schema/parsed_column.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { quoted } from "../wording.ts";
import { evidenceByLevel } from "./by_level.ts";

interface Damage {
  readonly name: string;
  /** What a damaged cell has, to follow "has". */
  readonly description: string;
  readonly pattern: RegExp;
  repair(text: string): string | undefined;
}

/** The characters that windows-1252 has for the bytes 0 to 255. */
const WINDOWS_1252 = new TextDecoder("windows-1252").decode(new Uint8Array(256).map((_, i) => i));
const INVISIBLE = /[\u200b\u2060\ufeff\u00ad]|(?![\t\r\n])\p{Cc}/gu;

/** Undoes the reading of UTF-8 as windows-1252 or Latin-1. */
function decodeAgain(text: string): string | undefined {
  const bytes = Array.from(text, (character) => {
    const code = character.charCodeAt(0);
    return code < 256 ? code : WINDOWS_1252.indexOf(character);
  });
  const decoded = new TextDecoder().decode(Uint8Array.from(bytes));
  return bytes.includes(-1) || decoded.includes("\ufffd") ? undefined : decoded;
}

function unescapeHtml(text: string): string | undefined {
  const plain = decodeHTMLStrict(text).replaceAll("\u00a0", " ");
  return /&#?\w+;/.test(plain) ? undefined : plain.trim();
}

const DAMAGES: readonly Damage[] = [
  {
    name: "encoding",
    description: "characters that were decoded in the wrong encoding",
    pattern:
      /[ÂÃ][\u0080-\u00bf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]|[ÄÅÐÑ][\u0080-\u00bf‚„…†‡‰™›]|â€|ï»¿|\ufffd/,
    repair: decodeAgain,
  },
  {
    name: "html",
    description: "an HTML escape",
    pattern: /&(?:amp|lt|gt|quot|apos|nbsp|[a-z](?:acute|grave|uml|circ|tilde)|#\d+|#x[\da-f]+);/i,
    repair: unescapeHtml,
  },
  {
    name: "quote",
    description: "an escaped apostrophe",
    pattern: /\p{L}(?:''|\\')\p{L}/u,
    repair: (text) => text.replace(/''|\\'/g, "'"),
  },
  {
    name: "invisible",
    description: "an invisible character",
    pattern: new RegExp(INVISIBLE.source, "u"),
    repair: (text) => text.replace(INVISIBLE, ""),
  },
];

/** Text that none of the damages can be in. Most labels are cleared by this one test. */
const UNDAMAGED = /^[ -%(-~]*$/;
/** With more than this share of its cells padded, padding is how the column was exported. */
const MOST_PADDED = 0.2;

function paddedLabels(column: ParsedColumn): number[] {
  return column.paddedRows.filter((row) => !column.isBlank(row));
}

/** Labels and text are free of damage. */
export const garbled: CellRuleType<{ readonly trimmed: boolean }> = {
  learn(column, { rows }) {
    const { kind, role } = column.spec;
    if (kind !== "label" || !column.isText) return undefined;
    const filled = rows - column.blankRows.length;
    // Nothing matches on free text, so a space at its end does no harm.
    return { trimmed: role !== "text" && paddedLabels(column).length <= MOST_PADDED * filled };
  },

  *check({ trimmed }, column) {
    const { name } = column;
    const causeFor = (detail: string, what: string, evidence: string) =>
      causeOf({
        kind: "typo",
        columns: [name],
        detail,
        summary: `${name} has ${what}`,
        evidence,
        cosmetic: true,
      });
    const causes = DAMAGES.map(({ name, description }) =>
      causeFor(name, description, "this is damage from an export, whatever the column holds")
    );
    yield* evidenceByLevel(column, (key) => {
      const at = UNDAMAGED.test(key) ? -1 : DAMAGES.findIndex(({ pattern }) => pattern.test(key));
      if (at < 0) return undefined;
      const { name: damage, description, repair } = DAMAGES[at];
      const repaired = repair(key);
      return {
        cause: causes[at],
        reason: () => `${name} ${quoted(key)} has ${description}`,
        candidate: repaired === undefined ? undefined : textValue(repaired),
        restates: true,
        measurements: { damaged: true, [damage]: true },
      };
    });
    const cause = causeFor("spaces", "spaces around it", "most of its cells have none");
    for (const row of trimmed && column.isText ? paddedLabels(column) : []) {
      const reason = (): string => `${name} ${quoted(column.text(row))} has spaces around it`;
      yield [row, {
        cause,
        reason,
        candidate: column.valueAt(row),
        restates: true,
        measurements: { padded: true },
      }];
    }
  },
};
