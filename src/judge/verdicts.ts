/**
 * The judge's second stage: from doubted cells to wrong ones, each with its cause and its likely value.
 *
 * @module
 */
import type { Verdict } from "../rules/contract.ts";
import { leastConfidence } from "../rules/rule_set.ts";
import { type SuspectCell, suspectEvidence } from "../rules/suspects.ts";
import type { Value } from "../schema/parsed_column.ts";
import { argmax, sum } from "../stats/summary.ts";
import type { Work } from "../work.ts";
import { explainedAway, undecided } from "./blame.ts";
import { candidateInputs, candidatesOf, computedSupport, restates, tidies } from "./candidates.ts";
import { consistent, type Decided } from "./consistency.ts";
import { contextOf } from "./context.ts";
import { doubtedCell, type DoubtListener } from "./doubted_cell.ts";
import type { Examination, Ground } from "./examination.ts";
import { type Doubts, type Judge, weigh, type WeighedDoubt } from "./first_stage.ts";
import { withRowCauses } from "./row_causes.ts";
import { addContributions, logOdds, probability } from "./trees.ts";
import type { Weights } from "./weights.ts";
import { withWholeRepairs } from "./whole_repairs.ts";

/** A candidate is a suggestion if it is right this often, counting the chance that the cell was right. */
const SUGGESTED = 0.9;
/** It is a guess if it is more likely right than not, given that the cell is wrong. */
const GUESSED = 0.5;
/**
 * Which evidence may name a cause: the first of these tiers that a cell has any of. What is plain to see
 * comes first, and what any odd value has comes last. Every other rule is in the empty tier.
 */
const TIERS: readonly (readonly string[])[] = [
  ["coerced", "dummy"],
  ["repair", "scale"],
  ["placeholder", "invalid", "notation", "sign", "garbled", "symbols", "known", "formula"],
  ["rows"],
  [],
  ["frequency", "characters"],
];
/** `cells` says what these say, in a sentence that knows of trends, groups and limits. */
const SUPERSEDED = new Set(["range", "regression"]);

/** The rules that compare a number with the rest of its column. */
const OF_THE_COLUMN = new Set(["range", "frequency", "spelling"]);

function tierOf({ source }: Ground): number {
  const tier = TIERS.findIndex((sources) => sources.includes(source));
  return tier < 0 ? TIERS.findIndex(({ length }) => length === 0) : tier;
}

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
    const added = suspectEvidence(suspect, column).map((evidence) => ({
      source: "cells",
      evidence,
    }));
    examination.addGrounds(known.inputs, added);
    doubts[at < 0 ? doubts.length : at] = { ...known, grounds: [...known.grounds, ...added] };
  }
}

/** Of `grounds`, the one whose rule added the most to the log-odds that the cell is wrong. */
function weightiest(
  weights: Weights,
  { row, inputs }: WeighedDoubt,
  grounds: readonly Ground[],
): Ground {
  const detected = grounds.some(({ source }) => source === "cells");
  const tier = Math.min(...grounds.map(tierOf));
  const pool = grounds.filter((ground) =>
    tierOf(ground) === tier && !(detected && SUPERSEDED.has(ground.source))
  );
  const strongest = pool.toSorted((a, b) =>
    (b.relation?.strength(row) ?? 0) - (a.relation?.strength(row) ?? 0)
  );
  if (new Set(pool.map(({ source }) => source)).size === 1) return strongest[0];
  const shares = new Float32Array(inputs.length);
  addContributions(weights.first, inputs, shares);
  addContributions(weights.second, inputs, shares);
  const totals = strongest.map(({ source }) =>
    sum(shares.filter((_, at) => weights.inputs[at].startsWith(`${source}.`)))
  );
  return strongest[argmax(totals)];
}

/** The cause and the value of a wrong cell, which may be `alone` in its row. They come from the same evidence. */
function decide(
  examination: Examination,
  weights: Weights,
  doubt: WeighedDoubt,
  confidence: number,
  alone: boolean,
): Decided {
  // A number that is far off is no misspelling of a near one.
  const isFar = doubt.column.spec.kind !== "label" &&
    doubt.grounds.some(({ source }) => source === "cells");
  const candidates = candidatesOf(doubt).filter(({ grounds }) =>
    !isFar || grounds.some(({ source }) => source !== "spelling")
  );
  const chances = candidates.map((candidate) => {
    const inputs = candidateInputs(examination, doubt, doubt.inputs, candidate, candidates.length);
    return Math.max(
      probability(logOdds(weights.candidate, inputs)),
      alone ? computedSupport(doubt, candidate) : 0,
    );
  });
  const at = argmax(chances);
  // To restate a cell does no harm, so that is offered where no candidate is likely to be right.
  const likely = chances[at] >= GUESSED ? candidates[at] : candidates.find(restates);
  const plain = doubt.grounds.filter(({ evidence }) => !evidence.presumesCandidate);
  const { evidence } = weightiest(
    weights,
    doubt,
    likely?.grounds ?? (plain.length > 0 ? plain : doubt.grounds),
  );
  const value: Value | undefined = likely && evidence.candidate;
  const sure = likely &&
    (confidence * chances[at] >= SUGGESTED || restates(likely) || tidies(doubt, likely));
  const { row, name: column } = doubt;
  return { row, column, cause: evidence.cause, reason: evidence.reason(), confidence, value, sure };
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
    !relative.has(name) || grounds.some(({ source }) => !OF_THE_COLUMN.has(source));
  for (const all of byRow.values()) {
    const own = all.filter(stands);
    const chances = own.map((doubt) => {
      examination.layout.write(doubt.inputs, "context", contextOf(doubt, own, noise));
      return probability(doubt.first + logOdds(weights.second, doubt.inputs));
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
