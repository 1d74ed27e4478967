import type { Detector } from "../../detector/contract.ts";
import { choice, integer, real, type ValuesOf } from "../../detector/options.ts";
import { rangeScaling } from "../../detector/range_scaling.ts";
import { multiply } from "../../engine/multiply.ts";
import { whiteningMatrix } from "../../stats/decompositions.ts";
import { columnsOf, type Matrix, rowOf, takeRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import { clamp, deviation, mean } from "../../stats/summary.ts";
import { nearestNeighbours, type Neighbours, otherNeighbours } from "../knn/neighbours.ts";
import { shrunkCovariance } from "../knn/covariance.ts";
import { drawRows, splitByLabel } from "./examples.ts";

const options = {
  k: integer("normal neighbours, of which a small table gets fewer", 16, 1, 10_000),
  rows: integer("unlabelled rows kept to stand for the normal ones", 1024, 2, 1e6),
  pull: real("the weight λ of the distance to the labelled anomalies", 1, 0, 10),
  relevance: real("the share of column weight that goes by the labels", 0.5, 0, 0.99),
  contrast: choice("how the two distances are compared", ["ratio", "difference"]),
  metric: choice("how distance is measured", ["euclidean", "mahalanobis"]),
};

/** A fitted few-shot neighbour detector. It keeps training rows, as inputs. */
export interface FewshotState extends Pick<ValuesOf<typeof options>, "k" | "pull" | "contrast"> {
  readonly scaling: Scaling;
  readonly whitening: Matrix | null;
  /** The rows marked normal, and a sample of the unlabelled ones. */
  readonly normals: Matrix;
  readonly anomalies: Matrix;
}

const ANOMALY_NEIGHBOURS = 2;
/** Keeps the ratio finite for a row that has exact copies. */
const LEAST_DISTANCE = 0.1;

/** Added to the variances that a gap between means is measured by: a single row has none. */
const VARIANCE_FLOOR = 0.01;

/**
 * Each column's weight in a squared distance, 1 on average. A `share` of it goes by the column's
 * Fisher score. The rest is even, since a few labels can make any column look relevant.
 */
function columnWeights(anomalies: Matrix, normals: Matrix, share: number): number[] {
  const others = columnsOf(normals);
  const scores = columnsOf(anomalies).map((own, at) =>
    (mean(own) - mean(others[at])) ** 2 /
    (deviation(own) ** 2 + deviation(others[at]) ** 2 + VARIANCE_FLOOR)
  );
  const typical = mean(scores);
  return scores.map((score) => typical > 0 ? 1 - share + share * score / typical : 1);
}

function meanDistance({ k, distances }: Neighbours, row: number): number {
  return mean(distances.subarray(row * k, (row + 1) * k));
}

/** An input is to blame if it is far from the mean, 0, and most if the nearest anomalies share it. */
function blameOf(
  query: Float32Array,
  anomalies: Matrix,
  { k, rows }: Neighbours,
  row: number,
): Float32Array {
  const gaps = query.slice();
  for (const neighbour of rows.subarray(row * k, (row + 1) * k)) {
    const start = neighbour * anomalies.columns;
    for (let i = 0; i < gaps.length; i++) gaps[i] -= anomalies.values[start + i] / k;
  }
  return gaps.map((gap, i) => Math.max(0, query[i] ** 2 - gap ** 2 / 2));
}

/**
 * The few-shot score of CSO ("Iterative Deployment Exposure for Unsupervised Out-of-Distribution
 * Detection"): σ_in − λ·σ_out, the mean distance to the nearest normal rows less that to the two
 * nearest labelled anomalies. By default the distances' logarithms are compared, so that dense and
 * sparse parts of the table get scores on one scale, and columns that set the anomalies apart count
 * for more.
 */
export const fewshot: Detector<ValuesOf<typeof options>, FewshotState> = {
  name: "fewshot",
  about: "Near the labelled anomalies and far from other rows. Needs labels; fits at once.",
  options,
  learnsFrom: "labelled",

  async fit(data, { k, rows, pull, relevance, contrast, metric }, { seed, labels, signal }) {
    signal?.throwIfAborted();
    const { anomalies, normals, pool } = splitByLabel("fewshot", data.rows, labels);
    const random = new Random(seed);
    const kept = [...drawRows(normals, rows, random), ...drawRows(pool, rows, random)];
    // A lone normal row is kept twice, since a row is never its own neighbour.
    const usual = takeRows(data.inputs, kept.length > 1 ? kept : [...kept, ...kept]);
    const known = takeRows(data.inputs, drawRows(anomalies, rows, random));
    const even = rangeScaling(data);
    const weights = columnWeights(rescale(even, known), rescale(even, usual), relevance);
    const scaling = { ...even, units: even.units.map((unit, at) => unit / Math.sqrt(weights[at])) };
    return {
      k: clamp(Math.floor(kept.length / 4), 1, k),
      pull,
      contrast,
      scaling,
      whitening: metric === "mahalanobis"
        ? whiteningMatrix(await shrunkCovariance(rescale(scaling, data.inputs)))
        : null,
      normals: rescale(scaling, usual),
      anomalies: rescale(scaling, known),
    };
  },

  async score({ k, pull, contrast, scaling, whitening, normals, anomalies }, data) {
    const rows = rescale(scaling, data.inputs);
    const measured = async (rows: Matrix) => whitening ? await multiply(rows, whitening) : rows;
    const queries = await measured(rows);
    const inside = await otherNeighbours(await measured(normals), queries, k);
    const outside = await nearestNeighbours(await measured(anomalies), queries, ANOMALY_NEIGHBOURS);
    const size = (distance: number): number =>
      contrast === "ratio" ? Math.log(distance + LEAST_DISTANCE) : distance;

    const scores = new Float32Array(data.rows);
    const blame = zeros(data.rows, rows.columns);
    for (let row = 0; row < data.rows; row++) {
      scores[row] = size(meanDistance(inside, row)) - pull * size(meanDistance(outside, row));
      rowOf(blame, row).set(blameOf(rowOf(rows, row), anomalies, outside, row));
    }
    return { scores, blame };
  },
};
