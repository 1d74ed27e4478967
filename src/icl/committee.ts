import { ready } from "../engine/device.ts";
import { evaluate } from "../engine/evaluate.ts";
import { tf } from "../engine/tf.ts";
import { type Params, toParams, toWeights, type Weights } from "../engine/weights.ts";
import type { Scores } from "../detector/contract.ts";
import { hashRows, type Matrix, sliceRows, takeRows, zeros } from "../stats/matrix.ts";
import type { Examples } from "../tabular/fewshot/evidence.ts";
import { type Basis, expand, FEATURES, fitBasis } from "./network/basis.ts";
import { childLogits, type Children } from "./network/child.ts";
import { emitChildren } from "./network/hypernetwork.ts";

/** Child networks for one table, each from a support set of its own. Their mean is the score. */
export interface Committee {
  readonly basis: Basis;
  readonly children: Weights;
  /** For each child, the hashes of the rows that it was told are normal without a verdict. */
  readonly presumed: readonly Uint32Array[];
}

/** Scoring expands about this many cells at a time. */
const CHUNK_CELLS = 2 ** 16;

/** Has a hypernetwork write one child for each set of `examples`, which must be of one size. */
export async function convene(
  weights: Weights,
  inputs: Matrix,
  examples: readonly Examples[],
): Promise<Committee> {
  const basis = fitBasis(inputs);
  const supports = examples.map(({ rows, labels }) => {
    return { cells: expand(basis, takeRows(inputs, rows)), labels };
  });
  await ready();
  const children = tf.tidy(() => ({ ...emitChildren(toParams(weights), supports, 2) }));
  return {
    basis,
    children: await toWeights(children).finally(() => tf.dispose(children)),
    presumed: examples.map(({ presumed }) => hashRows(takeRows(inputs, presumed))),
  };
}

/**
 * Each row's mean log-odds of being an anomaly. An input's blame is gradient × input: to first
 * order, how far the score would fall if the input were typical.
 */
export async function consult(committee: Committee, inputs: Matrix): Promise<Scores> {
  const scores = new Float32Array(inputs.rows);
  const blame = zeros(inputs.rows, inputs.columns);
  const chunkRows = Math.max(256, Math.min(4096, Math.floor(CHUNK_CELLS / inputs.columns)));
  for (let start = 0; start < inputs.rows; start += chunkRows) {
    const chunk = sliceRows(inputs, start, start + chunkRows);
    const cells = expand(committee.basis, chunk);
    const [odds, slopes] = await evaluate(
      committee.children,
      [cells, votingShares(committee.presumed, chunk)],
      (children, [cells, shares]) => oddsAndSlopes(children, cells, shares),
      { chunkRows: 256 },
    );
    scores.set(odds.values, start);
    for (let cell = 0; cell < chunk.values.length; cell++) {
      let effect = 0;
      for (let at = cell * FEATURES; at < (cell + 1) * FEATURES; at++) {
        effect += slopes.values[at] * cells.values[at];
      }
      blame.values[start * inputs.columns + cell] = Math.max(0, effect);
    }
  }
  return { scores, blame };
}

function oddsAndSlopes(children: Params, cells: tf.Tensor, shares: tf.Tensor): tf.Tensor[] {
  const odds = (cells: tf.Tensor): tf.Tensor => {
    const logits = childLogits(children as unknown as Children, cells);
    const byChild = tf.sum(tf.mul(logits, tf.tensor([-1, 1], [1, 2, 1])), 1);
    return tf.sum(tf.mul(tf.transpose(byChild), shares), 1);
  };
  const { value, grad } = tf.valueAndGrad(odds)(cells);
  return [value, grad];
}

/**
 * Rows by children: each child's share of the vote. A child that was told, on no evidence, that
 * this very row is normal has no vote on it, unless all were.
 */
function votingShares(presumed: readonly Uint32Array[], inputs: Matrix): Matrix {
  const told = presumed.map((hashes) => new Set(hashes));
  const shares = zeros(inputs.rows, told.length);
  hashRows(inputs).forEach((hash, row) => {
    const voters = told.filter((hashes) => !hashes.has(hash)).length;
    told.forEach((hashes, child) => {
      const share = voters === 0 ? 1 / told.length : hashes.has(hash) ? 0 : 1 / voters;
      shares.values[row * told.length + child] = share;
    });
  });
  return shares;
}
