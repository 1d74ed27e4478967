import { tf } from "../../engine/tf.ts";
import { FEATURES } from "./features.ts";
import { summarise, type Support, TOKEN_SIZE } from "./support.ts";

/** Support sets of one shape, on the device. The first axis of each tensor runs over the sets. */
export interface SupportBatch {
  readonly shape: { sets: number; classes: number; rows: number; columns: number };
  /** [sets, rows, features]. */
  readonly cells: tf.Tensor;
  /** [sets, features, 1]: the mean row. */
  readonly centre: tf.Tensor;
  /** [sets, classes, rows]: 1 where the row is of the class. */
  readonly membership: tf.Tensor;
  /** [sets, classes, rows]: averages the rows of a class, or all rows if it has none. */
  readonly classMean: tf.Tensor;
  /** [sets, classes, 1]: 1 for a class with no rows. */
  readonly absent: tf.Tensor;
  /** [sets · classes, columns, token size]. */
  readonly tokens: tf.Tensor;
  /** [sets, classes, features]. */
  readonly discriminants: tf.Tensor;
}

/** Summarises support sets with equally many rows and columns, and puts them on the device. */
export function batchOf(supports: readonly Support[], classes: number): SupportBatch {
  const sets = supports.length;
  const { rows, columns: features } = supports[0].cells;
  const columns = features / FEATURES;
  const described = supports.map((support) => summarise(support, classes));
  const summaries = described.flatMap((set) => set.summaries);
  const membership = summaries.map((_, at) => {
    const { labels } = supports[Math.floor(at / classes)];
    return labels.map((label) => Number(label === at % classes));
  });
  const classMean = summaries.map(({ count }, at) =>
    new Float32Array(membership[at]).map((member) => count > 0 ? member / count : 1 / rows)
  );
  return {
    shape: { sets, classes, rows, columns },
    cells: stack(supports.map(({ cells }) => cells.values), [sets, rows, features]),
    centre: stack(described.map(({ centre }) => centre), [sets, features, 1]),
    membership: stack(membership, [sets, classes, rows]),
    classMean: stack(classMean, [sets, classes, rows]),
    absent: stack(summaries.map(({ count }) => [Number(count === 0)]), [sets, classes, 1]),
    tokens: stack(summaries.map(({ tokens }) => tokens), [sets * classes, columns, TOKEN_SIZE]),
    discriminants: stack(summaries.map((summary) => summary.discriminant), [
      sets,
      classes,
      features,
    ]),
  };
}

/** Arrays of one length, end to end, as a tensor of the given shape. */
export function stack(parts: readonly ArrayLike<number>[], shape: number[]): tf.Tensor {
  const values = new Float32Array(parts.length * parts[0].length);
  parts.forEach((part, index) => values.set(part, index * part.length));
  return tf.tensor(values, shape);
}
