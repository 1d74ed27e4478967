/**
 * A table's cells as the judge left them, each as a point for the regression that a review fits. The
 * judge's log-odds are the offset, so nothing here depends on how the judge works.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { nonDataRows } from "../../io/non_data/marks.ts";
import { withSeverity } from "../../judge/consequence.ts";
import type { DoubtedCell, PlainGround } from "../../judge/doubted_cell.ts";
import type { Verdict } from "../../rules/contract.ts";
import type { ProblemKind } from "../../rules/problem.ts";
import type { WrongCell } from "../../rules/problems.ts";
import type { RuleSet } from "../../rules/rule_set.ts";
import { ParsedTable } from "../../schema/parsed_table.ts";
import { type Feature, logit, type Point } from "../../stats/logistic.ts";
import { forEach } from "../../stats/loops.ts";
import { clamp, sum } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import { type ColumnValues, valuesOf } from "../column_values.ts";
import type { Place } from "../review.ts";
import { coarseShape, shapesOf } from "./shapes.ts";

/** What a scan has found in a table. */
export interface Scanned {
  readonly table: Table;
  readonly rules: RuleSet;
  readonly wrong: readonly WrongCell[];
  readonly doubted: readonly DoubtedCell[];
}

/** A cell that the judge has weighed. Its column has the name that the table has for it. */
export interface JudgedCell extends DoubtedCell, Point {
  readonly value: string;
  /** The kind of problem that it is, or would be. */
  readonly kind: ProblemKind;
  /** How it was reported, if it was. */
  readonly reported?: WrongCell;
}

/** The rows with one value, as a point for those of its cells that no rule doubts. */
export interface ValuePoint extends Point {
  readonly rows: readonly number[];
}

/** By kind of feature, how far a review is expected to move the log-odds of the cells that have it. */
const SPREADS = {
  table: 0.5,
  tableSlope: 0.3,
  tableRule: 0.4,
  column: 1.4,
  slope: 0.7,
  rule: 0.5,
  cause: 1,
  problem: 1,
  value: 2,
  shape: 1,
  frequency: 0.7,
};

/** The offset of a cell that no rule doubts, and the bounds of any other's. */
const OFFSET = { undoubted: -3.5, least: -5, most: 6 };
/** The log-odds that make one unit of a slope's feature. */
const SLOPE_UNIT = 3;
/** A shape sets a cell apart only if less than this share of its column has it. */
const RARE_SHAPE = 0.25;
/** These problems do not come from the judge, so a review does not weigh them anew. */
const UNJUDGED: readonly ProblemKind[] = ["rule", "reference", "duplicate"];

/** A feature of a point, and its size there. */
type Term = readonly [Feature, number];

function pointOf(offset: number, terms: readonly Term[]): Point {
  return {
    offset,
    features: terms.map(([feature]) => feature),
    sizes: terms.map(([, size]) => size),
  };
}

function sourcesOf(grounds: readonly PlainGround[]): string[] {
  return [...new Set(grounds.map(({ source }) => source))];
}

/** The cells of one scan, indexed once for all the reviews that follow. */
export class JudgedTable {
  readonly table: Table;
  readonly rules: RuleSet;
  readonly parsed: ParsedTable;
  /** By the table's name for each column that was searched, the model's. */
  readonly columns: ReadonlyMap<string, string>;
  /** The wrong cells that the scan reported. */
  readonly reported: readonly WrongCell[];
  /** Those of them that keep their confidence, whatever is decided on others. */
  readonly certain: WrongCell[] = [];
  readonly cells: JudgedCell[] = [];
  readonly #byColumn = new Map<string, Map<number, JudgedCell>>();
  readonly #features = new Map<string, Feature>();
  /** By row, the wrong cells that are among the `certain`. */
  #certainByRow: ReadonlyMap<number, readonly WrongCell[]> = new Map();
  readonly #valuePoints = new Map<string, ReadonlyMap<string, ValuePoint>>();
  readonly #nonData: ReadonlySet<number>;

  private constructor({ table, rules, wrong }: Scanned) {
    this.reported = wrong;
    this.table = table;
    this.rules = rules;
    this.parsed = new ParsedTable(table, rules.specs);
    const present = rules.searched.filter((name) => this.parsed.has(name));
    this.columns = new Map(present.map((name) => [this.parsed.ownName(name), name]));
    this.#nonData = new Set(nonDataRows(table).map(({ row }) => row));
  }

  /** Indexes what a scan has found. */
  static *of(scanned: Scanned): Work<JudgedTable> {
    const [judged, { wrong, doubted }] = [new JudgedTable(scanned), scanned];
    const placeOf = ({ row, column }: WrongCell | DoubtedCell): string => `${row} ${column}`;
    const doubts = new Map(doubted.map((cell) => [placeOf(cell), cell]));
    yield* forEach(wrong.length, 32, (at) => {
      const reported = wrong[at];
      const { column, cause } = reported;
      const grounds = doubts.get(placeOf(reported))?.grounds ?? [];
      doubts.delete(placeOf(reported));
      if (column === null || UNJUDGED.includes(cause.kind)) judged.certain.push(reported);
      else judged.#add({ ...reported, column, grounds }, reported);
    });
    judged.#certainByRow = Map.groupBy(judged.certain, ({ row }) => row);
    const others = [...doubts.values()];
    yield* forEach(others.length, 32, (at) => judged.#add(others[at]));
    return judged;
  }

  /** The cell in a row and a column, if the judge has weighed it. */
  at(row: number, column: string): JudgedCell | undefined {
    return this.#byColumn.get(column)?.get(row);
  }

  /** How the scan reported a cell, if it did. */
  reportedAt(row: number, column: string): WrongCell | undefined {
    return this.at(row, column)?.reported ??
      this.#certainByRow.get(row)?.find((cell) => cell.column === this.columns.get(column));
  }

  /** Whether a cell is data of which no rule has said anything. */
  isUndoubted(row: number, column: string): boolean {
    return this.isData(row) && !this.at(row, column) && !this.reportedAt(row, column);
  }

  /** A wrong cell as a review knows it. */
  placeOf({ row, column, value, repeats, cause: { kind } }: WrongCell): Place {
    return { row, column: column && this.parsed.ownName(column), value, repeats, kind };
  }

  /** Some verdicts on this table's cells, as the scan would give them. */
  wrongCells(verdicts: readonly Verdict[]): WrongCell[] {
    const named = verdicts.map((one) => ({
      ...one,
      column: this.columns.get(one.column!) ?? one.column,
    }));
    return withSeverity(this.rules, this.parsed, named);
  }

  /** A cell as it was written. */
  text(row: number, column: string): string {
    return this.parsed.text(this.columns.get(column) ?? column, row);
  }

  /** Whether a row is data, unlike a row of totals. */
  isData(row: number): boolean {
    return !this.#nonData.has(row);
  }

  /** The values of a column. */
  values(column: string): Work<ColumnValues> {
    return valuesOf(this.table, column);
  }

  /**
   * By value, the point for a column's cells that no rule doubts. They share no feature, so that a
   * review raises some that it can tell from the rest, and never a column as a whole.
   */
  *valuePoints(column: string): Work<ReadonlyMap<string, ValuePoint>> {
    if (this.#valuePoints.has(column)) return this.#valuePoints.get(column)!;
    const [all, { numRows }] = [yield* this.values(column), this.table];
    const [values, { each: shapes, rows: rowsByShape }] = [[...all], yield* shapesOf(all)];
    const usual = sum(values.map(([, { length }]) => length * Math.log(length))) / numRows;
    const points = new Map<string, ValuePoint>();
    yield* forEach(values.length, 8, (at) => {
      const [value, rows] = values[at];
      const isRare = rowsByShape.get(shapes[at])! < RARE_SHAPE * numRows;
      const features = [
        this.#feature("frequency", column),
        ...rows.length > 1 ? [this.#feature("value", column, value)] : [],
        ...isRare ? [this.#feature("shape", column, shapes[at])] : [],
      ];
      const sizes = features.map((_, place) => place === 0 ? Math.log(rows.length) - usual : 1);
      points.set(value, { offset: OFFSET.undoubted, features, sizes, rows });
    });
    return this.#valuePoints.getOrInsert(column, points);
  }

  /** A cell as a point for what some of its `grounds` say, and nothing of its column or its table. */
  pointFor(
    { column, value, offset, reported }: JudgedCell,
    grounds: readonly PlainGround[],
  ): Point {
    return pointOf(offset, this.#groundTerms(column, value, grounds, reported));
  }

  #feature(kind: keyof typeof SPREADS, column = "", detail = ""): Feature {
    const name = `${kind}\n${column}\n${detail}`;
    return this.#features.get(name) ?? this.#features.getOrInsert(name, { spread: SPREADS[kind] });
  }

  #groundTerms(
    column: string,
    value: string,
    grounds: readonly PlainGround[],
    reported?: WrongCell,
  ): Term[] {
    const causes = [...new Set(grounds.map(({ cause }) => cause.key))];
    return [
      [this.#feature("value", column, value), 1],
      ...sourcesOf(grounds).map((source): Term => [this.#feature("rule", column, source), 1]),
      // Many grounds together have the spread of one.
      ...causes.map((key): Term => [this.#feature("cause", column, key), causes.length ** -0.5]),
      ...reported ? [[this.#feature("problem", column, reported.cause.key), 1] as const] : [],
    ];
  }

  #add(doubt: DoubtedCell, reported?: WrongCell): void {
    const { row, confidence, grounds, reason } = doubt;
    const [column, value] = [
      this.parsed.ownName(doubt.column),
      this.parsed.text(doubt.column, row),
    ];
    const offset = clamp(logit(confidence), OFFSET.least, OFFSET.most);
    const { features, sizes } = pointOf(offset, [
      [this.#feature("table"), 1],
      [this.#feature("tableSlope"), offset / SLOPE_UNIT],
      ...sourcesOf(grounds).map((source): Term => [this.#feature("tableRule", "", source), 1]),
      [this.#feature("column", column), 1],
      [this.#feature("slope", column), offset / SLOPE_UNIT],
      [this.#feature("shape", column, coarseShape(value)), 1],
      ...this.#groundTerms(column, value, grounds, reported),
    ]);
    const { kind } = (reported ?? grounds[0]).cause;
    const cell = {
      row,
      column,
      value,
      kind,
      confidence,
      grounds,
      reason,
      reported,
      offset,
      features,
      sizes,
    };
    this.cells.push(cell);
    this.#byColumn.getOrInsertComputed(column, () => new Map()).set(row, cell);
  }
}
