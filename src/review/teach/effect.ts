import { forEach } from "../../stats/loops.ts";
import { listed } from "../../text/list.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import type { Work } from "../../work.ts";
import { outcomeOf, type Place, type Review } from "../review.ts";

/** A wrong cell, with what is offered for it. */
interface Offered extends Place {
  readonly suggestion?: string | null;
  readonly guess?: string | null;
}

/** The most columns that are named. */
const NAMED = 2;

/** Whether a cell has a suggestion that it did not have, or a guess where it had nothing. */
function isBetterOffered(now: Offered, was: Offered): boolean {
  const [suggestion, earlier] = [now.suggestion ?? null, was.suggestion ?? null];
  if (suggestion !== null) return suggestion !== earlier;
  return (now.guess ?? null) !== null && (earlier ?? was.guess ?? null) === null;
}

/** Whether a cell had a suggestion, and has none now. */
function isWithdrawn(now: Offered, was: Offered): boolean {
  return (was.suggestion ?? null) !== null && (now.suggestion ?? null) === null;
}

/** How two lists of wrong cells differ in the cells that a review leaves open, in words, if they do. */
export function* effectInWords(
  before: readonly Offered[],
  after: readonly Offered[],
  review: Review,
): Work<string | undefined> {
  const earlier = new Map<string | null, Map<number, Offered>>();
  yield* forEach(before.length, 4, (at) => {
    const cell = before[at];
    if (outcomeOf(review, cell) === "open") {
      earlier.getOrInsertComputed(cell.column, () => new Map()).set(cell.row, cell);
    }
  });
  const [risen, offered, withdrawn]: Offered[][] = [[], [], []];
  yield* forEach(after.length, 4, (at) => {
    const cell = after[at];
    if (outcomeOf(review, cell) !== "open") return;
    const was = earlier.get(cell.column)?.get(cell.row);
    earlier.get(cell.column)?.delete(cell.row);
    if (was === undefined) risen.push(cell);
    else if (isBetterOffered(cell, was)) offered.push(cell);
    else if (isWithdrawn(cell, was)) withdrawn.push(cell);
  });
  const fallen = [...earlier.values().flatMap((cells) => cells.values())];
  const parts = [
    risen.length > 0 && `${counted(risen.length, "more cell looks", "more cells look")} wrong`,
    fallen.length > 0 &&
    `${risen.length > 0 ? formatNumber(fallen.length) : counted(fallen.length, "cell")} cleared`,
    offered.length > 0 && counted(offered.length, "new fix", "new fixes"),
    withdrawn.length > 0 && `${counted(withdrawn.length, "suggestion")} withdrawn`,
  ].filter(Boolean);
  if (parts.length === 0) return undefined;
  const changed = [...risen, ...fallen, ...offered, ...withdrawn];
  const columns = [...new Set(changed.map(({ column }) => column!))];
  return `${parts.join(", ")}, in ${
    columns.length > NAMED ? counted(columns.length, "column") : listed(columns)
  }`;
}
