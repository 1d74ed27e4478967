import type { Labels } from "../detector/contract.ts";
import { checkedFlags } from "../ensemble/flags.ts";
import { type Plan, planFor } from "../ensemble/plan.ts";
import { detectorOf } from "../ensemble/registry.ts";
import { checkRowCount } from "../ensemble/split.ts";
import type { FitRequest } from "../pipeline/learn.ts";
import type { FitOptions } from "../pipeline/options.ts";
import { labelsAmong, type SplitTable } from "../pipeline/split_table.ts";
import { labelsOf } from "../review/labels.ts";
import { checkedKinds } from "../rules/problems.ts";
import { checkedConfidence } from "../rules/rule_set.ts";
import { checkedExpressions } from "../rules/stated.ts";
import { splitByLabel } from "../tabular/fewshot/examples.ts";

/** Refuses labels that a member cannot learn from, and notes those that no member will use. */
function checkLabels(
  { members }: Plan,
  labels: Labels,
  rows: number,
  options: FitOptions,
  teaches: boolean,
): void {
  const detectors = members.map((member) => detectorOf(member));
  const supervised = detectors.find(({ learnsFrom }) => learnsFrom === "labelled");
  if (supervised !== undefined) splitByLabel(supervised.name, rows, labels);
  else if (labels.anomalies.length > 0) {
    if (detectors.some(({ supervision }) => supervision?.anomalies)) return;
    options.onNote?.(
      "No method in use learns from labels, so labelled anomalies are only set aside.",
    );
  } else if (((teaches ? undefined : options.labels) ?? options.labelColumn) !== undefined) {
    options.onNote?.("No row is labelled as an anomaly, so the labels change nothing.");
  }
}

/**
 * Checks all that can be checked before any worker starts. The columns named must exist.
 * `teaches` says that a ranking will learn from the file of labels, whatever the members do.
 */
export function checkFitRequest(
  { table, data, rows }: SplitTable,
  options: FitOptions,
  teaches = false,
): FitRequest {
  const flags = checkedFlags(options);
  const stated = checkedExpressions(options.rules);
  const ignored = checkedKinds(options.ignoreProblems);
  const minConfidence = checkedConfidence(options.minConfidence);
  const verdicts = labelsOf(table, options);
  const labels = labelsAmong(rows, verdicts);
  const plan = planFor(options, labels);
  checkRowCount(data.numRows, options.clean);
  checkLabels(plan, labels, data.numRows, options, teaches);
  return { table: data, options, plan, verdicts, labels, flags, stated, ignored, minConfidence };
}
