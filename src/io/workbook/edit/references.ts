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

/** A rectangle of cells. */
export interface Area {
  readonly first: Address;
  readonly last: Address;
}

/** The cells of a range such as `B2:C7`, or of `B7` alone. */
export function parseArea(area: string): Area {
  const [first, last = first] = area.split(":").map(parseAddress);
  return { first, last };
}

/** An area as a range, or as its only cell. */
export function formatArea({ first, last }: Area): string {
  const ends = [first, last].map(({ row, column }) => columnLetters(column) + row);
  return [...new Set(ends)].join(":");
}

function mapRows(area: string, map: (row: number) => number): string {
  return area.replace(/\d+/g, (row) => String(map(Number(row))));
}

/** `isSpill` says that a cell stands for the range that its formula fills, as in `B2#`. */
function mapAreas(
  formula: string,
  map: (area: string, sheet: string | undefined, isSpill: boolean) => string,
): string {
  return formula.replace(
    TOKEN,
    (token, sheet: string | undefined, area: string | undefined, at: number) => {
      if (area === undefined) return token;
      const name = sheet?.replace(/^'|'$/g, "").replaceAll("''", "'");
      return token.slice(0, -area.length) + map(area, name, formula.endsWith("ANCHORARRAY(", at));
    },
  );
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

  /** `rows` count from 1. `spills` are the ranges of the sheet that one formula fills. */
  constructor(
    readonly sheet: string,
    rows: Iterable<number>,
    readonly spills: readonly Area[] = [],
  ) {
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

  /** How many rows of an area are deleted. */
  countIn({ first, last }: Area): number {
    return countBelow(this.#rows, last.row + 1) - countBelow(this.#rows, first.row);
  }

  /** The first row of an area that stays, if any. Whole columns start at row 1. */
  firstKept({ first, last }: Area): number | undefined {
    let row = Math.max(first.row, 1);
    while (this.has(row)) row++;
    return row <= (last.row || Infinity) ? row : undefined;
  }

  /** Whether a formula that fills `filled` reads a range that loses as many rows as `filled` does. */
  shortens(formula: string, filled: Area): boolean {
    let found = false;
    mapAreas(formula, (area, sheet = this.sheet, isSpill) => {
      const read = isSpill ? this.#spillAt(area) : parseArea(area);
      const isRange = read !== undefined && read.last.row > read.first.row;
      found ||= this.#isOwn(sheet) && isRange && this.countIn(read) === this.countIn(filled);
      return area;
    });
    return found;
  }

  /**
   * A formula after the deletion. `home` is the sheet that it is on. That of a rule for a range
   * gives the `rise` of the range: there, a relative reference to a deleted row keeps its distance.
   */
  formula(formula: string, home?: string, rise?: number): string {
    return mapAreas(formula, (area, sheet = home, isSpill) => {
      if (!this.#isOwn(sheet)) return area;
      const spill = isSpill ? this.#spillAt(area) : undefined;
      if (spill && this.firstKept(spill)) return this.place(area, sheet);
      const isRelative = rise !== undefined && !/\$\d/.test(area);
      return this.area(area) ??
        (isRelative ? mapRows(area, (row) => Math.max(1, row - rise)) : BROKEN_REFERENCE);
    });
  }

  /** Where a link leads after the deletion. In place of a deleted row, that is the next. */
  place(location: string, home?: string): string {
    return mapAreas(
      location,
      (area, sheet = home) =>
        this.#isOwn(sheet) ? this.area(area) ?? mapRows(area, (row) => this.renumber(row)) : area,
    );
  }

  #isOwn(sheet?: string): boolean {
    return sheet?.toLowerCase() === this.sheet.toLowerCase();
  }

  #spillAt(address: string): Area | undefined {
    const { row, column } = parseAddress(address);
    return this.spills.find(({ first }) => first.row === row && first.column === column);
  }
}
