import type { Detector } from "../../detector/contract.ts";
import { choice, integer, type ValuesOf } from "../../detector/options.ts";
import { rangeScaling } from "../../detector/range_scaling.ts";
import { multiply } from "../../engine/multiply.ts";
import { whiteningMatrix } from "../../stats/decompositions.ts";
import { type Matrix, rowOf, takeRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import { mean } from "../../stats/summary.ts";
import { type Neighbours, otherNeighbours } from "./neighbours.ts";
import { shrunkCovariance } from "./covariance.ts";

const options = {
  k: integer("neighbours; 0 means 2 of a clean reference, or 15% of a dirty file's", 0, 0, 10_000),
  rows: integer("rows kept; 0 means 8,192 of a clean reference, or 384 of a dirty file", 0, 0, 1e6),
  metric: choice("how distance is measured", ["euclidean", "mahalanobis"]),
};

/** A fitted nearest-neighbour detector. It keeps training rows, as inputs. */
export interface KnnState {
  readonly k: number;
  readonly scaling: Scaling;
  readonly reference: Matrix;
  readonly whitening: Matrix | null;
}

const NARROW = { rows: 8192, k: 2 };
/** In a dirty file anomalies have each other for neighbours, so the neighbourhood must be wider. */
const WIDE = { rows: 384, share: 0.15 };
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

/** Scores a row by its mean distance to its k nearest training rows, itself excepted. */
export const knn: Detector<ValuesOf<typeof options>, KnnState> = {
  name: "knn",
  about: "Distance to the nearest rows. Fast and hard to beat on rows far from the crowd.",
  options,
  learnsFrom: "all",

  async fit(data, { k, rows, metric }, { seed, clean, signal }) {
    signal?.throwIfAborted();
    const scaling = rangeScaling(data);
    const size = Math.max(2, k + 1, rows || (clean ? NARROW.rows : WIDE.rows));
    const kept = new Random(seed).sample(data.rows, size);
    const reference = rescale(scaling, takeRows(data.inputs, kept));
    return {
      k: k || (clean ? NARROW.k : Math.ceil(WIDE.share * reference.rows)),
      scaling,
      reference,
      whitening: metric === "mahalanobis"
        ? whiteningMatrix(await shrunkCovariance(rescale(scaling, data.inputs)))
        : null,
    };
  },

  async score({ k, scaling, reference, whitening }, data) {
    const queries = rescale(scaling, data.inputs);
    const measured = async (rows: Matrix) => whitening ? await multiply(rows, whitening) : rows;
    const found = await otherNeighbours(await measured(reference), await measured(queries), k);
    const distances = { rows: data.rows, columns: found.k, values: found.distances };
    const scores = new Float32Array(data.rows).map((_, row) => mean(rowOf(distances, row)));
    return { scores, blame: blameOf(queries, reference, found) };
  },
};
