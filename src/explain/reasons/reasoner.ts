import type { Matrix } from "../../stats/matrix.ts";
import { type Level, MAX_CODES } from "../../encode/categories.ts";
import { featureColumn, scaleOf, sourcesOf } from "../../encode/features.ts";
import { invalidAt, KNEE, restore, standardise } from "../../encode/numbers.ts";
import type { Ensemble } from "../../ensemble/ensemble.ts";
import type { CategoryColumn, Column, Frame, NumberColumn } from "../../schema/frame.ts";
import { formatPercent } from "../../text/numbers.ts";
import { baselineExpectations } from "./baselines.ts";
import { binCells, binCount, type Binned, groupKey } from "./bins.ts";
import { type Cell, type Comparison, CONTRAST, type Expectation, type PeerGroup } from "./cell.ts";
import { type Described, isCircular } from "./facts.ts";
import {
  compareLevel,
  contradictingGroups,
  frequencies,
  levelExpectation,
  type Occurrence,
} from "./levels.ts";
import { compareGap, compareNumber, numberExpectation } from "./numbers.ts";
import { parentsByColumn, unusualGiven } from "./parents.ts";
import { groupAt } from "./peers.ts";
import { inSourceUnits, numberStatement } from "./source_units.ts";
import { formatLevel, formatRange } from "./values.ts";

/** A number whose input is larger than this is far from its column: about seven spreads. */
const FAR = KNEE + 1.4;
/** A label with this many levels names a thing. */
const LEAST_NAMING_LEVELS = 4;
/** An estimate within this many spreads of its column's median says nothing about its row. */
const TYPICAL = 0.5;

/** A function of a small index that works each answer out once. */
function memoised<T>(compute: (index: number) => T): (index: number) => T {
  const known: { answer: T }[] = [];
  return (index) => (known[index] ??= { answer: compute(index) }).answer;
}

/** Puts into words how the cells of some rows differ from a model's training rows. */
export class Reasoner {
  readonly #fitted: Described;
  readonly #frame: Frame;
  readonly #expected?: Matrix;
  readonly #where: string;
  readonly #parents: ReadonlyMap<string, readonly string[]>;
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

  readonly #scale = memoised((field) => scaleOf(this.#frame, this.#fitted.encoder.features[field]));

  readonly #baseline = memoised((field) =>
    baselineExpectations(this.#fitted.encoder, this.#fitted.facts, this.#frame, field)
  );

  /** A field's groupings. Stored models may have circular ones. */
  readonly #peers = memoised((field) => {
    const { encoder: { features }, facts } = this.#fitted;
    return facts.fields[field].peers.filter(({ by }) =>
      !by.some((other) => isCircular(features[field], features[other]))
    );
  });

  readonly #share = (count: number, size: number): string => {
    if (!this.#fitted.facts.sampled) return `${formatPercent(count / size)} of`;
    if (count === 0 || count === size) return count === 0 ? "hardly any" : "nearly all";
    return `about ${formatPercent(count / size).replace(/^[<>]/, "")} of`;
  };

  /** `own` says that the rows are those of the training table itself. */
  constructor(
    fitted: Described & Ensemble,
    frame: Frame,
    expected: Matrix | undefined,
    own: boolean,
  ) {
    const { clean, encoder, facts: { counts } } = fitted;
    this.#fitted = fitted;
    this.#frame = frame;
    this.#parents = parentsByColumn(fitted);
    // With one column, there is no rest of the row to suggest anything.
    this.#expected = fitted.specs.length > 1 ? expected : undefined;
    const source = !counts.complete ? "training sample" : clean ? "reference" : "training rows";
    this.#where = own && counts.complete ? "" : ` in the ${source}`;
    this.column = memoised((field) => featureColumn(frame, encoder.features[field]));
  }

  /** How many fields a row has. */
  get fieldCount(): number {
    return this.#fitted.encoder.fields.length;
  }

  /** Whether a field of a row holds a measurement, and no label, date or gap. */
  measures(row: number, field: number): boolean {
    const column = this.column(field);
    if (column.role !== "number" || Number.isNaN(column.values[row])) return false;
    return !this.#fitted.encoder.fields[field].key;
  }

  /** Whether a field says when or of what a row is. A label with few levels states a fact instead. */
  namesSubject(field: number): boolean {
    const { key, levels } = this.#fitted.encoder.fields[field];
    return key === true || levels >= LEAST_NAMING_LEVELS;
  }

  /** Whether two fields are computed from the same column. */
  overlap(a: number, b: number): boolean {
    const { features } = this.#fitted.encoder;
    return isCircular(features[a], features[b]) || isCircular(features[b], features[a]);
  }

  /** What a field of a row holds: `age is 455`, `end is 9 seconds after start`. */
  statement(row: number, field: number): string {
    const { encoder, facts } = this.#fitted;
    const [column, { style }] = [this.column(field), facts.fields[field]];
    if (column.role === "category") {
      return `${column.name} is ${formatLevel(column.levels[column.codes[row]] ?? null, style)}`;
    }
    const value = column.values[row];
    if (!Number.isNaN(value)) {
      return numberStatement(this.#frame, encoder.features[field], column.name, value, style);
    }
    return `${this.#nameOfEmpty(row, field)} is ${
      formatLevel(this.#invalid(row, field) ?? null, style)
    }`;
  }

  /** Whether a field of a row is wrong whatever the others hold: invalid or far off. */
  isWrong(row: number, field: number): boolean {
    const [column, code] = [this.column(field), this.#fitted.encoder.codes[field]];
    if (column.role === "category" || code.kind !== "number") return false;
    const value = column.values[row];
    if (Number.isNaN(value)) {
      const own = this.#source(field);
      const empty = own.role !== "category" && Number.isNaN(own.values[row]);
      return empty && (!code.hasMissing || this.#invalid(row, field) !== undefined);
    }
    const input = standardise(code, this.#scale(field)?.toModel(value, row) ?? value);
    // The end of a long tail is far from the middle too, but not detached from the rest.
    const [low, high] = code.limits ?? [0, 0];
    return Math.abs(input) > FAR && (input < low || input > high);
  }

  /** The groupings, as lists of fields, among whose rows a field's level is out of place. */
  contradictions(row: number, field: number): (readonly number[])[] {
    if (this.column(field).role !== "category") return [];
    const bin = this.#binned(field).cells[row];
    return contradictingGroups(this.#cell(row, field), bin).map(({ peers }) => peers.by);
  }

  /** A field of a row, set against the training rows. */
  compare(row: number, field: number): Comparison {
    const [column, cell] = [this.column(field), this.#cell(row, field)];
    if (column.role === "category") {
      return compareLevel(cell, this.#occurrence(column, row, field), this.#level(row, field));
    }
    const value = column.values[row];
    if (!Number.isNaN(value)) {
      return compareNumber(cell, this.statement(row, field), value, this.#number(row, field));
    }
    const invalid = this.#invalid(row, field);
    if (invalid === undefined) return compareGap({ ...cell, name: this.#nameOfEmpty(row, field) });
    const number = /^[+-]?(inf(inity)?|∞)$/i.test(invalid) ? "finite number" : "number";
    const kind = this.#source(field).role === "datetime" ? "date" : number;
    const sentence = `${this.statement(row, field)}, which is not a ${kind}`;
    return { sentence, contrast: CONTRAST.plain, by: [] };
  }

  /** One sentence on why a field of a row is odd. */
  reason(row: number, field: number): string {
    return this.compare(row, field).sentence;
  }

  /** A field's sentence with its column's parents named, if it has any and is not wrong by itself. */
  givenParents(row: number, field: number): string | undefined {
    const { name } = this.#fitted.encoder.fields[field];
    const parents = this.#parents.get(name) ?? [];
    if (parents.length === 0 || this.isWrong(row, field)) return undefined;
    return unusualGiven(name, parents, this.reason(row, field));
  }

  /** What a field of a row would hold if it were ordinary. Numbers are in its column's own units. */
  expectation(row: number, field: number): Expectation {
    const [column, cell] = [this.column(field), this.#cell(row, field)];
    const expectation = column.role === "category"
      ? levelExpectation(cell, this.#occurrence(column, row, field), this.#level(row, field))
      : numberExpectation(cell, column.values[row], this.#number(row, field));
    return inSourceUnits(expectation, this.#frame, this.#fitted.encoder.features[field], row);
  }

  #source(field: number): Column {
    return this.#frame.columns[this.#fitted.encoder.features[field].column];
  }

  /** The column for whose lack of a value a field has none. */
  #nameOfEmpty(row: number, field: number): string {
    const sources = sourcesOf(this.#fitted.encoder.features[field])
      .map((column) => this.#frame.columns[column] as NumberColumn);
    return (sources.find(({ values }) => Number.isNaN(values[row])) ?? sources[0]).name;
  }

  #invalid(row: number, field: number): string | undefined {
    const [column, code] = [this.column(field), this.#fitted.encoder.codes[field]];
    if (code.kind !== "number" || column.role === "category") return undefined;
    return invalidAt(code, column, row);
  }

  #cell(row: number, field: number): Cell {
    const { facts: { fields }, encoder } = this.#fitted;
    const peerGroups: PeerGroup[] = [];
    for (const peers of this.#peers(field)) {
      const group = groupAt(peers, groupKey(peers.by.map(this.#binned), row));
      if (group < 0) continue;
      const isContext = peers.by.length > 0 && peers.by.every((by) => encoder.fields[by].context);
      peerGroups.push({ peers, group, isContext, describe: () => this.#describe(peers.by, row) });
    }
    const column = this.column(field);
    const value = column.role === "category" ? NaN : column.values[row];
    const expected = this.#baseline(field)(row, value);
    const isTypical = (): boolean =>
      !expected && this.#peers(field).length === 1 &&
      Math.abs(this.#estimate(row, field) ?? 0) < TYPICAL;
    return {
      name: column.name,
      facts: fields[field],
      peerGroups,
      expected,
      isTypical,
      share: this.#share,
    };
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
    const count = this.#frequencies(encoder.fields[field].column)(level);
    const bin = this.#binned(field).cells[row];
    const code = encoder.codes[field];
    const pooled = code.kind === "category" && code.pooled === true;
    return { level, bin, count, pooled, rows: counts.rows, where: this.#where };
  }

  #estimate(row: number, field: number): number | undefined {
    return this.#expected?.values[row * this.#expected.columns + field];
  }

  #number(row: number, field: number): number | undefined {
    const [code, estimate] = [this.#fitted.encoder.codes[field], this.#estimate(row, field)];
    if (code.kind !== "number" || estimate === undefined) return undefined;
    const value = restore(code, estimate);
    return this.#scale(field)?.fromModel(value, row) ?? value;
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
