import type { Matrix } from "../../stats/matrix.ts";

/** The most classes that the hypernetwork was pre-trained to tell apart. */
export const MAX_CLASSES = 10;

/** Labelled rows: the examples from which the hypernetwork writes a classifier. */
export interface Support {
  /** The rows, as `expand` gives them. */
  readonly cells: Matrix;
  /** How many of the last columns the input layer derived: residuals, then the row's error. */
  readonly derived?: number;
  /** Each row's class, from 0. */
  readonly labels: Uint8Array;
}
