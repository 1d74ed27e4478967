/**
 * The inputs of the judge's second stage that come from its first: how dirty the training table is,
 * and whether another cell of the row explains the doubt. They keep the judge quiet on a tidy table
 * and sensitive on a dirty one.
 *
 * @module
 */
import type { Measurements } from "../rules/contract.ts";
import { mean, sum } from "../stats/summary.ts";
import { sigmoid } from "../stats/logistic.ts";

/** A doubted cell, as the first stage leaves it. */
export interface Weighed {
  readonly row: number;
  readonly name: string;
  readonly key: string;
  /** The other columns of the relations that it breaks. */
  readonly rivals: readonly string[];
  /** The log-odds that it is wrong. */
  readonly first: number;
}

/** How many cells of each column the first stage takes to be wrong, in a sample of training rows. */
export interface Noise {
  readonly rows: number;
  readonly columns: readonly string[];
  /** By column, the expected number of wrong cells, and of different values among them. */
  readonly cells: Float64Array;
  readonly values: Float64Array;
  /** Likewise, counting only cells that are likely to be wrong. */
  readonly sure: Float64Array;
}

/** What the noise counts of a doubted cell. */
export type Counted = Pick<Weighed, "name" | "key" | "first">;

/** Sums up the doubted cells of so many `rows`. */
export function noiseOf(
  weighed: readonly Counted[],
  columns: readonly string[],
  rows: number,
): Noise {
  const byColumn = Map.groupBy(weighed, ({ name }) => name);
  const chances = (some: readonly Counted[]): number[] => some.map(({ first }) => sigmoid(first));
  const own = columns.map((name) => byColumn.get(name) ?? []);
  const byValue = own.map((cells) =>
    Array.from(
      Map.groupBy(cells, ({ key }) => key).values(),
      (alike) => Math.max(...chances(alike)),
    )
  );
  return {
    rows,
    columns,
    cells: Float64Array.from(own, (cells) => sum(chances(cells))),
    values: Float64Array.from(byValue, sum),
    sure: Float64Array.from(byValue, (some) => sum(some.map(sureness))),
  };
}

/** A smooth count of the cells that are likely to be wrong: near 0 up to a chance of a half. */
function sureness(chance: number): number {
  return chance ** 6;
}

/** For each column, what `noise` says of the rest of the table. */
function elsewhereOf(
  { rows, columns, cells, values, sure }: Noise,
): Map<string, Measurements & { at: number }> {
  const others = columns.length - 1;
  const touched = sure.map((count) => 1 - Math.exp(-count));
  const [allCells, allValues, allSure, allTouched] = [cells, values, sure, touched].map(sum);
  return new Map(columns.map((name, at) => [name, {
    at,
    tableRate: (allCells - cells[at]) / others / rows,
    tableValues: (allValues - values[at]) / others / rows,
    tableSure: allSure - sure[at],
    tableSureRate: (allSure - sure[at]) / others / rows,
    columnsTouched: (allTouched - touched[at]) / others,
  }]));
}

const ELSEWHERE = new WeakMap<Noise, ReturnType<typeof elsewhereOf>>();

/** The second stage's inputs for one of the doubted cells of a `row`. */
export function contextOf(cell: Weighed, row: readonly Weighed[], noise: Noise): Measurements {
  const { at, ...table } = ELSEWHERE.getOrInsertComputed(noise, elsewhereOf).get(cell.name)!;
  const own = sigmoid(cell.first);
  const others = row.filter(({ name }) => name !== cell.name);
  const rivals = others.filter(({ name }) => cell.rivals.includes(name));
  const rival = Math.max(...rivals.map(({ first }) => first));
  const withoutOwn = (total: number, part: number): number => Math.max(0, total - part);
  return {
    ...table,
    first: cell.first,
    columnRate: withoutOwn(noise.cells[at], own) / noise.rows,
    columnValues: withoutOwn(noise.values[at], own),
    columnValueRate: withoutOwn(noise.values[at], own) / noise.rows,
    columnSure: withoutOwn(noise.sure[at], sureness(own)),
    columnSureRate: withoutOwn(noise.sure[at], sureness(own)) / noise.rows,
    rival: cell.rivals.length > 0 ? rival : undefined,
    lead: cell.rivals.length > 0 ? cell.first - rival : undefined,
    rivalRate: rivals.length > 0
      ? mean(rivals.map(({ name }) => noise.cells[ELSEWHERE.get(noise)!.get(name)!.at])) /
        noise.rows
      : undefined,
    rowWrong: sum(others.map(({ first }) => sigmoid(first))),
    rowSame: others.filter(({ key }) => key === cell.key).length,
    rowGaps: others.filter(({ key }) => key === "").length,
  };
}
