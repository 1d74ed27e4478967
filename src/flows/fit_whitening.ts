import { multiply } from "../engine/multiply.ts";
import { fillNormal } from "../engine/random.ts";
import type { Weights } from "../engine/weights.ts";
import { orthonormalColumns, symmetricEigen } from "../stats/decompositions.ts";
import { columnOf, type Matrix, takeRows, zeros } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { rescale } from "../stats/scaling.ts";
import { deviation, mean, sum } from "../stats/summary.ts";

/** A wider table is whitened along this many principal axes, and scaled alike along the rest. */
const MAX_AXES = 96;
/** The most cells that the covariance is estimated from. */
const MAX_CELLS = 2 ** 21;
/** Rounds of subspace iteration. The axes need only be near the leading ones. */
const ROUNDS = 2;
/** Times columns over rows, this is added to every variance: few rows understate the small ones. */
const RIDGE = 1;

/** The arrays of the whitening layer, for rows that will have `noise` added to each column. */
export async function fitWhitening(
  all: Matrix,
  noise: Float32Array,
  random: Random,
): Promise<Weights> {
  const width = all.columns;
  const rows = takeRows(all, random.sample(all.rows, Math.ceil(MAX_CELLS / width)));
  const centres = noise.map((_, column) => mean(columnOf(rows, column)));
  const units = noise.map((sd, column) => Math.hypot(sd, deviation(columnOf(rows, column))));
  const standard = rescale({ centres, units }, rows);

  /** The correlation matrix of the noisy rows times `axes`, without ever forming it. */
  const correlate = async (axes: Matrix): Promise<Matrix> => {
    const product = await multiply(standard, await multiply(standard, axes), { transposeA: true });
    const values = product.values.map((total, at) => {
      const column = Math.floor(at / axes.columns);
      return total / rows.rows + axes.values[at] * (noise[column] / units[column]) ** 2;
    });
    return { ...product, values };
  };
  const { axes, variances } = await principalAxes(width, correlate, random);

  const ridge = RIDGE * width / rows.rows;
  const spread = (variance: number): number => Math.sqrt(Math.max(0, variance) + ridge);
  const others = width - axes.columns;
  const rest = others > 0 ? spread((width - sum(variances)) / others) : 1;
  const gain = Float32Array.from(variances, (variance) => rest / spread(variance));
  return {
    "whitening/centre": { shape: [width], values: centres },
    "whitening/scale": { shape: [width], values: units.map((unit) => 1 / (unit * rest)) },
    "whitening/axes": { shape: [width, axes.columns], values: axes.values },
    "whitening/gain": { shape: [axes.columns], values: gain },
  };
}

/** The leading eigenvectors, as columns, of the symmetric matrix that `times` multiplies by. */
async function principalAxes(
  width: number,
  times: (axes: Matrix) => Promise<Matrix>,
  random: Random,
): Promise<{ axes: Matrix; variances: number[] }> {
  let basis = zeros(width, Math.min(width, MAX_AXES));
  if (width > MAX_AXES) {
    fillNormal(basis.values, random);
    for (let round = 0; round < ROUNDS; round++) {
      basis = orthonormalColumns(await times(basis));
    }
  } else for (let axis = 0; axis < width; axis++) basis.values[axis * (width + 1)] = 1;
  const projected = await multiply(basis, await times(basis), { transposeA: true });
  const { values, vectors } = symmetricEigen(projected);
  return { axes: await multiply(basis, vectors), variances: values };
}
