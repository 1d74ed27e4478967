/** A cell that a detector doubts, as evidence for the judge. Whether it is one depends on its own row alone. */
export interface Suspect {
  /** An index into the rows that were scored. */
  readonly row: number;
  /** An index into the encoder's fields. */
  readonly field: number;
  /** Whether it is far from its whole column, or only from what the rest of its row implies. */
  readonly kind: "range" | "context";
  /** How many times over it passes the detector's test: above 1. */
  readonly margin: number;
  /** The value that the rest of the row suggests, encoded: a standardised number or a level's code. */
  readonly expected: number;
}
