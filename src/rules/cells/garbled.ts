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

/** The characters that two encodings have for the bytes 0 to 255. */
const [WINDOWS_1252, MAC_ROMAN] = ["windows-1252", "macintosh"].map((encoding) =>
  new TextDecoder(encoding).decode(new Uint8Array(256).map((_, i) => i))
);
/** In Mac Roman, the bytes that continue a character of UTF-8. */
const MAC_TAIL = `[${MAC_ROMAN.slice(0x80, 0xc0)}]`;
const INVISIBLE = /[\u200b\u2060\ufeff\u00ad]|(?![\t\r\n])\p{Cc}/gu;

/** Undoes the reading of UTF-8 in an `encoding`, of which Latin-1 is taken for windows-1252. */
function decodeAgain(text: string, encoding = WINDOWS_1252): string | undefined {
  const bytes = Array.from(text, (character) => {
    const code = character.charCodeAt(0);
    return code < 256 && encoding === WINDOWS_1252 ? code : encoding.indexOf(character);
  });
  const decoded = new TextDecoder().decode(Uint8Array.from(bytes));
  return bytes.includes(-1) || decoded.includes("\ufffd") ? undefined : decoded;
}

function unescapeHtml(text: string): string | undefined {
  const plain = decodeHTMLStrict(text).replaceAll("\u00a0", " ");
  return /&#?\w+;/.test(plain) ? undefined : plain.trim();
}

/** The damages that a model of format 2 knows. */
const FIRST_DAMAGES: readonly Damage[] = [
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

const DAMAGES: readonly Damage[] = [
  {
    ...FIRST_DAMAGES[0],
    // Beside a letter, since `√π` may be meant.
    pattern: new RegExp(`[a-z][¬√ƒ≈]${MAC_TAIL}|[¬√ƒ≈]${MAC_TAIL}[a-z]|‚Ä${MAC_TAIL}`, "i"),
    repair: (text) => decodeAgain(text, MAC_ROMAN),
  },
  {
    ...FIRST_DAMAGES[1],
    // Each export escapes the last one's escapes again.
    pattern: /&(?:amp;)+#?\w+;/,
    repair: (text) => unescapeHtml(text.replace(/&(?:amp;)+(?=#?\w+;)/g, "&")),
  },
  ...FIRST_DAMAGES,
];

interface GarbledRule {
  /** Whether padding is a fault in the column. */
  readonly trimmed: boolean;
  /** Absent from a model of format 2. */
  readonly allDamages?: true;
}

/** Text that none of the damages can be in. Most labels are cleared by this one test. */
const UNDAMAGED = /^[ -%(-~]*$/;
/** With more than this share of its cells padded, padding is how the column was exported. */
const MOST_PADDED = 0.9;

function paddedLabels(column: ParsedColumn): number[] {
  return column.paddedRows.filter((row) => !column.isBlank(row));
}

/** Labels and text are free of damage. */
export const garbled: CellRuleType<GarbledRule> = {
  learn(column, { rows }) {
    const { kind, role } = column.spec;
    if (kind !== "label" || !column.isText) return undefined;
    const filled = rows - column.blankRows.length;
    // Nothing matches on free text, so a space at its end does no harm.
    const trimmed = role !== "text" && paddedLabels(column).length <= MOST_PADDED * filled;
    return { trimmed, allDamages: true };
  },

  *check({ trimmed, allDamages }, column) {
    const [{ name }, damages] = [column, allDamages ? DAMAGES : FIRST_DAMAGES];
    const causeFor = (detail: string, what: string, evidence: string) =>
      causeOf({
        kind: "typo",
        columns: [name],
        detail,
        summary: `${name} has ${what}`,
        evidence,
        cosmetic: true,
      });
    const causes = damages.map(({ name, description }) =>
      causeFor(name, description, "this is damage from an export, whatever the column holds")
    );
    yield* evidenceByLevel(column, (key) => {
      const at = UNDAMAGED.test(key) ? -1 : damages.findIndex(({ pattern }) => pattern.test(key));
      if (at < 0) return undefined;
      const { name: damage, description, repair } = damages[at];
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
