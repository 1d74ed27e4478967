/**
 * The trees judge each cell by itself, but one wrong cell is enough to break a relation. This shares
 * the blame for a broken relation among its cells.
 *
 * @module
 */
import { causeOf, type Relation, type Verdict } from "../rules/contract.ts";
import { argmax, sum } from "../stats/summary.ts";
import { listed } from "../text/list.ts";
import type { WeighedDoubt } from "./first_stage.ts";
import { SOURCES } from "./sources.ts";

/** A relation of this strength shows that a row is wrong, even if it cannot tell in which cell. */
const DECISIVE = 0.8;

/** The decisive relations that a cell breaks. */
function brokenBy({ row, grounds }: WeighedDoubt): Relation[] {
  return grounds.flatMap(({ source, relation }) =>
    relation && source !== "regression" && relation.strength(row) >= DECISIVE ? relation : []
  );
}

function hasOwnFault({ column, grounds }: WeighedDoubt): boolean {
  return grounds.some(({ source }) =>
    SOURCES[source].ownFault || (source === "spelling" && column.spec.kind === "label")
  );
}

/**
 * The `chances` of a row's cells, once the likeliest has explained the relations that it breaks. A cell
 * that breaks no other, and has no fault of its own, keeps only the chance that the likeliest is right.
 */
export function explainedAway(
  doubts: readonly WeighedDoubt[],
  chances: readonly number[],
): number[] {
  const broken = doubts.map(brokenBy);
  const shared = [...chances];
  const isWithin = (at: number, other: number): boolean =>
    at !== other && broken[at].length > 0 && !hasOwnFault(doubts[at]) &&
    broken[at].every(({ columns }) => columns.includes(doubts[other].name));
  // One cell that two formulas share is a simpler cause than both of their results.
  doubts.forEach((_, at) => {
    const results = [...doubts.keys()].filter((other) =>
      isWithin(other, at) &&
      broken[other].some(({ computed, columns }) => computed && columns[0] === doubts[other].name)
    );
    if (results.length < 2 || chances[at] < 0.05) return;
    shared[at] = Math.max(chances[at], ...results.map((other) => chances[other]));
    for (const other of results) shared[other] = chances[other] * (1 - shared[at]);
  });
  // An operand is the cause only as far as its odds exceed those of the formula's other cells.
  const odds = shared.map((chance) => chance / (1 - chance + 1e-9));
  doubts.forEach((doubt, at) => {
    const isOperand = broken[at].some(({ computed, columns }) =>
      computed && columns[0] !== doubt.name
    );
    if (!isOperand || hasOwnFault(doubt)) return;
    shared[at] = odds[at] / (1 + odds[at] + sum(odds.filter((_, other) => isWithin(other, at))));
  });
  for (const top of [...doubts.keys()].sort((a, b) => shared[b] - shared[a])) {
    for (const at of shared[top] > 0.5 ? doubts.keys() : []) {
      if (shared[at] <= shared[top] && isWithin(at, top)) shared[at] *= 1 - shared[top];
    }
  }
  return shared;
}

/**
 * The `verdicts` from other rows, without those that one of the `duplicates` explains. A row that is
 * entered twice breaks a balance or a sum in one of its two places, though none of its cells is wrong.
 */
export function notDueToCopies(
  verdicts: readonly Verdict[],
  duplicates: readonly Verdict[],
  sourceRows: Uint32Array,
): Verdict[] {
  const copied = new Set(
    duplicates.flatMap(({ row, column, repeats }) =>
      column === null ? [sourceRows[row], repeats] : []
    ),
  );
  return verdicts.filter(({ row, suggestion, guess }) =>
    !copied.has(sourceRows[row]) || (suggestion ?? guess) !== undefined
  );
}

/** The row as a whole, if it surely breaks a relation although no one cell is likely to be the cause. */
export function undecided(
  doubts: readonly WeighedDoubt[],
  chances: readonly number[],
  least: number,
): Verdict | undefined {
  const parties = new Map<Relation, number[]>();
  doubts.forEach((doubt, at) => {
    for (const relation of brokenBy(doubt)) parties.getOrInsert(relation, []).push(at);
  });
  for (const [relation, places] of parties) {
    const own = places.map((at) => chances[at]);
    // The cells are rival causes, so their chances add up.
    if (sum(own) < least || Math.max(...own) >= least) continue;
    const { row, grounds } = doubts[places[argmax(own)]];
    const { evidence } = grounds.find((ground) => ground.relation === relation)!;
    const { columns } = relation;
    const summary = `${listed(columns)} contradict each other`;
    // Whichever cell is likeliest, and so comes first, the rows make one problem.
    const { key } = causeOf({ ...evidence.cause, columns: columns.toSorted(), detail: "row" });
    return {
      ...{ row, column: null, cause: { ...evidence.cause, key, summary } },
      reason: `${evidence.reason()}; the fault may be in any of ${listed(columns)}`,
      confidence: Math.min(sum(own), relation.strength(row)),
    };
  }
}
