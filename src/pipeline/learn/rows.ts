import type { Labels } from "../../detector/contract.ts";
import { calibrationNeeded, type FlagOptions } from "../../ensemble/flags.ts";
import type { Plan } from "../../ensemble/plan.ts";
import { type Split, splitClean, splitDirty } from "../../ensemble/split.ts";
import type { Random } from "../../stats/random.ts";

/** What decides the rows of a fit. */
interface RowRequest {
  readonly clean: boolean;
  readonly plan: Plan;
  readonly flags: FlagOptions;
  readonly labels: Labels;
}

/** Draws the training and calibration rows. Of clean rows, it holds out what the flags need. */
export function chooseRows(
  rows: number,
  columns: number,
  { clean, plan, flags, labels }: RowRequest,
  random: Random,
): Split {
  return clean
    ? splitClean(rows, columns, calibrationNeeded(flags, plan.members.length || 1), random)
    : splitDirty(rows, columns, labels, random);
}
