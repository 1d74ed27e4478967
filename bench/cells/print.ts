import { mean } from "../../src/stats/summary.ts";
import type { Figures } from "./measures.ts";

/** Some figures on one line, after their name. */
export function figuresLine(name: string, figures: Figures): string {
  const shown = Object.entries(figures).map(([key, value]) => `${key} ${value.toFixed(3)}`);
  return `${name.slice(0, 32).padEnd(33)}${shown.join("  ")}`;
}

/** The mean of each figure. One that a table does not have is NaN, and stays out of its mean. */
export function meansOf(all: readonly Figures[]): Figures {
  return Object.fromEntries(
    Object.keys(all[0]).map((
      key,
    ) => [key, mean(all.map((own) => own[key]).filter(Number.isFinite))]),
  );
}
