import { sorted } from "../../stats/summary.ts";
import type { Column, NumberColumn } from "../frame.ts";

/** How often each different value occurs. For labels, in the order of their levels. */
export function valueCounts(cells: Column): number[] {
  if (cells.role === "category") {
    const counts = cells.levels.map(() => 0);
    for (const code of cells.codes) if (code >= 0) counts[code]++;
    return counts;
  }
  const words = Map.groupBy(cells.invalid.values(), (text) => text);
  const counts = [...words.values()].map(({ length }) => length);
  sorted(cells.values).forEach((value, i, ascending) => {
    if (i > 0 && value === ascending[i - 1]) counts[counts.length - 1]++;
    else counts.push(1);
  });
  return counts;
}

/** The cells that hold a finite value. */
export function parsedCount({ values }: NumberColumn): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) count++;
  return count;
}
