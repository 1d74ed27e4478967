import { type Matrix, rowOf, takeRows, zeros } from "../../stats/matrix.ts";
import { argmax, descendingOrder } from "../../stats/summary.ts";
import type { Encoded, Field } from "../../encode/encoded.ts";
import type { Hearing } from "./hearing.ts";

/** The surprise, in nats, that an ordinary cell may have. */
const ORDINARY = 1;
/** A row with a cell this surprising is worth the trials. */
const ALARMING = 6;
const MAX_SUSPECTS = 4;
/** So many nats of surprise left in a mended row halve the guilt of the mended cell. */
const HALVING = 2;

/** Of two cells that contradict each other, the number that is further out is likelier wrong. */
function rarity({ levels }: Field, value: number): number {
  return 0.3 * (levels > 0 || Number.isNaN(value) ? 1.5 : Math.min(2, Math.abs(value)));
}

function suspectsIn(nats: Float32Array): number[] {
  if (nats[argmax(nats)] < ALARMING) return [];
  const worst = [...descendingOrder(nats).subarray(0, MAX_SUSPECTS)];
  const suspects = worst.filter((field) => nats[field] > 2 * ORDINARY);
  return suspects.length > 1 ? suspects : [];
}

function unrest(nats: Float32Array): number {
  return nats.reduce((total, own) => total + Math.max(0, own - ORDINARY), 0);
}

/**
 * The evidence against each cell. One wrong cell makes those that are predicted from it look wrong
 * too. So each suspect is mended in turn, and counts for less if that leaves its row in unrest.
 */
export function guiltOf(
  { rows, fields, cells }: Encoded,
  { surprises, mended }: Hearing,
  hear: (cells: Matrix) => Hearing,
): Matrix {
  const guilt = zeros(rows, fields.length);
  const trials: { row: number; field: number }[] = [];
  for (let row = 0, at = 0; row < rows; row++) {
    for (let field = 0; field < fields.length; field++, at++) {
      guilt.values[at] = surprises.values[at] * (1 + rarity(fields[field], cells.values[at]));
    }
    for (const field of suspectsIn(rowOf(surprises, row))) trials.push({ row, field });
  }
  if (trials.length === 0) return guilt;
  const copies = takeRows(cells, trials.map(({ row }) => row));
  trials.forEach(({ row, field }, trial) =>
    rowOf(copies, trial)[field] = rowOf(mended, row)[field]
  );
  const after = hear(copies).surprises;
  for (const [row, own] of Map.groupBy(trials.keys(), (trial) => trials[trial].row)) {
    const left = own.map((trial) => unrest(rowOf(after, trial)));
    own.forEach((trial, i) => {
      rowOf(guilt, row)[trials[trial].field] /= 1 + (left[i] - Math.min(...left)) / HALVING;
    });
  }
  return guilt;
}
