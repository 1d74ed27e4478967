import { ready } from "../engine/device.ts";
import { evaluate } from "../engine/evaluate.ts";
import { tf } from "../engine/tf.ts";
import { type Params, toParams, toWeights, type Weights } from "../engine/weights.ts";
import type { Scores } from "../detector/contract.ts";
import { hashRows, type Matrix, sliceRows, takeRows, zeros } from "../stats/matrix.ts";
import type { Examples } from "../tabular/fewshot/examples.ts";
import { expand, FEATURES, type FeatureScaler, fitFeatureScaler } from "./network/features.ts";
import { childLogits, flatten, unflatten } from "./network/child.ts";
import { type ChildForm, emitChildren } from "./network/hypernetwork.ts";

/** Child networks for one table, each from a support set of its own. Their mean is the score. */
export interface ChildEnsemble {
  readonly scaler: FeatureScaler;
  readonly children: Weights;
  /** For each child, the hashes of the rows that its support set presumed normal. */
  readonly presumed: readonly Uint32Array[];
}

/** Scoring expands about this many cells at a time. Each time costs a GPU one read. */
const CHUNK_CELLS = 2 ** 19;
/** The rows that run through all children at once. */
const DEVICE_ROWS = 256;

/** Has a hypernetwork emit one child for each set of `examples`, which must be of one size. */
export async function fitEnsemble(
  weights: Weights,
  inputs: Matrix,
  examples: readonly Examples[],
  form: ChildForm,
): Promise<ChildEnsemble> {
  const scaler = fitFeatureScaler(inputs);
  const supports = examples.map(({ rows, labels }) => {
    return { cells: expand(scaler, takeRows(inputs, rows)), labels };
  });
  await ready();
  const children = tf.tidy(() => flatten(emitChildren(toParams(weights), supports, 2, form)));
  return {
    scaler,
    children: await toWeights(children).finally(() => tf.dispose(children)),
    presumed: examples.map(({ presumed }) => hashRows(takeRows(inputs, presumed))),
  };
}

/**
 * Each row's mean log-odds of being an anomaly. An input's blame is gradient × input: to first
 * order, how far the score would fall if the input were typical.
 */
export async function scoreEnsemble(ensemble: ChildEnsemble, inputs: Matrix): Promise<Scores> {
  const scores = new Float32Array(inputs.rows);
  const blame = zeros(inputs.rows, inputs.columns);
  const chunkRows = Math.max(DEVICE_ROWS, Math.floor(CHUNK_CELLS / inputs.columns));
  for (let start = 0; start < inputs.rows; start += chunkRows) {
    const chunk = sliceRows(inputs, start, start + chunkRows);
    const cells = expand(ensemble.scaler, chunk);
    const [odds, gradients] = await evaluate(
      ensemble.children,
      [cells, childWeights(ensemble.presumed, chunk)],
      (children, [cells, shares]) => logOddsAndGradients(children, cells, shares),
      { chunkRows: DEVICE_ROWS },
    );
    scores.set(odds.values, start);
    for (let cell = 0; cell < chunk.values.length; cell++) {
      let effect = 0;
      for (let at = cell * FEATURES; at < (cell + 1) * FEATURES; at++) {
        effect += gradients.values[at] * cells.values[at];
      }
      blame.values[start * inputs.columns + cell] = Math.max(0, effect);
    }
  }
  return { scores, blame };
}

function logOddsAndGradients(children: Params, cells: tf.Tensor, shares: tf.Tensor): tf.Tensor[] {
  const odds = (cells: tf.Tensor): tf.Tensor => {
    const logits = childLogits(unflatten(children), cells);
    const byChild = tf.sum(tf.mul(logits, tf.tensor([-1, 1], [1, 2, 1])), 1);
    return tf.sum(tf.mul(tf.transpose(byChild), shares), 1);
  };
  const { value, grad } = tf.valueAndGrad(odds)(cells);
  return [value, grad];
}

/**
 * Rows by children: each child's weight in the mean. A child whose support set presumed this very
 * row normal is left out of it, unless all did.
 */
function childWeights(presumed: readonly Uint32Array[], inputs: Matrix): Matrix {
  const supports = presumed.map((hashes) => new Set(hashes));
  const shares = zeros(inputs.rows, supports.length);
  hashRows(inputs).forEach((hash, row) => {
    const included = supports.filter((hashes) => !hashes.has(hash)).length;
    supports.forEach((hashes, child) => {
      const share = included === 0 ? 1 / supports.length : hashes.has(hash) ? 0 : 1 / included;
      shares.values[row * supports.length + child] = share;
    });
  });
  return shares;
}
