import { ready } from "../engine/device.ts";
import { evaluate } from "../engine/evaluate.ts";
import { tf } from "../engine/tf.ts";
import { type Params, toParams, toWeights, type Weights } from "../engine/weights.ts";
import type { Scores } from "../detector/contract.ts";
import { hashRows, type Matrix, sliceRows, takeRows, zeros } from "../stats/matrix.ts";
import type { Examples } from "../tabular/fewshot/examples.ts";
import { fitFeatureScaler } from "./network/features.ts";
import { blameInputs, cellsOf, derivedColumns, type InputLayer } from "./network/input_layer.ts";
import { childLogits, flatten, unflatten } from "./network/child.ts";
import { type ChildForm, emitChildren } from "./network/hypernetwork.ts";

/** A hypernetwork, and its input layer if it was fine-tuned on a table. */
export interface Network {
  readonly weights: Weights;
  readonly layer?: InputLayer;
}

/** Child networks for one table, each from a support set of its own. Their mean is the score. */
export interface ChildEnsemble extends InputLayer {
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
  network: Network,
  inputs: Matrix,
  examples: readonly Examples[],
  form: ChildForm,
): Promise<ChildEnsemble> {
  const { weights, layer = { scaler: fitFeatureScaler(inputs) } } = network;
  const supports = await Promise.all(examples.map(async ({ rows, labels }) => {
    const cells = await cellsOf(layer, takeRows(inputs, rows));
    return { cells, derived: derivedColumns(layer), labels };
  }));
  await ready();
  const children = tf.tidy(() => flatten(emitChildren(toParams(weights), supports, 2, form)));
  return {
    ...layer,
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
  const chunks = runChildren(ensemble, inputs, (children, [cells, shares]) => {
    const { value, grad } = tf.valueAndGrad((x) => logOdds(children, x, shares))(cells);
    return [value, grad];
  });
  for await (const { start, cells, results: [odds, gradients] } of chunks) {
    scores.set(odds.values, start);
    blame.values.set(blameInputs(ensemble, cells, gradients).values, start * inputs.columns);
  }
  return { scores, blame };
}

/** The scores of {@link scoreEnsemble}, without the blame, which takes most of its time. */
export async function ensembleOdds(ensemble: ChildEnsemble, inputs: Matrix): Promise<Float32Array> {
  const scores = new Float32Array(inputs.rows);
  const chunks = runChildren(
    ensemble,
    inputs,
    (children, [cells, shares]) => [logOdds(children, cells, shares)],
  );
  for await (const { start, results: [odds] } of chunks) scores.set(odds.values, start);
  return scores;
}

/** Gives `run` the children, and the cells and {@link childWeights} of one chunk after another. */
async function* runChildren(
  ensemble: ChildEnsemble,
  inputs: Matrix,
  run: (children: Params, chunk: tf.Tensor[]) => tf.Tensor[],
): AsyncIterable<{ start: number; cells: Matrix; results: Matrix[] }> {
  const chunkRows = Math.max(DEVICE_ROWS, Math.floor(CHUNK_CELLS / inputs.columns));
  for (let start = 0; start < inputs.rows; start += chunkRows) {
    const chunk = sliceRows(inputs, start, start + chunkRows);
    const [cells, shares] = [
      await cellsOf(ensemble, chunk),
      childWeights(ensemble.presumed, chunk),
    ];
    const results = await evaluate(ensemble.children, [cells, shares], run, {
      chunkRows: DEVICE_ROWS,
    });
    yield { start, cells, results };
  }
}

function logOdds(children: Params, cells: tf.Tensor, shares: tf.Tensor): tf.Tensor {
  const logits = childLogits(unflatten(children), cells);
  const byChild = tf.sum(tf.mul(logits, tf.tensor([-1, 1], [1, 2, 1])), 1);
  return tf.sum(tf.mul(tf.transpose(byChild), shares), 1);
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
