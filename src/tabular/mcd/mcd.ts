import type { Detector, Scores } from "../../detector/contract.ts";
import {
  type InlierScaling,
  inlierScaling,
  isMissing,
  rescaleInputs,
} from "../../detector/inlier_scaling.ts";
import { integer, real, type ValuesOf } from "../../detector/options.ts";
import { takeColumns, takeRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { chunksOf, descendingOrder, range } from "../../stats/summary.ts";
import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import { Pacer } from "../../work.ts";
import {
  fitGaussian,
  type Gaussian,
  measure,
  type Measured,
  standardGaussian,
} from "./gaussian.ts";

const options = {
  rows: integer("rows that the covariance is estimated from", 2000, 3, 1e6),
  trim: real("the share of a dirty file's rows, the most remote, that is left out", 0.2, 0, 0.5),
  shrinkage: real("how far the covariance moves towards equal, unrelated columns", 0.02, 0, 1),
};

/** Numbers that are measured together. */
interface Block {
  readonly fields: Uint32Array;
  readonly scaling: InlierScaling;
  readonly gaussian: Gaussian;
}

/** A fitted robust covariance. */
export interface McdState {
  readonly blocks: readonly Block[];
}

/** Numbers are related only within blocks of so many, so that the cost is linear in the width. */
const BLOCK = 64;
/** The times that the nearest rows are chosen, and the covariance estimated from them. */
const CONCENTRATION_STEPS = 3;

/** The blocks at the start of the search: centred on the medians, with no relation between numbers. */
function firstBlocks(data: Encoded): Block[] {
  const { centres, units, lows, highs } = inlierScaling(data);
  const numbers = range(data.fields.length).filter((field) => data.fields[field].levels === 0);
  return Array.from(chunksOf(numbers, BLOCK), (fields) => {
    const own = (all: Float32Array): Float32Array =>
      Float32Array.from(fields, (field) => all[data.fields[field].start]);
    const scaling = {
      centres: own(centres),
      units: own(units),
      lows: own(lows),
      highs: own(highs),
    };
    return { fields, scaling, gaussian: standardGaussian(fields.length) };
  });
}

function measureBlock({ fields, scaling, gaussian }: Block, data: Encoded): Measured {
  const { rows, inputs } = data;
  const own = Array.from(fields, (field) => data.fields[field]);
  const numbers = rescaleInputs(scaling, takeColumns(inputs, own.map(({ start }) => start)));
  own.forEach((field, i) => {
    for (let row = 0; row < rows; row++) {
      if (isMissing(field, inputs.values, row * inputs.columns)) {
        numbers.values[row * own.length + i] = NaN;
      }
    }
  });
  return measure(gaussian, numbers);
}

function distancesOf(blocks: readonly Measured[], rows: number): Float32Array {
  const total = new Float64Array(rows);
  for (const { squares } of blocks) for (let row = 0; row < rows; row++) total[row] += squares[row];
  return new Float32Array(total.map((square) => Math.sqrt(Math.max(0, square))));
}

function scoreRows({ blocks }: McdState, data: Encoded): Scores {
  const measured = blocks.map((block) => measureBlock(block, data));
  const blame = zeros(data.rows, data.inputs.columns);
  blocks.forEach(({ fields }, at) =>
    fields.forEach((field, i) => {
      const [own, { start }] = [measured[at].blame.values, data.fields[field]];
      for (let row = 0; row < data.rows; row++) {
        blame.values[row * blame.columns + start] = own[row * fields.length + i];
      }
    })
  );
  return { scores: distancesOf(measured, data.rows), blame };
}

/**
 * The minimum covariance determinant: scores a row by the Mahalanobis distance of its numbers, with
 * the mean and covariance of the rows that lie closest together.
 */
export const mcd: Detector<ValuesOf<typeof options>, McdState> = {
  name: "mcd",
  about: "Robust Mahalanobis distance. Finds rows that break a straight-line relation of numbers.",
  options,
  learnsFrom: "all",
  // It fits the ordinary rows so tightly that harmless ones can get enormous distances.
  voting: { reach: 1.5 },

  async fit(data, { rows, trim, shrinkage }, { seed, clean, signal }) {
    signal?.throwIfAborted();
    const pacer = new Pacer(signal);
    const sample = takeEncoded(data, new Random(seed).sample(data.rows, rows));
    const dropped = clean ? 0 : Math.floor(trim * sample.rows);
    let blocks = firstBlocks(data);
    for (let step = 0; step < CONCENTRATION_STEPS; step++) {
      const measured = blocks.map((block) => measureBlock(block, sample));
      const kept = descendingOrder(distancesOf(measured, sample.rows)).subarray(dropped);
      blocks = blocks.map((block, at) => ({
        ...block,
        gaussian: fitGaussian(takeRows(measured[at].filled, kept), shrinkage),
      }));
      if (pacer.due) await pacer.pause();
    }
    return { blocks };
  },

  score: (state, data) => Promise.resolve(scoreRows(state, data)),

  screen({ blocks }, data) {
    const measured = blocks.map((block) => measureBlock(block, data));
    return Promise.resolve({ scores: distancesOf(measured, data.rows) });
  },
};
