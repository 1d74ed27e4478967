/**
 * Each cell is judged by itself, but half of a swap or a shift would lose a value. This reports a
 * repair in all of its cells or in none.
 *
 * @module
 */
import type { Decided } from "./consistency.ts";
import type { Doubt } from "./examination.ts";

/** The `wrong` cells of a row, with the other cells of each repair that gives one of them its value. */
export function withWholeRepairs(doubts: readonly Doubt[], wrong: readonly Decided[]): Decided[] {
  const repairs = new Map(
    doubts.flatMap(({ grounds }) => grounds)
      .flatMap(({ evidence: { cause, together } }) => together ? [[cause, together]] : []),
  );
  const repaired = [...repairs].flatMap(([cause, together]) => {
    const agreeing = wrong.filter((cell) => cell.cause === cause && cell.value !== undefined);
    if (agreeing.length === 0) return [];
    // A cell that surely has another value speaks against the whole repair.
    const disputed = wrong.some((cell) =>
      cell.sure && cell.cause !== cause && together.has(cell.column)
    );
    const sure = !disputed && agreeing.some((cell) => cell.sure);
    const confidence = Math.max(...agreeing.map((cell) => cell.confidence));
    return Array.from(together, ([column, { candidate: value, reason }]): Decided => ({
      ...{ row: agreeing[0].row, column, cause, reason: reason(), confidence, value },
      sure: sure && value !== undefined,
    }));
  });
  return [
    ...repaired,
    ...wrong.filter(({ column }) => !repaired.some((cell) => cell.column === column)),
  ];
}
