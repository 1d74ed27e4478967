import { fillNormal } from "../engine/random.ts";
import { type Matrix, takeRows } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { clamp, range } from "../stats/summary.ts";
import { dequantisingNoise } from "./dequantise.ts";
import type { FlowRows } from "./flow.ts";

/** Rows to learn from, rows that say when to stop, and the noise that both get. */
export interface Lesson {
  readonly training: FlowRows;
  readonly heldOut: FlowRows;
  readonly noise: Float32Array;
}

const HELD_OUT_SHARE = 0.15;
const MAX_HELD_OUT = 1000;

/** Holds some of at least two rows out, and settles the noise. */
export function prepareLesson(rows: FlowRows, smoothing: number, random: Random): Lesson {
  const order = random.shuffle(range(rows[0].rows));
  const held = clamp(Math.round(HELD_OUT_SHARE * order.length), 1, MAX_HELD_OUT);
  return {
    training: takeFlowRows(rows, order.subarray(held)),
    heldOut: takeFlowRows(rows, order.subarray(0, held)),
    noise: dequantisingNoise(rows[0], smoothing, random),
  };
}

/** A copy of the given rows, in the given order. */
export function takeFlowRows([values, groups]: FlowRows, rows: ArrayLike<number>): FlowRows {
  return [takeRows(values, rows), groups && takeRows(groups, rows)];
}

/** A copy of `rows`, with normal noise of the given size in each column. */
export function addNoise(rows: Matrix, noise: Float32Array, random: Random): Matrix {
  const values = fillNormal(new Float32Array(rows.values.length), random);
  for (let at = 0; at < values.length;) {
    for (let column = 0; column < noise.length; column++, at++) {
      values[at] = rows.values[at] + values[at] * noise[column];
    }
  }
  return { ...rows, values };
}
