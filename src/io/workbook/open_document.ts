/**
 * What SheetJS overlooks in the XML of an OpenDocument spreadsheet.
 *
 * @module
 */
import { OddrowError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../text/time.ts";

/** The most cells that a sheet may make by repeating rows and cells. */
const MAX_REPEATED_CELLS = 10_000_000;

const TABLE_TAG = /<(\w+):(table|table-column|table-row|(?:covered-)?table-cell)(?=[\s/>])[^>]*>/g;
const DURATION = /^(-?)P(?:([\d.]+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?$/;

/** A style for times that have no number format. */
const CLOCK = "oddrow-clock";
const CLOCK_STYLE = `<number:time-style style:name="${CLOCK}"><number:hours/>` +
  "<number:text>:</number:text><number:minutes/></number:time-style>" +
  `<style:style style:name="${CLOCK}" style:family="table-cell" style:data-style-name="${CLOCK}"/>`;

/** Reads an attribute, with any prefix, from a tag. */
function attribute(name: string): (tag: string) => string | undefined {
  const pattern = new RegExp(String.raw`\s\w+:${name}=(["'])(.*?)\1`);
  return (tag) => pattern.exec(tag)?.[2];
}

const [nameOf, styleOf, defaultStyleOf, timeOf, repeatedRows, repeatedColumns] = [
  "name",
  "style-name",
  "default-cell-style-name",
  "time-value",
  "number-rows-repeated",
  "number-columns-repeated",
].map(attribute);

/** The names of the styles whose XML matches `pattern`. */
function stylesWith(content: string, pattern: RegExp): Set<string | undefined> {
  const styles = content.match(/<\w+:style\s[^>]*?(?:\/>|>.*?<\/\w+:style>)/gs) ?? [];
  return new Set(styles.filter((style) => pattern.test(style)).map(nameOf));
}

/** For each sheet, whether it is hidden. */
export function hiddenSheets(content: string): boolean[] {
  const hidden = stylesWith(content, /:table-properties\s[^>]*:display=["']false/);
  return (content.match(/<\w+:table\s[^>]*[^/]>/g) ?? []).map((tag) => hidden.has(styleOf(tag)));
}

/**
 * The content with each number's style on its own cell, since SheetJS ignores the styles of rows and
 * columns, and with times as numbers of days, since it drops their sign and fractions of a second.
 */
export function withPlainCells(content: string): string {
  const formatted = stylesWith(content, /:data-style-name=/);
  let columns: { end: number; style?: string }[] = [];
  let [column, rowStyle] = [0, undefined as string | undefined];
  const edited = content.replace(TABLE_TAG, (tag, prefix: string, kind: string) => {
    const [at, repeats] = [column, Number(repeatedColumns(tag) ?? 1)];
    if (kind === "table") [columns, column] = [[], 0];
    else if (kind === "table-row") [rowStyle, column] = [defaultStyleOf(tag), 0];
    else column += repeats;
    if (kind === "table-column") columns.push({ end: column, style: defaultStyleOf(tag) });
    if (kind !== "table-cell" || !/:(?:date-|time-)?value=/.test(tag)) return tag;

    const style = styleOf(tag) ?? rowStyle ?? columns.find(({ end }) => end > at)?.style;
    const days = daysIn(timeOf(tag));
    const cell = days === undefined ? tag : tag
      .replace(/(?<=:value-type=["'])time/g, "float")
      .replace(/time-value=(["']).*?\1/, `value="${days}"`);
    if (!formatted.has(style) && days === undefined) return cell;
    return cell.replace(/\s\w+:style-name=(["']).*?\1/, "")
      .replace(/\s/, () => ` ${prefix}:style-name="${formatted.has(style) ? style : CLOCK}" `);
  });
  return edited.replace(/<\w+:body[\s>]/, `${CLOCK_STYLE}$&`);
}

/** XML without the conditions in number formats that SheetJS skips with a line on standard error. */
export function withoutConditions(xml: string): string {
  return xml.replace(/<\w+:map\s(?![^>]*"value\(\)&gt;=0")[^>]*\/>/g, "");
}

/** The days in an ISO 8601 duration such as `-PT01H30M00.5S`. */
function daysIn(duration = ""): number | undefined {
  const [found, sign, ...parts] = DURATION.exec(duration) ?? [];
  if (found === undefined) return undefined;
  const length = [DAY, HOUR, MINUTE, SECOND].reduce(
    (sum, unit, i) => sum + unit * +(parts[i] ?? 0),
    0,
  );
  return (sign ? -length : length) / DAY;
}

/** Refuses a file whose few bytes stand for more cells than memory holds. */
export function checkRepeats(content: string): void {
  let [rows, repeated] = [1, 0];
  for (const [tag, , kind] of content.matchAll(TABLE_TAG)) {
    if (kind === "table-row") rows = Number(repeatedRows(tag) ?? 1);
    if (kind !== "table-cell" || tag.endsWith("/>")) continue;
    repeated += rows * Number(repeatedColumns(tag) ?? 1) - 1;
  }
  if (repeated <= MAX_REPEATED_CELLS) return;
  throw new OddrowError(
    `It repeats cells more than ${formatNumber(MAX_REPEATED_CELLS)} times, which is the limit. ` +
      "Export the sheet as CSV.",
  );
}
