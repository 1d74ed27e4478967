import type { Detector } from "../../detector/contract.ts";
import { type InlierScaling, inlierScaling, rescaleInputs } from "../../detector/inlier_scaling.ts";
import { choice, integer, real, type ValuesOf } from "../../detector/options.ts";
import { rangeScaling } from "../../detector/range_scaling.ts";
import { multiply } from "../../engine/multiply.ts";
import { whiteningMatrix } from "../../stats/decompositions.ts";
import { type Matrix, rowOf, sliceRows, takeRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import type { Scaling } from "../../stats/scaling.ts";
import { descendingOrder, mean } from "../../stats/summary.ts";
import { stratifiedSample } from "../../stats/stratified_sample.ts";
import { estimateMeanDistances, type Neighbours, otherNeighbours } from "./neighbours.ts";
import { shrunkCovariance } from "./covariance.ts";

const options = {
  k: integer("neighbours; 0 means 2 of a clean reference, or 10% of a dirty file's", 0, 0, 10_000),
  rows: integer("rows kept; 0 means 8,192 of a clean reference, or 384 of a dirty file", 0, 0, 1e6),
  trim: real("the share of a dirty file's sample, the most remote, that is not kept", 0.3, 0, 0.5),
  metric: choice("how distance is measured", ["euclidean", "mahalanobis"]),
};

/** A fitted nearest-neighbour detector. It keeps training rows, as inputs. */
export interface KnnState {
  readonly k: number;
  readonly scaling: Scaling | InlierScaling;
  readonly reference: Matrix;
  readonly whitening: Matrix | null;
}

const NARROW = { rows: 8192, k: 2 };
/** In a dirty file anomalies have each other for neighbours, so a share of all rows are neighbours. */
const WIDE = { rows: 384, share: 0.1 };
/** So small a sample is stratified, from a pool of at most so many rows and inputs in all. */
const POOL = { rows: 8192, inputs: 1_000_000 };
/** A sample's remote rows are found among so many of its rows, with a still wider share of them. */
const TRIMMING = { rows: 512, share: 0.15 };
/** A sixteenth of a number's range. */
const RESOLUTION = 0.25;
/** Enough neighbours to tell which inputs set a row apart. */
const BLAME_NEIGHBOURS = 16;

/** Each input's squared distance from the middle of the row's neighbours. */
function blameOf(queries: Matrix, reference: Matrix, { k, rows }: Neighbours): Matrix {
  const { columns, values } = reference;
  const blame = zeros(queries.rows, columns);
  const count = Math.min(k, BLAME_NEIGHBOURS);
  const total = new Float64Array(columns);
  for (let row = 0; row < queries.rows; row++) {
    total.fill(0);
    for (let n = 0; n < count; n++) {
      const start = rows[row * k + n] * columns;
      for (let i = 0; i < columns; i++) total[i] += values[start + i];
    }
    const query = rowOf(queries, row);
    for (let i = 0; i < columns; i++) {
      blame.values[row * columns + i] = (query[i] - total[i] / count) ** 2;
    }
  }
  return blame;
}

function meanDistances({ k, distances }: Neighbours, rows: number): Float32Array {
  return new Float32Array(rows).map((_, row) => mean(distances.subarray(row * k, (row + 1) * k)));
}

/** `sample` without the `share` of its rows that are farthest from the rest, but at least `least`. */
async function trimmed(sample: Matrix, share: number, least: number): Promise<Matrix> {
  const dropped = Math.min(Math.floor(share * sample.rows), sample.rows - least);
  if (dropped <= 0) return sample;
  const others = sliceRows(sample, 0, TRIMMING.rows);
  const found = await otherNeighbours(others, sample, Math.ceil(TRIMMING.share * others.rows));
  return takeRows(sample, descendingOrder(meanDistances(found, sample.rows)).subarray(dropped));
}

/** Scores a row by its mean distance to its k nearest training rows, itself excepted. */
export const knn: Detector<ValuesOf<typeof options>, KnnState> = {
  name: "knn",
  about: "Distance to the nearest rows. Fast and hard to beat on rows far from the crowd.",
  options,
  learnsFrom: "all",
  voting: { resolution: RESOLUTION },

  async fit(data, { k, rows, metric, trim }, { seed, clean, signal }) {
    signal?.throwIfAborted();
    const scaling = clean ? rangeScaling(data) : inlierScaling(data);
    const size = Math.max(2, k + 1, rows || (clean ? NARROW.rows : WIDE.rows));
    const random = new Random(seed);
    const draw = (count: number): Matrix =>
      rescaleInputs(scaling, takeRows(data.inputs, random.sample(data.rows, count)));
    const drawEvenly = (count: number): Matrix => {
      const affordable = Math.min(POOL.rows, Math.floor(POOL.inputs / data.inputs.columns));
      const pool = draw(Math.max(count, affordable));
      return takeRows(pool, stratifiedSample(pool, count, random));
    };
    const reference = clean
      ? draw(size)
      : await trimmed(drawEvenly(Math.ceil(size / (1 - trim))), trim, k + 1);
    return {
      k: k || (clean ? NARROW.k : Math.ceil(WIDE.share * reference.rows)),
      scaling,
      reference,
      whitening: metric === "mahalanobis"
        ? whiteningMatrix(await shrunkCovariance(rescaleInputs(scaling, data.inputs)))
        : null,
    };
  },

  async score({ k, scaling, reference, whitening }, data) {
    const queries = rescaleInputs(scaling, data.inputs);
    const measured = async (rows: Matrix) => whitening ? await multiply(rows, whitening) : rows;
    const found = await otherNeighbours(await measured(reference), await measured(queries), k);
    return { scores: meanDistances(found, data.rows), blame: blameOf(queries, reference, found) };
  },

  keptRows: ({ scaling, reference }) => ({ scaling, reference }),

  async screen({ k, scaling, reference, whitening }, data) {
    const measured = async (rows: Matrix) => whitening ? await multiply(rows, whitening) : rows;
    const queries = await measured(rescaleInputs(scaling, data.inputs));
    return { scores: await estimateMeanDistances(await measured(reference), queries, k) };
  },
};
