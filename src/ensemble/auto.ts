/**
 * The members of `auto`, with the weight of each one's vote. They depend on the setting alone,
 * never on the table. `cells` weighs little because its votes on a wrong cell are very large.
 *
 * @module
 */

/** Methods, by the weight of their votes. */
export type MethodWeights = Readonly<Record<string, number>>;

/** For a table that is ranked against itself. */
export const DIRTY: MethodWeights = { cells: 0.15, knn: 2, mcd: 0.75, hbos: 0.5 };

/** Members that join {@link DIRTY} only when one of their options is set. */
export const DIRTY_ON_REQUEST: MethodWeights = { noise: 0.5, drl: 0.5, flow: 0.5 };

/** For a clean reference. */
export const CLEAN: MethodWeights = { cells: 0.25, knn: 4, spacing: 1.25, noise: 0.5, drl: 0.5 };

/** Once a row is labelled as an anomaly. `cells` is reweighted from the labels: see reweight.ts. */
export const LABELLED: MethodWeights = { profit: 1, fewshot: 0.5, extratrees: 0.25, cells: 1 };
