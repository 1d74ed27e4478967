import type { DateOrder } from "../../../text/parse/date.ts";

/** What the old values in a problems file show of a program that has saved it. */
export interface Resaving {
  /** Whether there was one that writes values its own way, such as without trailing zeros. */
  readonly respells: boolean;
  /** Whether it has replaced the digits after the fifteenth with zeros. */
  readonly rounds: boolean;
  readonly dateOrder?: DateOrder;
}

/**
 * Writes a suggestion as one column does. It gives the text itself if that is not of its kind, and
 * undefined if what the text stood for is lost.
 */
export type Restorer = (text: string, resaving: Resaving) => string | undefined;

/** The share of a column's values that must be written in one way for that to be its notation. */
export const USUAL_SHARE = 0.8;

/** The trait that nearly all of `values` have, if there is one. */
export function usualOf<T>(values: readonly string[], trait: (text: string) => T): T | undefined {
  return [...Map.groupBy(values, trait)]
    .find(([, group]) => group.length >= USUAL_SHARE * values.length)?.[0];
}
