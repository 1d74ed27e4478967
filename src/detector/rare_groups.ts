/**
 * Trimming drops whole minorities: all the orders of one expensive product, or all with a discount. A
 * model that never saw them would then call each an anomaly, so some of each are spared.
 *
 * @module
 */
import { columnOf } from "../stats/matrix.ts";
import { sum } from "../stats/summary.ts";
import type { Encoded } from "../encode/encoded.ts";

/** A group with this many rows, and this share of them, is a part of the table and no accident. */
const ESTABLISHED = { rows: 10, share: 0.005 };
/** A number is sparse if no more than this share of the rows differ from its median. */
const SPARSE = 0.2;
/** The most rows, as a share, that sparse numbers spare together, or many would undo the trimming. */
const SPARSE_BUDGET = 0.15;

/** The rows of each level of a category, or those in which a number is missing. */
function levelGroups(values: Float32Array, levels: number, order: Uint32Array): number[][] {
  const among = order.filter((row) =>
    levels > 0 ? values[row] < levels : Number.isNaN(values[row])
  );
  return [...Map.groupBy(among, (row) => values[row]).values()];
}

/** The rows in which a sparse number is not at its median, which the encoder has made 0. */
function sparseGroups(values: Float32Array, levels: number, order: Uint32Array): number[][] {
  const differing = order.filter((row) => values[row] !== 0);
  if (levels > 0 || differing.length > SPARSE * order.length) return [];
  return [[...differing].filter((row) => !Number.isNaN(values[row]))];
}

/** The established minorities, each as rows in the given `order`. Common levels are among them. */
export function rareGroups(
  { rows, fields, cells }: Encoded,
  order: Uint32Array,
): { byLevel: number[][]; sparse: number[][] } {
  const least = Math.max(ESTABLISHED.rows, ESTABLISHED.share * rows);
  const [byLevel, sparse] = [levelGroups, sparseGroups].map((groupsOf) =>
    fields.flatMap(({ levels }, field) => groupsOf(columnOf(cells, field), levels, order))
      .filter((group) => group.length >= least)
  );
  return { byLevel, sparse };
}

/** The more ordinary half of each established minority. `order` has the most ordinary rows first. */
export function sparedRows(data: Encoded, order: Uint32Array): Set<number> {
  const { byLevel, sparse } = rareGroups(data, order);
  const share = Math.min(0.5, SPARSE_BUDGET * data.rows / sum(sparse.map((group) => group.length)));
  return new Set([
    ...byLevel.flatMap((group) => group.slice(0, group.length / 2)),
    ...sparse.flatMap((group) => group.slice(0, group.length * share)),
  ]);
}
