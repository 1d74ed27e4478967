import { parseInstant } from "../../arrow/typed_cell.ts";
import { dayNumber } from "../../xlsx_write/cells.ts";
import { SIGNIFICANT_DIGITS } from "../../xlsx_write/styles.ts";
import { inlineString } from "../../xlsx_write/xml.ts";
import { parseTime } from "../../../text/parse/date.ts";
import { parseNumber } from "../../../text/parse/number.ts";
import { parseBoolean } from "../../../text/parse/words.ts";
import { DAY, SECOND } from "../../../text/time.ts";
import type { Address, Area } from "./references.ts";
import { cellsOf, editRows, withCells } from "./rows.ts";
import { attributeOf, type Element, findElements, formatElement, withAttribute } from "./xml.ts";

/** By a sheet's row (from 1) and column (from 0), the text of a cell. */
export type SheetTexts = ReadonlyMap<number, ReadonlyMap<number, string>>;

/** The cells of `area` that have a text in `texts`. */
export function cellsIn({ first, last }: Area, texts: SheetTexts): Address[] {
  const found: Address[] = [];
  for (let row = first.row; row <= last.row; row++) {
    for (const column of texts.get(row)?.keys() ?? []) {
      if (column >= first.column && column <= last.column) found.push({ row, column });
    }
  }
  return found;
}

/** How most cells of a column are stored. */
interface ColumnStyle {
  readonly type: "number" | "boolean" | "text";
  readonly style?: string;
  /** How many of the units in which its numbers are read make a stored 1. */
  readonly scale: number;
}

/** A cell as it is stored, and as it was read. */
interface SampleCell {
  readonly cell: Element;
  readonly text: string;
}

/** Percentages are read as such, and durations in seconds, but they are stored as shares and days. */
const SCALES = { percent: 100, seconds: DAY / SECOND };

/**
 * A sheet's XML with new values in some cells, each stored as the others of its column are.
 * `sample` has some rows as they were read, to learn that from.
 */
export function setCells(
  sheet: string,
  edits: SheetTexts,
  sample: SheetTexts,
  date1904: boolean,
): string {
  const stored = new Map<number, ReadonlyMap<number, Element>>();
  editRows(sheet, (row, number) => {
    if (sample.has(number)) stored.set(number, cellsOf(row));
    return row;
  });
  const sampleOf = (column: number): SampleCell[] =>
    [...stored].flatMap(([number, cells]) => {
      const [cell, text] = [cells.get(column), sample.get(number)!.get(column)];
      return cell && text ? [{ cell, text }] : [];
    });
  const styles: ColumnStyle[] = [];
  return editRows(sheet, (row, number) => {
    const texts = edits.get(number);
    if (texts === undefined) return row;
    const cells = cellsOf(row);
    for (const [column, text] of texts) {
      const old = cells.get(column) ?? { ...row, name: "c", attributes: "", content: "" };
      const style = styles[column] ??= columnStyle(sampleOf(column));
      cells.set(column, withText(old, text, style, date1904));
    }
    return withCells(row, number, cells);
  });
}

function typeOf(cell: Element): ColumnStyle["type"] {
  const type = attributeOf(cell, "t") ?? "n";
  return type === "n" || type === "d" ? "number" : type === "b" ? "boolean" : "text";
}

function commonest(cells: readonly SampleCell[], trait: (cell: Element) => unknown): SampleCell[] {
  const groups = Map.groupBy(cells, ({ cell }) => trait(cell));
  return [...groups.values()].sort((a, b) => b.length - a.length)[0] ?? [];
}

function columnStyle(sample: readonly SampleCell[]): ColumnStyle {
  const usual = commonest(commonest(sample, typeOf), (cell) => attributeOf(cell, "s"));
  if (usual.length === 0) return { type: "text", scale: 1 };
  const ratios = usual.map(({ cell, text }) =>
    Math.round(parseNumber(text, ".") / Number(findElements(cell.content, "v")[0]?.content))
  );
  const [{ cell }] = usual;
  const scale = Object.values(SCALES).find((scale) => ratios.includes(scale)) ?? 1;
  return { type: typeOf(cell), style: attributeOf(cell, "s"), scale };
}

function withText(old: Element, text: string, column: ColumnStyle, date1904: boolean): Element {
  const bare = withAttribute({ ...old, attributes: "", content: "" }, "s", attributeOf(old, "s"));
  if (text === "") return bare;
  const value = storedValue(text.trim(), column, date1904);
  if (!Number.isFinite(value)) {
    return { ...withAttribute(bare, "t", "inlineStr"), content: inlineString(text, old.prefix) };
  }
  // A cell that held no such value has no fitting number format.
  const fits = old.content !== "" && typeOf(old) === column.type;
  const cell = fits ? bare : withAttribute(bare, "s", column.style);
  const content = formatElement({ ...old, name: "v", attributes: "", content: String(value) });
  return { ...withAttribute(cell, "t", column.type === "boolean" ? "b" : undefined), content };
}

/** The number that a sheet stores for a text, or NaN if the text is to stay text. */
function storedValue(text: string, { type, scale }: ColumnStyle, date1904: boolean): number {
  if (type !== "number") return type === "boolean" ? Number(parseBoolean(text)) : NaN;
  const number = parseNumber(text, ".") / (text.endsWith("%") ? SCALES.percent : scale);
  if (!Number.isNaN(number)) return Number(number.toPrecision(SIGNIFICANT_DIGITS));
  const day = dayNumber(parseInstant(text), date1904);
  return Number.isNaN(day) ? parseTime(text) / DAY : day;
}
