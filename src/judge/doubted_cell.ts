import type { Cause } from "../rules/contract.ts";
import type { Doubt } from "./examination.ts";

/** One rule's ground for a doubt, without the table that it came from. */
export interface PlainGround {
  /** The type of the rule. */
  readonly source: string;
  readonly cause: Cause;
  /** The value that the cell would hold if this were the cause. */
  readonly candidate?: string;
}

/** A cell that the judge weighed, whether it was reported or not. A review may weigh it anew. */
export interface DoubtedCell {
  readonly row: number;
  readonly column: string;
  /** The chance that it is wrong. */
  readonly confidence: number;
  /** The first is the one that `reason` words. */
  readonly grounds: readonly PlainGround[];
  readonly reason: string;
}

/** Hears of each cell that the judge weighs. */
export type DoubtListener = (cell: DoubtedCell) => void;

/** What is kept of a doubt. The ground that is worded is the one that says the most. */
export function doubtedCell({ row, column, grounds }: Doubt, confidence: number): DoubtedCell {
  const says = grounds.map(({ relation, evidence }) =>
    relation?.strength(row) ?? (evidence.candidate ? 0.5 : 0)
  );
  const ordered = [...grounds.keys()].sort((a, b) => says[b] - says[a]).map((at) => grounds[at]);
  return {
    ...{ row, column: column.name, confidence, reason: ordered[0].evidence.reason() },
    grounds: ordered.map(({ source, evidence: { cause, candidate, withholdsCandidate } }) => (
      { source, cause, candidate: withholdsCandidate ? undefined : candidate?.text }
    )),
  };
}
