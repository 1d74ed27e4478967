import type { Matrix } from "../../stats/matrix.ts";
import { type Level, MAX_CODES } from "../../encode/categories.ts";
import { featureColumn } from "../../encode/features.ts";
import { invalidAt, restore } from "../../encode/numbers.ts";
import type { CategoryColumn, Column, Frame } from "../../schema/frame.ts";
import { formatPercent } from "../../text/numbers.ts";
import type { Described } from "./facts.ts";
import { binCells, binCount, type Binned, groupKey } from "./bins.ts";
import type { Cell, Expectation, PeerGroup } from "./cell.ts";
import { frequencies, levelExpectation, levelReason, type Occurrence } from "./levels.ts";
import { gapReason, numberExpectation, numberReason } from "./numbers.ts";
import { groupAt } from "./peers.ts";
import { formatLevel, formatRange } from "./values.ts";

/** A function of a small index that works each answer out once. */
function memoised<T>(compute: (index: number) => T): (index: number) => T {
  const known: T[] = [];
  return (index) => known[index] ??= compute(index);
}

/** Puts into words how the cells of some rows differ from a model's training rows. */
export class Reasoner {
  readonly #fitted: Described;
  readonly #expected?: Matrix;
  readonly #where: string;
  /** A field's cells, in the user's units. */
  readonly column: (field: number) => Column;

  readonly #binned = memoised((field): Binned => {
    const { bins } = this.#fitted.facts.fields[field];
    return { cells: binCells(bins, this.column(field)), count: binCount(bins) };
  });

  readonly #frequencies = memoised((column) => {
    const counts = this.#fitted.facts.counts.columns[column];
    return counts ? frequencies(counts) : () => undefined;
  });

  readonly #share = (count: number, size: number): string => {
    if (!this.#fitted.facts.sampled) return `${formatPercent(count / size)} of`;
    if (count === 0 || count === size) return count === 0 ? "hardly any" : "nearly all";
    return `about ${formatPercent(count / size).replace(/^[<>]/, "")} of`;
  };

  /** `own` says that the rows are those of the training table itself. */
  constructor(fitted: Described, frame: Frame, expected: Matrix | undefined, own: boolean) {
    const { clean, encoder, facts: { counts } } = fitted;
    this.#fitted = fitted;
    // With one column, there is no rest of the row to suggest anything.
    this.#expected = fitted.specs.length > 1 ? expected : undefined;
    const source = !counts.complete ? "training sample" : clean ? "reference" : "training rows";
    this.#where = own && counts.complete ? "" : ` in the ${source}`;
    this.column = memoised((field) => featureColumn(frame, encoder.features[field]));
  }

  /** One sentence on why a field of a row is odd. */
  reason(row: number, field: number): string {
    const [column, cell] = [this.column(field), this.#cell(row, field)];
    if (column.role === "category") {
      return levelReason(cell, this.#occurrence(column, row, field), this.#level(row, field));
    }
    const code = this.#fitted.encoder.codes[field];
    const invalid = code.kind === "number" ? invalidAt(code, column, row) : undefined;
    if (invalid !== undefined) {
      const kind = column.role === "datetime"
        ? "date"
        : /^[+-]?(inf(inity)?|∞)$/i.test(invalid)
        ? "finite number"
        : "number";
      return `${cell.name} is ${formatLevel(invalid, cell.facts.style)}, which is not a ${kind}`;
    }
    const value = column.values[row];
    return Number.isNaN(value)
      ? gapReason(cell)
      : numberReason(cell, value, this.#number(row, field));
  }

  /** What a field of a row would hold if it were ordinary. */
  expectation(row: number, field: number): Expectation {
    const [column, cell] = [this.column(field), this.#cell(row, field)];
    return column.role === "category"
      ? levelExpectation(cell, this.#occurrence(column, row, field), this.#level(row, field))
      : numberExpectation(cell, column.values[row], this.#number(row, field));
  }

  #cell(row: number, field: number): Cell {
    const { facts: { fields }, encoder } = this.#fitted;
    const peerGroups: PeerGroup[] = [];
    for (const peers of fields[field].peers) {
      const group = groupAt(peers, groupKey(peers.by.map(this.#binned), row));
      if (group < 0) continue;
      const isContext = peers.by.length > 0 && peers.by.every((by) => encoder.fields[by].context);
      peerGroups.push({ peers, group, isContext, describe: () => this.#describe(peers.by, row) });
    }
    return { name: this.column(field).name, facts: fields[field], peerGroups, share: this.#share };
  }

  #describe(by: readonly number[], row: number): string {
    const traits = by.map((field) => {
      const { bins, style } = this.#fitted.facts.fields[field];
      const [{ name }, bin] = [this.column(field), this.#binned(field).cells[row]];
      if ("levels" in bins) {
        return bins.levels[bin] === null
          ? `no ${name}`
          : `${name} ${formatLevel(bins.levels[bin], style)}`;
      }
      if (bin === bins.lows.length) return `no ${name}`;
      return `${name} ${formatRange(bins.lows[bin], bins.highs[bin], style)}`;
    });
    return traits.length === 0 ? "rows" : `rows with ${traits.join(" and ")}`;
  }

  #occurrence({ codes, levels }: CategoryColumn, row: number, field: number): Occurrence {
    const { encoder, facts: { counts } } = this.#fitted;
    const level = levels[codes[row]] ?? null;
    const frequency = this.#frequencies(encoder.fields[field].column)(level);
    const bin = this.#binned(field).cells[row];
    return { level, bin, frequency, rows: counts.rows, where: this.#where };
  }

  #estimate(row: number, field: number): number | undefined {
    return this.#expected?.values[row * this.#expected.columns + field];
  }

  #number(row: number, field: number): number | undefined {
    const [code, estimate] = [this.#fitted.encoder.codes[field], this.#estimate(row, field)];
    return code.kind === "number" && estimate !== undefined ? restore(code, estimate) : undefined;
  }

  #level(row: number, field: number): Level | undefined {
    const [code, estimate = MAX_CODES] = [
      this.#fitted.encoder.codes[field],
      this.#estimate(row, field),
    ];
    // The last code stands for many rare levels, and so names none.
    return code.kind === "category" && estimate < MAX_CODES - 1 ? code.levels[estimate] : undefined;
  }
}
