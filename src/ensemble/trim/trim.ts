import type { Detector, FitRun } from "../../detector/contract.ts";
import { type OptionValue, resolveOptions } from "../../detector/options.ts";
import { countBelow, descendingOrder, sorted } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { iforest } from "../../tabular/iforest.ts";
import { knn } from "../../tabular/knn/knn.ts";
import { sparedRows } from "./rare_groups.ts";
import { LEAST_ROWS } from "../split.ts";
import { withinGroups } from "./within_groups.ts";

const ORDINARY_SHARE = 0.8;
/** With context, a deeper cut makes each group's own tails look odder than a misfiled row. */
const GROUPED_SHARE = 0.98;

/** For each row, how many others a detector finds more ordinary. */
async function ranksBy(
  detector: Detector,
  given: Record<string, OptionValue>,
  data: Encoded,
  run: FitRun,
): Promise<Float32Array> {
  const state = await detector.fit(
    data,
    resolveOptions(detector.name, detector.options, given),
    run,
  );
  const { scores } = await detector.score(state, data);
  const ascending = sorted(scores);
  return scores.map((score) => countBelow(ascending, score));
}

/**
 * The rows of a dirty table that an isolation forest and wide kNN find most ordinary, ascending.
 * A network that is fitted on every row learns the anomalies too; these two do not.
 */
export async function ordinaryRows(all: Encoded, run: FitRun): Promise<Uint32Array> {
  const grouped = all.fields.some(({ context }) => context);
  const [data, share] = grouped ? [withinGroups(all), GROUPED_SHARE] : [all, ORDINARY_SHARE];
  const isolated = await ranksBy(iforest, { trees: 100 }, data, run);
  const distant = await ranksBy(knn, {}, data, run);
  const kept = Math.max(LEAST_ROWS, Math.ceil(data.rows * share));
  const order = descendingOrder(isolated.map((rank, row) => -rank - distant[row]));
  const spared = grouped ? new Set() : sparedRows(data, order);
  return order.filter((row, place) => place < kept || spared.has(row)).sort();
}
