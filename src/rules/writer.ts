/**
 * Writes a number or a date as a column's other cells are written, for suggestions.
 *
 * @module
 */
import type { RuleColumn } from "./table.ts";

/** Writes a value; a number with up to `decimals` decimals. It gives nothing if it cannot. */
export type Writer = (value: number, decimals?: number) => string | undefined;

interface Example {
  readonly text: string;
  readonly value: number;
}

/** The cells from which a column's way of writing is learnt. */
const EXAMPLES = 200;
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
  const tokens = split(pattern.text);
  const alike = examples.map(({ text, value }) => ({ own: split(text), date: new Date(value) }))
    .filter(({ own }) => own.length === tokens.length);
  const fields = tokens.map((token, at) => {
    const meanings = [...DATE_TOKENS, () => token];
    const fits = meanings.map((write) =>
      alike.filter(({ own, date }) => write(date) === own[at]).length
    );
    return meanings[fits.indexOf(Math.max(...fits))];
  });
  return (value) => fields.map((write) => write(new Date(value))).join("");
}

function learnWriter(column: RuleColumn): Writer {
  const { values, spec: { kind, format } } = column;
  const examples: Example[] = [];
  const step = Math.max(1, Math.floor(values.length / EXAMPLES));
  for (let row = 0; row < values.length; row += step) {
    if (!Number.isNaN(values[row])) {
      examples.push({ text: column.text(row).trim(), value: values[row] });
    }
  }
  if (format.clock || format.epoch || format.serial) return () => undefined;
  const patterns = examples.filter((_, at) => at % Math.ceil(examples.length / PATTERNS) === 0);
  const writers = patterns.flatMap((pattern) =>
    kind === "datetime"
      ? dateWriter(pattern, examples)
      : numberWriters(pattern, groupMark(examples))
  );
  const fits = writers.map((write) =>
    examples.filter(({ text, value }) => write(value) === text).length
  );
  const best = Math.max(...fits);
  if (best >= examples.length / 2) return writers[fits.indexOf(best)];
  return kind === "datetime" ? () => undefined : numberWriters({ text: "0", value: 0 }, "")[0];
}

const WRITERS = new WeakMap<RuleColumn, Writer>();

/** The writer for a column of numbers or dates. */
export function writerOf(column: RuleColumn): Writer {
  return WRITERS.get(column) ?? WRITERS.set(column, learnWriter(column)).get(column)!;
}
