import { Field, Utf8 } from "apache-arrow";
import { BytesBuilder } from "../../io/arrow/bytes_builder.ts";
import { readQuantities } from "../../schema/quantities.ts";
import type { Findings, RowExcerpt } from "../findings.ts";
import type { Axis, Bars, Point } from "./chart.ts";

/** A text, and the share of some rows that hold it. */
type Share = readonly [text: string, share: number];

/** The most bars in a chart: of marked values, and in all. */
const BARS = { marked: 3, all: 7 };

/** The rows that charts show, with their columns parsed on demand. */
export class Sample {
  /** Flagged or not. Shares among these are those of the table. */
  readonly all: readonly RowExcerpt[];
  /** The ordinary ones, which are not flagged. */
  readonly rows: readonly RowExcerpt[];
  readonly #columns: ReadonlyMap<string, Findings["columns"][number]>;
  readonly #numbers = new Map<string, Float64Array>();

  constructor({ sample, columns }: Findings) {
    this.all = sample;
    this.rows = sample.filter(({ flag }) => !flag);
    this.#columns = new Map(columns.map((column) => [column.name, column]));
  }

  /** The columns that have one of `roles`. */
  named(...roles: string[]): string[] {
    return [...this.#columns.values()].filter(({ role }) => roles.includes(role)).map(({ name }) =>
      name
    );
  }

  /** The axis of a column of numbers or dates. Other columns have none. */
  axis(name: string): Axis | undefined {
    const role = this.#columns.get(name)?.role;
    return role === "number" || role === "datetime" ? { label: name, role } : undefined;
  }

  /** Texts as values of a column that has an axis. Any that is no value is NaN. */
  parse(name: string, texts: readonly string[]): Float64Array {
    const builder = new BytesBuilder(texts.length);
    for (const text of texts) builder.addText(text);
    const column = { field: new Field(name, new Utf8()), pieces: [builder.finish()] };
    return readQuantities(column, this.axis(name)!.role, this.#columns.get(name)!.format).values;
  }

  /** The values of a column that has an axis, in the sample or in other `rows`. */
  numbers(name: string, rows?: readonly RowExcerpt[]): Float64Array {
    if (rows !== undefined) return this.parse(name, textsOf(rows, name));
    if (!this.#numbers.has(name)) this.#numbers.set(name, this.numbers(name, this.rows));
    return this.#numbers.get(name)!;
  }

  /** The rows with a value in both columns, as points. */
  points(x: string, y: string, rows?: readonly RowExcerpt[]): Point[] {
    return pointsOf(this.numbers(x, rows), this.numbers(y, rows));
  }
}

/** The cells of some rows in one column. */
export function textsOf(rows: readonly RowExcerpt[], name: string): string[] {
  return rows.map(({ cells }) => cells.get(name) ?? "");
}

/** Those of `values` that are not NaN. */
export function finite(values: Iterable<number>): number[] {
  return [...values].filter(Number.isFinite);
}

/** The pairs in which neither value is NaN. */
export function pointsOf(xs: ArrayLike<number>, ys: ArrayLike<number>): Point[] {
  return Array.from(xs, (x, i): Point => [x, ys[i]]).filter((point) =>
    point.every(Number.isFinite)
  );
}

/** Each different text with its share of `texts`, commonest first. */
export function sharesOf(texts: readonly string[]): Share[] {
  return [...Map.groupBy(texts, (text) => text)]
    .map(([text, group]): Share => [text, group.length / texts.length])
    .sort((a, b) => b[1] - a[1]);
}

/**
 * Bars for the commonest `marked` values, below the commonest others. What a marked value is `meant`
 * to be is always shown.
 */
export function barsOf(
  shares: readonly Share[],
  marked: readonly Share[],
  meant: ReadonlyMap<string, string | null> = new Map(),
): Bars {
  const wrong = marked.slice(0, BARS.marked);
  const isMeant = ([text]: Share): number => Number(wrong.some(([one]) => meant.get(one) === text));
  const usual = shares.filter(([text]) => !wrong.some(([other]) => other === text))
    .sort((a, b) => isMeant(b) - isMeant(a))
    .slice(0, BARS.all - wrong.length).sort((a, b) => b[1] - a[1]);
  return {
    kind: "bars",
    bars: [...usual, ...wrong].map(([label, share], i) => ({
      label,
      share,
      marked: i >= usual.length,
    })),
  };
}
