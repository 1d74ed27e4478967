import { tf } from "../../engine/tf.ts";
import { rowsByClass } from "../episode.ts";
import { UNITS } from "./child.ts";
import { FEATURES } from "./features.ts";
import type { Support } from "./support.ts";

/** Support sets of one shape, on the device. The first axis of each tensor runs over the sets. */
export interface SupportBatch {
  readonly shape: { sets: number; classes: number; rows: number; columns: number };
  /** [sets, rows, features], and their squares. */
  readonly cells: tf.Tensor;
  readonly squares: tf.Tensor;
  /** [sets, classes, rows]: averages the rows of a class, or all rows if it has none. */
  readonly classMean: tf.Tensor;
  /** [sets, classes, rows]: the same for the rows of the other classes. */
  readonly restMean: tf.Tensor;
  /** [sets, classes · units, rows]: picks the row from which each unit's attention starts. */
  readonly seeds: tf.Tensor;
  /** [sets, classes, 1]: what is added to a class's logit, so that one with no rows never wins. */
  readonly absence: tf.Tensor;
  /** [sets, classes, {@link SIZES}]: the rows of the class, the other rows, and the columns. */
  readonly sizes: tf.Tensor;
  /** [columns, {@link ROLES}]: marks the residuals, and the row's error. */
  readonly roles: tf.Tensor;
}

/** How many counts describe a class. */
export const SIZES = 3;

/** How many kinds of column the input layer derives. */
export const ROLES = 2;

const ABSENT_CLASS_LOGIT = -200;
/** The prior has few tables wider than this, and no larger class, so no greater count is told. */
const MAX_COUNT = 256;

/** Puts support sets with equally many rows and columns on the device. */
export function batchOf(supports: readonly Support[], classes: number): SupportBatch {
  const sets = supports.length;
  const { rows, columns: features } = supports[0].cells;
  const columns = features / FEATURES;
  const members = supports.flatMap(({ labels }) => rowsByClass(labels, classes));
  const averaging = (inside: boolean) => (own: readonly number[]): Float32Array => {
    const count = inside ? own.length : rows - own.length;
    const shares = new Float32Array(rows).fill(count === 0 ? 1 / rows : inside ? 0 : 1 / count);
    if (count > 0) { for (const row of own) shares[row] = inside ? 1 / count : 0; }
    return shares;
  };
  const seeds = new Float32Array(members.length * UNITS * rows);
  members.forEach((own, at) => {
    for (let unit = 0; unit < UNITS; unit++) {
      seeds[(at * UNITS + unit) * rows + (own[Math.floor(unit * own.length / UNITS)] ?? 0)] = 1;
    }
  });
  const byClass = (part: (own: readonly number[]) => ArrayLike<number>, size: number): tf.Tensor =>
    stack(members.map(part), [sets, classes, size]);
  const roles = new Float32Array(columns * ROLES);
  for (let column = columns - (supports[0].derived ?? 0); column < columns; column++) {
    roles[column * ROLES + Number(column === columns - 1)] = 1;
  }
  const cells = stack(supports.map(({ cells }) => cells.values), [sets, rows, features]);
  return {
    shape: { sets, classes, rows, columns },
    cells,
    squares: tf.square(cells),
    classMean: byClass(averaging(true), rows),
    restMean: byClass(averaging(false), rows),
    seeds: tf.tensor(seeds, [sets, classes * UNITS, rows]),
    absence: byClass(({ length }) => [length === 0 ? ABSENT_CLASS_LOGIT : 0], 1),
    sizes: byClass(({ length }) => [length, rows - length, columns].map(encodeCount), SIZES),
    roles: tf.tensor(roles, [columns, ROLES]),
  };
}

/** Brings a count into the range from −1 to 2. */
function encodeCount(count: number): number {
  return Math.log1p(Math.min(count, MAX_COUNT)) / 2 - 1;
}

/** Arrays of one length, end to end, as a tensor of the given shape. */
export function stack(parts: readonly ArrayLike<number>[], shape: number[]): tf.Tensor {
  const values = new Float32Array(parts.length * parts[0].length);
  parts.forEach((part, index) => values.set(part, index * part.length));
  return tf.tensor(values, shape);
}
