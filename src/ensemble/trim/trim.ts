import type { FitRun } from "../../detector/contract.ts";
import { ORDINARY_SHARE, ordinaryFirst } from "../../detector/ordinary_first.ts";
import { sparedRows } from "../../detector/rare_groups.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { iforest } from "../../tabular/iforest.ts";
import { knn } from "../../tabular/knn/knn.ts";
import { LEAST_ROWS } from "../split.ts";
import { withinGroups } from "./within_groups.ts";

/** With context, a deeper cut makes each group's own tails look odder than a misfiled row. */
const GROUPED_SHARE = 0.98;
/** Enough trees for a rough order. */
const TREES = 100;

/**
 * The rows of a dirty table that an isolation forest and wide kNN find most ordinary, ascending.
 * A network that is fitted on every row learns the anomalies too; these two do not.
 */
export async function ordinaryRows(all: Encoded, run: FitRun): Promise<Uint32Array> {
  const grouped = all.fields.some(({ context }) => context);
  const [data, share] = grouped ? [withinGroups(all), GROUPED_SHARE] : [all, ORDINARY_SHARE];
  const kept = Math.max(LEAST_ROWS, Math.ceil(data.rows * share));
  const order = await ordinaryFirst(data, [[iforest, { trees: TREES }], [knn]], run);
  const spared = grouped ? new Set() : sparedRows(data, order);
  return order.filter((row, place) => place < kept || spared.has(row)).sort();
}
