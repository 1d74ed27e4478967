import { tf } from "../engine/tf.ts";
import type { Params } from "../engine/weights.ts";
import { takeRows } from "../stats/matrix.ts";
import { stack } from "./network/batch.ts";
import { childLogits, meanLogits } from "./network/child.ts";
import type { Episode } from "./episode.ts";
import { type ChildForm, emitChildren } from "./network/hypernetwork.ts";
import type { Support } from "./network/support.ts";

/** Examples to read, and further labelled rows on which to test the child that they give. */
export interface Task {
  readonly support: Support;
  readonly query: Support;
}

/** The tasks of one training step, all of one shape. */
export interface TaskBatch {
  readonly classes: number;
  readonly tasks: readonly Task[];
}

/** The task that an episode describes, in a table of expanded `cells`. */
export function taskOf(
  { cells, derived }: Omit<Support, "labels">,
  { support, query }: Episode,
): Task {
  return {
    support: { cells: takeRows(cells, support.rows), derived, labels: support.labels },
    query: { cells: takeRows(cells, query.rows), labels: query.labels },
  };
}

/** The logits that each part of the children gives its query rows: [tasks, classes, rows]. */
export function logitsByPart(
  params: Params,
  { classes, tasks }: TaskBatch,
  form: ChildForm,
): tf.Tensor[] {
  const children = emitChildren(params, tasks.map(({ support }) => support), classes, form);
  const { rows, columns } = tasks[0].query.cells;
  const queries = stack(tasks.map(({ query }) => query.cells.values), [
    tasks.length,
    rows,
    columns,
  ]);
  return Object.values(children).map((part) => childLogits({ part }, queries));
}

/** Log-probabilities from logits, as [tasks, rows, classes]. */
export function toLogProbabilities(logits: tf.Tensor): tf.Tensor {
  return tf.logSoftmax(tf.transpose(logits, [0, 2, 1]));
}

/** The log-probabilities that the children give their query rows: [tasks, rows, classes]. */
export function logProbabilities(params: Params, batch: TaskBatch, form: ChildForm): tf.Tensor {
  return toLogProbabilities(meanLogits(logitsByPart(params, batch, form)));
}

/** The mean cross-entropy of a batch, from its log-probabilities. */
export function crossEntropy(logPs: tf.Tensor, { classes, tasks }: TaskBatch): tf.Scalar {
  const labels = tasks.flatMap(({ query }) => [...query.labels]);
  const weights = new Float32Array(logPs.size);
  labels.forEach((label, row) => weights[row * classes + label] = -1 / labels.length);
  return tf.sum(tf.mul(logPs, tf.tensor(weights, logPs.shape)));
}

/** The mean Jensen-Shannon divergence between the first half of `logPs` and the second. */
export function jsDivergence(logPs: tf.Tensor): tf.Scalar {
  const [tasks, rows] = logPs.shape;
  const views = tf.reshape(logPs, [2, -1]);
  const probabilities = tf.exp(views);
  const logBlend = tf.log(tf.add(tf.mean(probabilities, 0, true), 1e-12));
  return tf.div(tf.sum(tf.mul(probabilities, tf.sub(views, logBlend))), tasks * rows);
}
