import { mapStored, renamed, type Stored } from "../stored.ts";

function migrateCells(state: Stored): Stored {
  const { judges, ...rest } = renamed(state, { firstGap: "newGapSurprise" });
  const models = mapStored(judges, (model) => ({
    ...renamed(model, { asks: "predicts", evening: "transform" }),
    leaves: renamed(model.leaves, { doubt: "marginalWeight" }),
  }));
  return { ...rest, models };
}

/** Migrates a version 1 model's ensemble: its `cells` member. */
export function migrateEnsemble(model: Stored): Stored {
  const members = mapStored(
    model.members,
    (member) =>
      member.method === "cells"
        ? { ...member, state: migrateCells(member.state as Stored) }
        : member,
  );
  return { ...model, members };
}
