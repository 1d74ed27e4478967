/**
 * Rewrites the references to cells in a formula, as a spreadsheet does when a formula is copied or
 * rows are deleted.
 *
 * @module
 */
import { columnLetters } from "../../xlsx_write/xml.ts";
import { countBelow } from "../../../stats/summary.ts";

/** What a formula says in place of a reference to cells that are gone. */
export const BROKEN_REFERENCE = "#REF!";

const CELL = String.raw`\$?[A-Z]{1,3}\$?\d+`;
const AREA = String.raw`${CELL}(?::${CELL})?|\$?\d+:\$?\d+|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}`;
const SHEET = String.raw`'(?:[^']|'')+'|(?:\[\d+\])?[\p{L}\d_.]+`;
/** A string, a reference with its sheet, or a table's column. Only the second is captured. */
const TOKEN = new RegExp(
  String
    .raw`"(?:[^"]|"")*"|(?<![\p{L}\d_.$])(?:(${SHEET})!)?(${AREA})(?![\p{L}\d_.(\[!])|\[[^\]]*\]`,
  "gu",
);

/** A cell's place: its row from 1 as in its address, and its column from 0. */
export interface Address {
  readonly row: number;
  readonly column: number;
}

/** The place of a cell such as `B7`. */
export function parseAddress(address: string): Address {
  const [, letters = "", row] = /([A-Z]*)\$?(\d*)$/.exec(address)!;
  const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  return { row: Number(row), column };
}

function mapAreas(formula: string, map: (area: string, sheet?: string) => string): string {
  return formula.replace(TOKEN, (token, sheet?: string, area?: string) => {
    if (area === undefined) return token;
    const name = sheet?.replace(/^'|'$/g, "").replaceAll("''", "'");
    return token.slice(0, -area.length) + map(area, name);
  });
}

/** A formula as it reads when it is copied from one cell to another. */
export function copyFormula(formula: string, from: Address, to: Address): string {
  const shift = (part: string): string => {
    if (part[0] === "$") return part;
    if (/\d/.test(part)) return String(Number(part) + to.row - from.row);
    return columnLetters(parseAddress(part).column + to.column - from.column);
  };
  return mapAreas(formula, (area) => area.replace(/\$?(?:[A-Z]+|\d+)/g, shift));
}

/** The deletion of some rows of one sheet. */
export class RowDeletion {
  readonly #rows: readonly number[];

  /** `rows` count from 1. */
  constructor(readonly sheet: string, rows: Iterable<number>) {
    this.#rows = [...rows].sort((a, b) => a - b);
  }

  /** Whether no row is deleted. */
  get isEmpty(): boolean {
    return this.#rows.length === 0;
  }

  /** Whether a row is deleted. */
  has(row: number): boolean {
    return this.#rows[countBelow(this.#rows, row)] === row;
  }

  /** A row's new number. That of a deleted row is the one of the row that takes its place. */
  renumber(row: number): number {
    return row - countBelow(this.#rows, row);
  }

  /** What is left of a cell or a range such as `A2:C9`, if anything. */
  area(area: string): string | undefined {
    const rows = area.match(/\d+/g)?.map(Number);
    if (rows === undefined) return area;
    const shifted = [this.renumber(rows[0]), this.renumber(rows[rows.length - 1] + 1) - 1];
    return shifted[0] > shifted[1]
      ? undefined
      : area.replace(/\d+/g, () => String(shifted.shift()));
  }

  /**
   * A formula after the deletion. `home` is the sheet that it is on. The formula of a conditional
   * format is written for the first cell of a range, so it `slides` to the next row and never breaks.
   */
  formula(formula: string, home?: string, slides = false): string {
    return mapAreas(formula, (area, sheet = home) => {
      if (sheet?.toLowerCase() !== this.sheet.toLowerCase()) return area;
      return this.area(area) ??
        (slides ? area.replace(/\d+/g, (row) => String(this.renumber(+row))) : BROKEN_REFERENCE);
    });
  }
}
