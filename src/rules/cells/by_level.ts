import type { Violation } from "../contract.ts";
import type { RuleColumn } from "../table.ts";

/** What is wrong with a label, in whichever row it stands. */
export type LevelFault = Omit<Violation, "row" | "column">;

/** Judges each different label of a column once, and reports every row that holds a faulty one. */
export function* violationsByLevel(
  column: RuleColumn,
  judge: (key: string, level: number) => LevelFault | undefined,
): Iterable<Violation> {
  const { codes, keys } = column.levels;
  const faults = keys.map(judge);
  if (!faults.some(Boolean)) return;
  for (let row = 0; row < codes.length; row++) {
    const fault = codes[row] < 0 ? undefined : faults[codes[row]];
    if (fault !== undefined) yield { ...fault, row, column: column.name };
  }
}
