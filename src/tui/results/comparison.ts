/**
 * Where two rankings of one table agree and differ.
 *
 * @module
 */
import type { Ranking } from "../../api/types.ts";
import { methods } from "../../ensemble/methods.ts";
import { methodNames } from "../../ensemble/plan.ts";
import { UNSCORED } from "../../pipeline/unscored.ts";
import { filter, forEach } from "../../stats/loops.ts";
import { clamp } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import type { Choices } from "../table/choices.ts";

/** What the user should know before choosing a method, and after. */
export const METHOD_CHANGE =
  "A change of method reorders the odd rows and leaves the problems as they are, " +
  "but for any that the method cells adds.";

/** A ranking, with the choices that gave it. */
interface Run {
  readonly ranking: Ranking;
  readonly choices: Choices;
}

/** A row that is among the oddest of either ranking, of those with no problem. */
export interface ComparedRow {
  readonly row: number;
  /** In which of the two it is among them. */
  readonly oddIn: "both" | "latest" | "earlier";
  readonly latestRank: number;
  readonly earlierRank: number;
  /** The latest ranking's reason, unless only the earlier one finds the row odd. */
  readonly reason: string;
}

/** The latest ranking against the one before it. */
export interface Comparison {
  /** Each ranking's methods, with any options in which the two differ. */
  readonly latest: string;
  readonly earlier: string;
  /** How many of each ranking's oddest rows are compared. */
  readonly top: number;
  /** Those of the latest alone, then of the earlier alone, then of both. */
  readonly rows: readonly ComparedRow[];
  /** Spearman's correlation of the order of all rows with no problem. */
  readonly correlation: number;
  /** How many cells are in a problem of only one of the two. */
  readonly changedCells: number;
}

/** As many rows are compared as either ranking flags without a problem, within these limits. */
const TOP = { least: 20, most: 500 };

function labelOf({ method, context, set = {} }: Choices, other: Choices): string {
  const titles = methodNames({ method, context })
    .map((name) => methods().find((one) => one.name === name)!.title);
  const own = Object.entries(set).filter(([key, value]) => `${other.set?.[key]}` !== `${value}`);
  return [titles.join(" + "), ...own.map((pair) => pair.join("="))].join(" ");
}

/** By row, its place in `order`, from 1. */
function* ranksOf(order: Uint32Array, rows: number): Work<Uint32Array> {
  const ranks = new Uint32Array(rows);
  yield* forEach(order.length, 1, (place) => ranks[order[place]] = place + 1);
  return ranks;
}

function problemCells({ problems }: Ranking): Set<string> {
  return new Set(
    problems.flatMap(({ cells }) => cells.map(({ row, column }) => `${row} ${column}`)),
  );
}

/** Compares two runs, if they ranked the same table by different methods or options. */
export function* comparing(latest: Run, earlier: Run): Work<Comparison | undefined> {
  const labels = {
    latest: labelOf(latest.choices, earlier.choices),
    earlier: labelOf(earlier.choices, latest.choices),
  };
  const [now, before] = [latest.ranking, earlier.ranking];
  const saved = (latest.choices.model ?? earlier.choices.model) !== undefined;
  if (saved || labels.latest === labels.earlier || now.table !== before.table) return undefined;

  // A problem raises its row under any method, so such rows would agree whatever the methods say.
  const raised = new Set(
    [now, before].flatMap(({ problems }) => problems.flatMap(({ rows }) => [...rows])),
  );
  const isCompared = (row: number): boolean => !raised.has(row) && now.scores[row] !== UNSCORED;
  const orders = [
    yield* filter(now.order, 1, isCompared),
    yield* filter(before.order, 1, isCompared),
  ];
  const count = orders[0].length;
  if (count < 2) return undefined;
  const [latestRanks, earlierRanks] = [
    yield* ranksOf(orders[0], now.order.length),
    yield* ranksOf(orders[1], now.order.length),
  ];
  let [squares, flaggedNow, flaggedBefore] = [0, 0, 0];
  yield* forEach(count, 1, (place) => {
    const row = orders[0][place];
    squares += (latestRanks[row] - earlierRanks[row]) ** 2;
    flaggedNow += now.flags[row];
    flaggedBefore += before.flags[row];
  });
  const flagged = Math.max(flaggedNow, flaggedBefore);
  const top = Math.min(clamp(flagged, TOP.least, TOP.most), Math.ceil(count / 2));
  const compared = (row: number): ComparedRow => {
    const [latestRank, earlierRank] = [latestRanks[row], earlierRanks[row]];
    const oddIn = latestRank > top ? "earlier" : earlierRank > top ? "latest" : "both";
    const { reason } = (oddIn === "earlier" ? before : now).at(row);
    return { row, oddIn, latestRank, earlierRank, reason };
  };
  const odd = [...new Set(orders.flatMap((order) => [...order.subarray(0, top)]))];
  const { latest: gained = [], earlier: lost = [], both = [] } = Object.groupBy(
    odd.map(compared),
    ({ oddIn }) => oddIn,
  );
  yield;
  return {
    ...labels,
    top,
    rows: [...gained, ...lost, ...both],
    correlation: 1 - 6 * squares / (count * (count ** 2 - 1)),
    changedCells: problemCells(now).symmetricDifference(problemCells(before)).size,
  };
}
