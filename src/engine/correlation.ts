import { type Matrix, zeros } from "../stats/matrix.ts";
import { fitScaling, rescale } from "../stats/scaling.ts";
import { multiply } from "./multiply.ts";

/** The size of Pearson's correlation between each two columns. A constant column has 0 with all. */
export async function absoluteCorrelations(table: Matrix): Promise<Matrix> {
  if (table.columns === 0) return zeros(0, 0);
  const standard = rescale(fitScaling(table), table);
  const products = await multiply(standard, standard, { transposeA: true });
  return { ...products, values: products.values.map((product) => Math.abs(product / table.rows)) };
}
