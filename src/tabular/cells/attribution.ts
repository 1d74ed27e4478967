import { type Matrix, rowOf, takeRows, zeros } from "../../stats/matrix.ts";
import { argmax, descendingOrder } from "../../stats/summary.ts";
import type { Field } from "../../encode/encoded.ts";
import type { CellsState, Predictions } from "./predictions.ts";

/** The surprise, in nats, that an ordinary cell may have. */
const ORDINARY = 1;
/**
 * Replacements are tried in a row whose worst cell has this surprise. Trees that grew on few rows
 * are seldom so sure, and cheap to ask again. They are tried...
 */
const WORTH_TRYING = { usually: 6, fewRows: 2.5 };
/** ...for its most surprising cells: at most so many, each with more than this surprise. */
const CANDIDATES = { count: 4, surprise: 2 };
/** So many nats of excess surprise, left after a cell is replaced, halve that cell's attribution. */
const HALVING = 2;
/** Two replacements are tied if the surprises that they leave differ by less than this, in nats. */
const UNDECIDED = 3;
/** A key then gets at most this share of the attribution of the measurement that it conflicts with. */
const KEY_SHARE = 0.5;
/**
 * Of two cells that contradict each other, the number further from its column's centre is likelier
 * wrong. Each spread adds its attribution once more, up to so many: the outer tenth of a normal. A
 * label or a gap has no centre, and counts as that far out.
 */
const MOST_EXTREMITY = 1.65;

function extremityFactor({ levels }: Field, value: number): number {
  const distance = levels > 0 || Number.isNaN(value) ? Infinity : Math.abs(value);
  return 1 + Math.min(MOST_EXTREMITY, distance);
}

function candidatesIn(nats: Float32Array, least: number): number[] {
  if (nats[argmax(nats)] < least) return [];
  const worst = [...descendingOrder(nats).subarray(0, CANDIDATES.count)];
  const candidates = worst.filter((field) => nats[field] > CANDIDATES.surprise);
  return candidates.length > 1 ? candidates : [];
}

function excessSurprise(nats: Float32Array): number {
  return nats.reduce((total, own) => total + Math.max(0, own - ORDINARY), 0);
}

/**
 * The evidence against each cell. One wrong cell makes those that are predicted from it look wrong
 * too. So each candidate is replaced by its prediction in turn, and counts for less if the row is
 * still surprising afterwards. Where that does not decide between a measurement and one of the
 * `keys`, the measurement is blamed.
 */
export function attribute(
  fields: readonly Field[],
  { keys, fewRows }: CellsState,
  cells: Matrix,
  { surprises, imputed }: Predictions,
  predict: (cells: Matrix) => Predictions,
): Matrix {
  const { rows } = cells;
  const least = fewRows ? WORTH_TRYING.fewRows : WORTH_TRYING.usually;
  const attribution = zeros(rows, fields.length);
  const trials: { row: number; field: number }[] = [];
  for (let row = 0, at = 0; row < rows; row++) {
    for (let field = 0; field < fields.length; field++, at++) {
      attribution.values[at] = surprises.values[at] *
        extremityFactor(fields[field], cells.values[at]);
    }
    for (const field of candidatesIn(rowOf(surprises, row), least)) trials.push({ row, field });
  }
  if (trials.length === 0) return attribution;
  const copies = takeRows(cells, trials.map(({ row }) => row));
  trials.forEach(({ row, field }, trial) =>
    rowOf(copies, trial)[field] = rowOf(imputed, row)[field]
  );
  const after = predict(copies).surprises;
  for (const [row, own] of Map.groupBy(trials.keys(), (trial) => trials[trial].row)) {
    const left = own.map((trial) => excessSurprise(rowOf(after, trial)));
    const shares = rowOf(attribution, row);
    const tried = own.map((trial) => trials[trial].field);
    const worse = left.map((nats) => nats - Math.min(...left));
    tried.forEach((field, i) => shares[field] /= 1 + worse[i] / HALVING);
    const rivals = tried.filter((field, i) =>
      fields[field].levels === 0 && !keys.includes(field) && worse[i] < UNDECIDED
    );
    if (rivals.length === 0) continue;
    const most = KEY_SHARE * Math.max(...rivals.map((field) => shares[field]));
    for (const key of keys) shares[key] = Math.min(shares[key], most);
  }
  return attribution;
}
