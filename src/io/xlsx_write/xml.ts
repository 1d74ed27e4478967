import { escapeUTF8 } from "entities/escape";
import { OddrowError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";
import { CELL_CHARACTERS } from "./limits.ts";

/** What XML cannot hold or would alter, and an underscore that looks like the escape for these. */
const UNWRITABLE = /[^\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|_(?=x[\dA-Fa-f]{4}_)/gu;

/** The letters of a column, from its index: `A` for 0, `AA` for 26. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + index % 26);
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

/** The content of a cell of type `inlineStr`, which is never run as a formula. */
export function inlineString(text: string, prefix = ""): string {
  if (text.length > CELL_CHARACTERS) {
    throw new OddrowError(
      `The cell that starts with "${text.slice(0, 30)}" is longer than the ` +
        `${
          formatNumber(CELL_CHARACTERS)
        } characters that a workbook allows. Write .csv or .parquet.`,
    );
  }
  const content = escapeUTF8(text).replace(
    UNWRITABLE,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
  const space = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : "";
  return `<${prefix}is><${prefix}t${space}>${content}</${prefix}t></${prefix}is>`;
}
