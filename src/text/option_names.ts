import { UsageError } from "../errors.ts";
import { nearest } from "./nearest.ts";

/** The options of all the library's functions. A test holds this list to their types. */
export const OPTION_NAMES: ReadonlySet<string> = new Set(
  `
  accept allRows alpha anomalies append apply architecture asOf augment checkpoint clean clear
  columns combine conditioner context corrections dateOrder decimal delimiter delta device drop
  encoding exact exclude fdr flags format growth guesses header history id ignoreProblems
  keepFormulas labelColumn labels log map method missing notes onNote onProblems onProgress onRound
  positive protocol query reference rejected related review roles rows rules rulesFile seed seeds
  set sheet shots signal smoothing source steps strict table time top training truth vary verdicts
  workers
  flushOnPause oneSchema
  minConfidence keepDecided
`.trim().split(/\s+/),
);

/**
 * Refuses an option whose name is nearly a right one. Any other name passes, since one object may
 * serve several functions, and hold a program's own settings too.
 */
export function checkOptionNames(options: object | undefined): void {
  for (const [name, value] of Object.entries(options ?? {})) {
    if (value === undefined || OPTION_NAMES.has(name)) continue;
    const meant = nearest(name.replace(/[-_ ]/g, ""), OPTION_NAMES);
    if (meant === undefined) continue;
    throw new UsageError(`There is no option "${name}". Did you mean "${meant}"?`);
  }
}
