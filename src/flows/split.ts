import { fillNormal } from "../engine/random.ts";
import type { Matrix } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { clamp, range } from "../stats/summary.ts";
import { dequantisingNoise } from "./dequantise.ts";
import { type FlowRows, matricesOf, takeFlowRows } from "./rows.ts";

/** Training and validation rows, with the noise that both get. */
export interface TrainingSplit {
  readonly training: FlowRows;
  readonly heldOut: FlowRows;
  /** The standard deviation of the noise in each column of the values. */
  readonly noise: Float32Array;
}

const HELD_OUT_SHARE = 0.15;
const MAX_HELD_OUT = 1000;

/** How many of `rows` rows are held out. */
export function heldOutCount(rows: number): number {
  return clamp(Math.round(HELD_OUT_SHARE * rows), 1, MAX_HELD_OUT);
}

/** Holds out some of at least two rows. */
export function holdOut(rows: FlowRows, random: Random): Omit<TrainingSplit, "noise"> {
  const order = random.shuffle(range(rows[0].rows));
  const held = heldOutCount(order.length);
  return {
    training: takeFlowRows(rows, order.subarray(held)),
    heldOut: takeFlowRows(rows, order.subarray(0, held)),
  };
}

/** Holds out some rows, and gives every column its dequantising noise. */
export function splitRows(rows: FlowRows, smoothing: number, random: Random): TrainingSplit {
  return { ...holdOut(rows, random), noise: dequantisingNoise(rows[0], smoothing, random) };
}

/** The matrices of some rows, with normal noise of the given size in each column of the values. */
export function dequantised(
  [clean, codes]: FlowRows,
  noise: Float32Array,
  random: Random,
): Matrix[] {
  const values = fillNormal(new Float32Array(clean.values.length), random);
  for (let at = 0; at < values.length;) {
    for (let column = 0; column < noise.length; column++, at++) {
      values[at] = clean.values[at] + values[at] * noise[column];
    }
  }
  return matricesOf([{ ...clean, values }, codes]);
}
