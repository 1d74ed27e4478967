import { type Cause, causeOf, type Verdict } from "../rules/contract.ts";
import type { ProblemKind } from "../rules/problem.ts";

/** From this many gaps or far-off values in one row, the row is the problem and not its columns. */
const MANY = 3;
const OF_THE_ROW: readonly (readonly [readonly ProblemKind[], Cause])[] = [
  [
    ["missing"],
    causeOf({
      kind: "missing",
      columns: [],
      summary: "several cells of the row are missing",
      evidence: "nearly all other rows have them",
    }),
  ],
  [
    ["range", "context"],
    causeOf({
      kind: "range",
      columns: [],
      summary: "several values of the row are far off",
      evidence: "no ordinary row comes near them",
    }),
  ],
];

/** Gives one cause to a row's cells that are wrong in the same way. */
export function withRowCauses(verdicts: Verdict[]): Verdict[] {
  // The cells of a swap or a shift have one cause already.
  const isShared = (cause: Cause): boolean =>
    verdicts.filter((verdict) => verdict.cause === cause).length > 1;
  return OF_THE_ROW.reduce((all, [kinds, cause]) => {
    const alike = all.filter(({ cause }) => kinds.includes(cause.kind) && !isShared(cause));
    return alike.length < MANY
      ? all
      : all.map((one) => alike.includes(one) ? { ...one, cause } : one);
  }, verdicts);
}
