import type { Verdict } from "../review.ts";

const WORDS: readonly (readonly [RegExp, Verdict | null])[] = [
  [/^(|\?|na|n\/a|nan|null)$/i, null],
  [/^(anomaly|true|yes|1(\.0+)?)$/i, "anomaly"],
  [/^(normal|false|no|0(\.0+)?)$/i, "normal"],
  [/^unsure$/i, "unsure"],
];

/** The verdict that a cell gives: null if it gives none, and undefined if it is not understood. */
export function verdictIn(cell: string | null): Verdict | null | undefined {
  const text = cell?.trim() ?? "";
  return WORDS.find(([pattern]) => pattern.test(text))?.[1];
}
