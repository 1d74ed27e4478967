import type { Encoded, Field } from "../../encode/encoded.ts";
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";

/** The inputs by which each of a category's commonest levels is known. */
export type LevelInputs = readonly { readonly code: number; readonly inputs: Float32Array }[];

/** Only the commonest levels have an input of their own, so only they can be told apart. */
const DISTINCT_LEVELS = 16;
/** A prediction halfway between two levels has this squared distance from each. */
const UNDECIDED = 0.5;

/** By field, the inputs of the levels that occur in `data`. A number has none. */
export function levelInputs({ rows, fields, inputs, cells }: Encoded): LevelInputs[] {
  return fields.map(({ levels, start, width }, field) => {
    const found = new Map<number, Float32Array>();
    const wanted = Math.min(levels, DISTINCT_LEVELS);
    for (let row = 0; row < rows && found.size < wanted; row++) {
      const code = cells.values[row * fields.length + field];
      if (code >= wanted || found.has(code)) continue;
      found.set(code, rowOf(inputs, row).slice(start, start + width));
    }
    return Array.from(found, ([code, inputs]) => ({ code, inputs }));
  });
}

/** The level whose inputs are nearest, or the code of an unseen level if none is near. */
function nearestLevel(known: LevelInputs, { start, levels }: Field, row: Float32Array): number {
  let [nearest, least] = [levels, UNDECIDED];
  for (const { code, inputs } of known) {
    let distance = 0;
    for (let i = 0; i < inputs.length; i++) distance += (row[start + i] - inputs[i]) ** 2;
    if (distance < least) [nearest, least] = [code, distance];
  }
  return nearest;
}

/** Turns predicted inputs into cells, as in {@link Encoded.cells}. */
export function expectedCells(
  predicted: Matrix,
  fields: readonly Field[],
  known: readonly LevelInputs[],
): Matrix {
  const cells = zeros(predicted.rows, fields.length);
  for (let row = 0, at = 0; row < predicted.rows; row++) {
    const inputs = rowOf(predicted, row);
    fields.forEach((field, i) => {
      cells.values[at++] = field.levels > 0
        ? nearestLevel(known[i], field, inputs)
        : inputs[field.start];
    });
  }
  return cells;
}
