/**
 * The judge's second stage: from doubted cells to wrong ones, each with its cause and its likely value.
 *
 * @module
 */
import { causeOf, type Relation, type Verdict } from "../rules/contract.ts";
import { leastConfidence } from "../rules/rule_set.ts";
import { type SuspectCell, suspectEvidence } from "../rules/suspects.ts";
import type { Value } from "../schema/parsed_column.ts";
import { argmax, sum } from "../stats/summary.ts";
import { listed } from "../text/list.ts";
import type { Work } from "../work.ts";
import { candidateInputs, candidatesOf, restates, tidies } from "./candidates.ts";
import { consistent, type Decided } from "./consistency.ts";
import { contextOf } from "./context.ts";
import type { Examination, Ground } from "./examination.ts";
import { type Doubts, type Judge, weigh, type WeighedDoubt } from "./first_stage.ts";
import { withRowCauses } from "./row_causes.ts";
import { addContributions, logOdds, probability } from "./trees.ts";
import type { Weights } from "./weights.ts";

/** A candidate is a suggestion if it is right this often, counting the chance that the cell was right. */
const SUGGESTED = 0.9;
/** It is a guess if it is more likely right than not, given that the cell is wrong. */
const GUESSED = 0.5;
/** A relation of this strength shows that a row is wrong, even if it cannot tell in which cell. */
const DECISIVE = 0.8;
/** The evidence that any odd value has, and that names a cause only where no other evidence does. */
const GENERAL = new Set(["frequency", "characters"]);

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
  const specific = grounds.filter(({ source }) => !GENERAL.has(source));
  const pool = specific.length > 0 ? specific : grounds;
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

/** The cause and the value of a wrong cell. They come from the same evidence. */
function decide(
  examination: Examination,
  weights: Weights,
  doubt: WeighedDoubt,
  confidence: number,
): Decided {
  const candidates = candidatesOf(doubt);
  const chances = candidates.map((candidate) =>
    probability(
      logOdds(
        weights.candidate,
        candidateInputs(examination, doubt, doubt.inputs, candidate, candidates.length),
      ),
    )
  );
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

/**
 * The trees judge each cell by itself. Where all that speaks against a cell is a broken relation, and a
 * likelier cell would explain that, it keeps only the chance that the other is right.
 */
function explainedAway(doubts: readonly WeighedDoubt[], chances: readonly number[]): number[] {
  const top = argmax(chances);
  const isExplained = ({ source, relation }: Ground): boolean =>
    relation ? relation.columns.includes(doubts[top].name) : GENERAL.has(source);
  return doubts.map(({ grounds, rivals }, at) =>
    at !== top && chances[top] > 0.5 && rivals.length > 0 && grounds.every(isExplained)
      ? chances[at] * (1 - chances[top])
      : chances[at]
  );
}

/** The row as a whole, if it surely breaks a relation although no one cell is likely to be the cause. */
function undecided(
  doubts: readonly WeighedDoubt[],
  confidences: readonly number[],
  least: number,
): Verdict | undefined {
  const parties = new Map<Relation, number[]>();
  doubts.forEach(({ row, grounds }, at) => {
    for (const { relation } of grounds) {
      if (relation && relation.strength(row) >= DECISIVE) {
        parties.getOrInsert(relation, []).push(at);
      }
    }
  });
  for (const [relation, places] of parties) {
    const own = places.map((at) => confidences[at]);
    // One wrong cell explains a broken relation, so the chances of its cells add up.
    if (sum(own) < least || Math.max(...own) >= least) continue;
    const { row, grounds } = doubts[places[argmax(own)]];
    const { evidence } = grounds.find((ground) => ground.relation === relation)!;
    const names = listed(relation.columns);
    const cause = causeOf({
      ...evidence.cause,
      detail: "row",
      summary: `${names} contradict each other`,
    });
    const reason = `${evidence.reason()}; the fault may be in any of ${names}`;
    return {
      row,
      column: null,
      cause,
      reason,
      confidence: Math.min(sum(own), relation.strength(row)),
    };
  }
}

/** Finds the wrong cells among `doubts` and the detectors' `suspects`. */
export function* findVerdicts(
  { weights, noise }: Judge,
  doubts: Doubts,
  suspects: readonly SuspectCell[],
): Work<Verdict[]> {
  const { examination, byRow } = doubts;
  const least = leastConfidence(examination.rules);
  addSuspects(doubts, weights, suspects);
  const verdicts: Verdict[] = [];
  for (const own of byRow.values()) {
    const chances = own.map((doubt) => {
      examination.layout.write(doubt.inputs, "context", contextOf(doubt, own, noise));
      return probability(doubt.first + logOdds(weights.second, doubt.inputs));
    });
    const confidences = explainedAway(own, chances);
    const wrong = own.flatMap((doubt, at) =>
      confidences[at] >= least ? decide(examination, weights, doubt, confidences[at]) : []
    );
    verdicts.push(...withRowCauses(consistent(examination, wrong)));
    const whole = undecided(own, confidences, least);
    if (whole !== undefined) verdicts.push(whole);
    yield;
  }
  return verdicts;
}
