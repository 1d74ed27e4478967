/**
 * The judge's second stage: from doubted cells to wrong ones, each with its cause and its likely value.
 *
 * @module
 */
import type { Verdict } from "../rules/contract.ts";
import { leastConfidence } from "../rules/rule_set.ts";
import type { SuspectCell } from "../rules/suspects.ts";
import type { Work } from "../work.ts";
import { explainedAway, undecided } from "./blame.ts";
import { consistent } from "./consistency.ts";
import { contextOf } from "./context.ts";
import { decide } from "./decide.ts";
import { doubtedCell, type DoubtListener } from "./doubted_cell.ts";
import { type Doubts, type Judge, weigh, type WeighedDoubt } from "./first_stage.ts";
import { withRowCauses } from "./row_causes.ts";
import { SOURCES } from "./sources.ts";
import { logOdds } from "./trees.ts";
import { sigmoid } from "../stats/logistic.ts";
import type { Weights } from "./weights.ts";
import { withWholeRepairs } from "./whole_repairs.ts";

/** Adds what the detectors say to the doubts, as the evidence of `cells`. */
function addSuspects(
  { examination, byRow }: Doubts,
  weights: Weights,
  suspects: readonly SuspectCell[],
): void {
  for (const suspect of suspects) {
    const { row, column: name } = suspect;
    const [column, doubts] = [examination.table.column(name), byRow.getOrInsert(row, [])];
    if (column === undefined || !examination.rules.searched.includes(name)) continue;
    const at = doubts.findIndex((doubt) => doubt.name === name);
    const known = doubts[at] ?? weigh(examination, weights, { row, column, grounds: [] });
    doubts[at < 0 ? doubts.length : at] = examination.withSuspect(known, suspect);
  }
}

/** Finds the wrong cells among `doubts` and the detectors' `suspects`. They have baselines for `relative`. */
export function* findVerdicts(
  { weights, noise }: Judge,
  doubts: Doubts,
  suspects: readonly SuspectCell[],
  relative: ReadonlySet<string> = new Set(),
  onDoubt?: DoubtListener,
): Work<Verdict[]> {
  const { examination, byRow } = doubts;
  const least = leastConfidence(examination.rules);
  addSuspects(doubts, weights, suspects);
  const verdicts: Verdict[] = [];
  // Where a baseline says what is ordinary for a row, the column's own range says nothing.
  const stands = ({ name, grounds }: WeighedDoubt): boolean =>
    !relative.has(name) || grounds.some(({ source }) => !SOURCES[source].ofColumn);
  for (const all of byRow.values()) {
    const own = all.filter(stands);
    const chances = own.map((doubt) => {
      examination.layout.write(doubt.inputs, "context", contextOf(doubt, own, noise));
      return sigmoid(doubt.first + logOdds(weights.second, doubt.inputs));
    });
    const confidences = explainedAway(own, chances);
    own.forEach((doubt, at) => onDoubt?.(doubtedCell(doubt, confidences[at])));
    const count = confidences.filter((confidence) => confidence >= 0.5).length;
    const wrong = own.flatMap((doubt, at) =>
      confidences[at] >= least
        ? decide(examination, weights, doubt, confidences[at], count === 1)
        : []
    );
    verdicts.push(...withRowCauses(consistent(examination, withWholeRepairs(own, wrong))));
    const whole = undecided(own, confidences, least);
    if (whole !== undefined) verdicts.push(whole);
    yield;
  }
  return verdicts;
}
