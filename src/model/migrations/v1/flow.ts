import { renamed, type Stored } from "../stored.ts";

/** Migrates a `flow` member of a version 1 model. */
export function migrateFlow(member: Stored): Stored {
  const state = renamed(member.state, { yardstick: "baseline", usualShares: "meanShares" });
  return { ...member, state };
}
