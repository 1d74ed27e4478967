import { choice } from "../../detector/options.ts";
import { columnOf, type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import { mean, sum } from "../../stats/summary.ts";
import { bounded } from "../blame.ts";
import { type Layout, targetFields } from "./layout.ts";

/** How the surprises (negative log-likelihoods) of a row's cells add up to its score. */
export const SCORE_OPTION = choice(
  "What each cell adds to the score: its surprise beyond the ordinary, or all of its surprise",
  ["excess", "likelihood"],
);

/** What turns surprises into scores. */
export interface Scoring {
  readonly score: typeof SCORE_OPTION.default;
  /** Each field's mean surprise over the training rows. */
  readonly usual: Float32Array;
}

/** An ordinary cell may be this many nats more surprising than its field's mean. */
const ORDINARY_NATS = 3;

/** Rows by fields: the negative log-likelihood of each, in nats, from those of the targets. */
export function fieldSurprises(layout: Layout, logLikelihoods: Matrix): Matrix {
  const surprises = zeros(logLikelihoods.rows, layout.fieldNodes.length);
  const fields = targetFields(layout);
  for (let row = 0, at = 0; row < surprises.rows; row++) {
    const first = row * surprises.columns;
    for (const field of fields) surprises.values[first + field] -= logLikelihoods.values[at++];
  }
  return surprises;
}

/** Learns the scoring from the surprises of some training rows. */
export function fitScoring(score: Scoring["score"], surprises: Matrix): Scoring {
  const usual = new Float32Array(surprises.columns)
    .map((_, field) => mean(columnOf(surprises, field)));
  return { score, usual };
}

/** Rows by fields: a smooth `max(0, surprise − usual − 3)`, which is near 0 for an ordinary cell. */
export function excessSurprises({ usual }: Scoring, surprises: Matrix): Matrix {
  const values = surprises.values.map((surprise, at) => {
    const nats = surprise - usual[at % usual.length] - ORDINARY_NATS;
    return bounded(Math.max(0, nats) + Math.log1p(Math.exp(-Math.abs(nats))));
  });
  return { ...surprises, values };
}

/**
 * Each row's sum over its fields. The whole surprises add up to `−log p(x)`, in which the ordinary
 * spread of many cells can drown one wrong cell. Their excesses leave that spread out.
 */
export function rowScores({ score }: Scoring, surprises: Matrix, excesses: Matrix): Float32Array {
  const terms = score === "excess" ? excesses : surprises;
  return new Float32Array(terms.rows).map((_, row) => bounded(sum(rowOf(terms, row))));
}

/** Rows by inputs: each field's value at the field's first input, and 0 at its others. */
export function byInput({ fieldStarts, inputNodes }: Layout, byField: Matrix): Matrix {
  const spread = zeros(byField.rows, inputNodes.length);
  for (let row = 0, at = 0; row < spread.rows; row++) {
    for (const input of fieldStarts) {
      spread.values[row * spread.columns + input] = byField.values[at++];
    }
  }
  return spread;
}
