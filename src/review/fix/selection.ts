import type { Correction } from "./changes.ts";

/** The options that say what becomes of a correction without a suggestion. */
export interface Selection {
  readonly guesses?: boolean;
  readonly clear?: readonly string[];
  readonly drop?: readonly string[];
}

/** A correction's guess, if it has one for a cell. */
export function guessOf({ column, guess = null }: Correction): string | null {
  return column === null ? null : guess;
}

/** A correction with its guess as the suggestion, if guesses are wanted and it has no suggestion. */
export function withGuess(correction: Correction, { guesses }: Selection): Correction {
  if (!guesses || correction.suggestion !== null) return correction;
  return { ...correction, suggestion: guessOf(correction) };
}

/** Whether a correction changes its cell or drops its row. */
export function takesEffect(correction: Correction, { clear = [], drop = [] }: Selection): boolean {
  const { suggestion, column, kind = "" } = correction;
  return suggestion !== null || drop.includes(kind) || (column !== null && clear.includes(kind));
}
