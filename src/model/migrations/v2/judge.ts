import type { Stored } from "../stored.ts";

/** The confidence that each type of rule had in format 2. A variant differs only in case or spacing. */
const CONFIDENCES = {
  ...{ placeholder: 1, invalid: 1, notation: 1, garbled: 1, filled: 1, variant: 1 },
  ...{ sign: 0.9, spelling: 0.9, words: 0.9, presence: 0.9, symbols: 0.85, pattern: 0.85 },
};

/** Gives a version 2 model fixed confidences in place of a judge, and the score that a word among numbers had. */
export function addConfidences(model: Stored): Stored {
  return { ...model, invalidScore: 20, judge: { confidences: CONFIDENCES } };
}
