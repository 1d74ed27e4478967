/**
 * Writes a number or a date as a column's other cells are written, for suggestions.
 *
 * @module
 */
import type { ParsedColumn, Value } from "../schema/parsed_column.ts";
import type { Example } from "../schema/spec.ts";
import { argmax } from "../stats/summary.ts";

/** Writes a value; a number with up to `decimals` decimals. It gives nothing if it cannot. */
export type Writer = (value: number, decimals?: number) => string | undefined;

/** The cells from which a column's way of writing is learnt. */
const EXAMPLES = 40;
/** Fewer cells than this cannot show that a table is written otherwise than the training rows. */
const LEAST_EXAMPLES = 10;
/** The examples that are tried as the pattern for all. */
const PATTERNS = 12;
const NUMBER_PARTS = /^(?<prefix>[^\d]*?)(?<digits>[.,]?\d(?:[\d.,'’\s]*\d)?)(?<suffix>[^\d]*)$/u;
const MONTHS = ("January February March April May June July August September October " +
  "November December").split(" ");

/** A number's text without its digits and sign: `$#`, `#%`, `# kg`. */
export function affixesOf(text: string): string {
  const parts = NUMBER_PARTS.exec(text.replace(/[-+−–()]/g, ""))?.groups;
  return parts === undefined ? "#" : `${parts.prefix}#${parts.suffix}`;
}

/** Writers that follow one example. Its decimals may be padding, or may be its own. */
function numberWriters({ text, value }: Example, group: string): Writer[] {
  const digits = NUMBER_PARTS.exec(text)?.groups?.digits ?? "";
  const [, mark, fraction = ""] = /([.,])(\d+)$/.exec(digits) ?? [];
  const whole = mark === undefined || Number(digits.replace(/\D/g, "")) === Math.abs(value);
  const point = !whole ? mark : group === "." ? "," : ".";
  return [whole ? 0 : fraction.length, 0].map((padding) => (number, decimals) => {
    const rounded = decimals === undefined ? number.toPrecision(12) : number.toFixed(decimals);
    const [integer, rest = ""] = String(Math.abs(Number(rounded))).split(".");
    if (!/^\d+$/.test(integer + rest)) return String(Number(rounded));
    const tail = rest.padEnd(padding, "0");
    const body = integer.replace(/\B(?=(\d{3})+$)/g, group) + (tail && point + tail);
    return (Number(rounded) < 0 ? "-" : "") + affixesOf(text).replace("#", body);
  });
}

/** The mark between thousands, from a number that is large enough to show it. */
function groupMark(examples: readonly Example[]): string {
  const large = examples.find(({ value }) => Math.abs(value) >= 1000 && Math.abs(value) < 1e6);
  const digits = String(Math.trunc(Math.abs(large?.value ?? 0)));
  const pattern = new RegExp(`${digits.slice(0, -3)}([.,'’\\s])${digits.slice(-3)}`);
  return large && pattern.exec(large.text)?.[1] || "";
}

/** What each token of a date may stand for, in the order in which they are tried. */
const DATE_FIELDS: readonly ((date: Date) => number | string)[] = [
  (date) => date.getUTCFullYear(),
  (date) => date.getUTCMonth() + 1,
  (date) => date.getUTCDate(),
  (date) => date.getUTCHours(),
  (date) => date.getUTCMinutes(),
  (date) => date.getUTCSeconds(),
  (date) => date.getUTCHours() % 12 || 12,
  (date) => date.getUTCFullYear() % 100,
];
const DATE_TOKENS: readonly ((date: Date) => string)[] = [
  ...DATE_FIELDS.flatMap((field) =>
    [2, 1].map((width) => (date: Date) => String(field(date)).padStart(width, "0"))
  ),
  ...[9, 3].map((length) => (date: Date) => MONTHS[date.getUTCMonth()].slice(0, length)),
  ...["AM PM", "am pm", "a p"].map((halves) => (date: Date) =>
    halves.split(" ")[+(date.getUTCHours() >= 12)]
  ),
];

/** Gives each token of `pattern` the meaning that fits the most examples; by default, itself. */
export function dateWriter(pattern: Example, examples: readonly Example[]): Writer {
  const split = (text: string): string[] => text.match(/\d+|\p{L}+|./gu) ?? [];
  const layoutOf = (parts: string[]): string =>
    parts.map((part) => /^\d{4}/.test(part) ? "Y" : /[\d\p{L}]/u.test(part) ? "9" : part).join("");
  const tokens = split(pattern.text);
  const alike = examples.map(({ text, value }) => ({ own: split(text), date: new Date(value) }))
    .filter(({ own }) => layoutOf(own) === layoutOf(tokens));
  const fields = tokens.map((token, at) => {
    const meanings = [...DATE_TOKENS, () => token];
    const fits = meanings.map((write) =>
      alike.filter(({ own, date }) => write(date) === own[at]).length
    );
    return meanings[fits.indexOf(Math.max(...fits))];
  });
  return (value) => fields.map((write) => write(new Date(value))).join("");
}

/** Some cells of a column of numbers or dates, from all over it, with a large one among them. */
export function examplesOf(column: ParsedColumn): Example[] {
  const { values } = column;
  const rows: number[] = [];
  for (let row = 0; row < values.length; row += Math.ceil(values.length / EXAMPLES)) {
    while (Number.isNaN(values[row])) row++;
    if (row < values.length) rows.push(row);
  }
  const large = values.findIndex((value) => Math.abs(value) >= 1000 && Math.abs(value) < 1e6);
  return [...rows, ...large < 0 ? [] : [large]].map((row) => (
    { text: column.text(row).trim(), value: values[row] }
  ));
}

function shareWritten(write: Writer, examples: readonly Example[]): number {
  return examples.filter(({ text, value }) => write(value) === text).length / examples.length;
}

/** The writer that gives the most of `examples` as they are, if it gives half. */
export function bestWriter(examples: readonly Example[], dates: boolean): Writer | undefined {
  const patterns = examples.filter((_, at) => at % Math.ceil(examples.length / PATTERNS) === 0);
  const writers = patterns.flatMap((pattern) =>
    dates ? dateWriter(pattern, examples) : numberWriters(pattern, groupMark(examples))
  );
  const shares = writers.map((write) => shareWritten(write, examples));
  return Math.max(...shares) >= 0.5 ? writers[argmax(shares)] : undefined;
}

/** By a model's examples of a column, their writer. It serves every batch. */
const TRAINED_WRITERS = new WeakMap<readonly Example[], Writer | undefined>();

function learnWriter(column: ParsedColumn): Writer {
  const { kind, format, examples: trained = [] } = column.spec;
  if (format.clock || format.epoch || format.serial || format.packed) return () => undefined;
  const [own, dates] = [examplesOf(column), kind === "datetime"];
  const usual = TRAINED_WRITERS.getOrInsertComputed(trained, () => bestWriter(trained, dates));
  const agrees = usual !== undefined &&
    (shareWritten(usual, own) >= 0.5 || (column.isText && own.length < LEAST_EXAMPLES));
  if (agrees) return usual;
  return bestWriter(own, dates) ??
    (dates ? () => undefined : numberWriters({ text: "0", value: 0 }, "")[0]);
}

const WRITERS = new WeakMap<ParsedColumn, Writer>();

/** The writer for a column of numbers or dates. */
export function writerOf(column: ParsedColumn): Writer {
  return WRITERS.get(column) ?? WRITERS.set(column, learnWriter(column)).get(column)!;
}

/** A number or an instant as a value of a column, with up to `decimals`; nothing if it cannot be written. */
export function numberValue(
  column: ParsedColumn,
  number: number | undefined,
  decimals?: number,
): Value | undefined {
  if (number === undefined || !Number.isFinite(number)) return undefined;
  const text = writerOf(column)(number, decimals);
  const rounded = column.spec.kind === "datetime"
    ? number
    : Number(decimals === undefined ? number.toPrecision(12) : number.toFixed(decimals));
  return text === undefined ? undefined : { key: String(rounded), text, number: rounded };
}
