/**
 * The causes and reasons of cells that a review shows to be wrong.
 *
 * @module
 */
import { type Cause, causeOf } from "../../rules/contract.ts";
import { quoted } from "../../rules/wording.ts";
import type { Place } from "../review.ts";
import type { Repair } from "./repairs/repair.ts";

const EVIDENCE = "cells like these were corrected in the review";

/** The end of the reason of a cell that has risen with its like. */
export const LIKE_OTHERS = "cells like it were corrected";

/** `city is "Lyno"`. */
export function statementOf({ column, value }: Place): string {
  return `${column} is ${value === "" ? "empty" : quoted(value)}`;
}

function fateOf(to: string): string {
  return to === "" ? "emptied" : `corrected to ${quoted(to)}`;
}

/** The cause of cells that no rule doubts: by the repair that they need, or as like others that were wrong. */
export function taughtCause(column: string, { to, transformation }: Partial<Repair> = {}): Cause {
  const [kind, what] = transformation !== undefined
    ? [
      transformation.factor ? "range" : "format",
      `is to be corrected as others were: ${transformation.name}`,
    ] as const
    : to === undefined
    ? ["context", "is like cells that were corrected"] as const
    : to === ""
    ? ["placeholder", "holds a value that was emptied in review"] as const
    : ["typo", "holds a value that was corrected in review"] as const;
  const detail = transformation?.name ?? "review";
  return causeOf({
    kind,
    columns: [column],
    detail,
    summary: `${column} ${what}`,
    evidence: EVIDENCE,
  });
}

/** Why a repair is offered for a cell. */
export function repairReason(cell: Place, { to, example, transformation }: Repair): string {
  return transformation === undefined
    ? `${statementOf(cell)}, which was ${fateOf(to)} in another row`
    : `${statementOf(cell)}; ${quoted(example.from)} was ${
      fateOf(example.to)
    }, and the same gives ${quoted(to)}`;
}

/** The reason of a cell that was itself corrected. */
export function correctionReason(cell: Place, to: string): string {
  return `${statementOf(cell)}, which was ${fateOf(to)} in review`;
}
