/**
 * Masks over a row's inputs: 1 where the denoiser is not shown the cell. The inputs that come from
 * one source column are masked together, or they would give each other away.
 *
 * @module
 */
import type { Field } from "../../encode/encoded.ts";
import { type Matrix, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";

/** The source columns of some inputs, numbered from 0 without gaps. */
export interface InputColumns {
  readonly count: number;
  /** By input, its column. */
  readonly of: Uint32Array;
}

/** OmiAD's p_min and p_max. */
const MASK_SHARE = { least: 0.1, most: 0.4 };

/** Groups the inputs of `fields` by source column. */
export function inputColumns(fields: readonly Field[]): InputColumns {
  const columns = [...new Set(fields.map(({ column }) => column))];
  const of = fields.flatMap(({ column, width }) => Array(width).fill(columns.indexOf(column)));
  return { count: columns.length, of: Uint32Array.from(of) };
}

/** OmiAD's adaptive chance that a cell is masked (eq. 7), at `progress` along the noise levels. */
export function maskShare(progress: number): number {
  return MASK_SHARE.least + (MASK_SHARE.most - MASK_SHARE.least) * progress ** 2;
}

/** A mask for each of `shares`, which hides every column with that chance. */
export function randomMasks(
  { count, of }: InputColumns,
  shares: ArrayLike<number>,
  random: Random,
): Matrix {
  const masks = zeros(shares.length, of.length);
  const hidden = new Uint8Array(count);
  for (let row = 0, at = 0; row < masks.rows; row++) {
    for (let column = 0; column < count; column++) {
      hidden[column] = Number(random.uniform() < shares[row]);
    }
    for (let input = 0; input < of.length; input++) masks.values[at++] = hidden[of[input]];
  }
  return masks;
}

/** Up to `most` masks, which between them hide every column exactly once. */
export function coveringMasks({ count, of }: InputColumns, most: number): Float32Array[] {
  const masks = Math.min(count, most);
  return Array.from(
    { length: masks },
    (_, mask) => Float32Array.from(of, (column) => Number(column % masks === mask)),
  );
}

/** Adds up each row's values, which are by input, by column. */
export function sumByColumn(byInput: Matrix, { count, of }: InputColumns): Matrix {
  const sums = zeros(byInput.rows, count);
  for (let row = 0, at = 0; row < byInput.rows; row++) {
    for (const column of of) sums.values[row * count + column] += byInput.values[at++];
  }
  return sums;
}
