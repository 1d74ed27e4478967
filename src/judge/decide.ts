/**
 * Chooses a wrong cell's cause and its likely value, from the same evidence.
 *
 * @module
 */
import type { Value } from "../schema/parsed_column.ts";
import { argmax, sum } from "../stats/summary.ts";
import {
  candidateInputs,
  candidatesOf,
  computedSupport,
  offered,
  restates,
  tidies,
} from "./candidates.ts";
import type { Decided } from "./consistency.ts";
import type { Examination, Ground } from "./examination.ts";
import type { WeighedDoubt } from "./first_stage.ts";
import { mostSpecific, SOURCES } from "./sources.ts";
import { addContributions, logOdds } from "./trees.ts";
import { sigmoid } from "../stats/logistic.ts";
import type { Weights } from "./weights.ts";

/** A candidate is a suggestion if it is right this often, counting the chance that the cell was right. */
const SUGGESTED = 0.9;
/** It is a guess if it is more likely right than not, given that the cell is wrong. */
const GUESSED = 0.5;

/** Of `grounds`, the one whose rule added the most to the log-odds that the cell is wrong. */
function weightiest(
  weights: Weights,
  { row, inputs }: WeighedDoubt,
  grounds: readonly Ground[],
): Ground {
  const pool = mostSpecific(grounds, row);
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

/** The cause and the value of a wrong cell, which may be `alone` in its row. */
export function decide(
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
    if (offered(candidate) === undefined) return 0;
    const inputs = candidateInputs(examination, doubt, doubt.inputs, candidate, candidates.length);
    return Math.max(
      sigmoid(logOdds(weights.candidate, inputs)),
      alone ? computedSupport(doubt, candidate) : 0,
    );
  });
  const at = argmax(chances);
  // To restate a cell does no harm, so that is offered where no candidate is likely to be right.
  const likely = chances[at] >= GUESSED ? offered(candidates[at]) : candidates.find(restates);
  const plain = doubt.grounds.filter(({ evidence }) => !evidence.presumesCandidate);
  // A possible misspelling says more than that the value is rare.
  const isOnlyRare = plain.every(({ source }) => SOURCES[source].says === "rarity");
  const { evidence } = weightiest(
    weights,
    doubt,
    likely?.grounds ??
      (isOnlyRare && doubt.column.spec.kind === "label" || plain.length === 0
        ? doubt.grounds
        : plain),
  );
  const value: Value | undefined = likely && evidence.candidate;
  const sure = likely &&
    (confidence * chances[at] >= SUGGESTED || restates(likely) || tidies(doubt, likely));
  const { row, name: column } = doubt;
  return { row, column, cause: evidence.cause, reason: evidence.reason(), confidence, value, sure };
}
