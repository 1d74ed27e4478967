import { quantile } from "../../../stats/summary.ts";
import { mapStored, renamed, type Stored } from "../stored.ts";

function migrateCells(state: Stored): Stored {
  const { judges, ...rest } = renamed(state, { firstGap: "newGapSurprise" });
  const models = mapStored(judges, (model) => ({
    ...renamed(model, { asks: "predicts", evening: "transform" }),
    leaves: renamed(model.leaves, { doubt: "marginalWeight" }),
  }));
  return { ...rest, models, keys: [] };
}

/** Version 1 stored no fence, and derived this one from the ascending calibration scores. */
function fenceOf(calibration: Float64Array): number {
  const [median, high] = [0.5, 0.9].map((share) => quantile(calibration, share) || 0);
  return Math.max(2.5, high + 2 * Math.max(1, high - median));
}

/** Migrates a version 1 model's ensemble: its `cells` member and its fence. */
export function migrateEnsemble(model: Stored): Stored {
  const members = mapStored(
    model.members,
    (member) =>
      member.method === "cells"
        ? { ...member, state: migrateCells(member.state as Stored) }
        : member,
  );
  return { ...model, members, fence: fenceOf(model.calibration as Float64Array) };
}
