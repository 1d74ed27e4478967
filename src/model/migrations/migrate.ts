/**
 * Brings the data of an older model file up to today's format, so that no other code needs to know
 * an old name. A migrated model gives the scores and flags that it gave in its own release.
 *
 * @module
 */
import { OddrowError } from "../../errors.ts";
import { mapStored, type Stored } from "./stored.ts";
import { migrateColumns } from "./v1/columns.ts";
import { migrateEnsemble } from "./v1/ensemble.ts";
import { migrateMember } from "./v1/members.ts";
import { addRules } from "./v1/rules.ts";
import { addConfidences } from "./v2/judge.ts";

function fromVersion1(model: Stored): Stored {
  const members = mapStored(model.members, migrateMember);
  return addRules(migrateEnsemble({ ...migrateColumns(model), members }));
}

/** The step from each version to the next, starting at version 1. */
const STEPS: readonly ((model: Stored) => Stored)[] = [fromVersion1, addConfidences];

/** The data of a model file of any `version`, as the newest version holds it. */
export function migrate({ version, data }: { version: number; data: unknown }): unknown {
  try {
    return STEPS.slice(version - 1).reduce((model, step) => step(model), data as Stored);
  } catch (cause) {
    throw new OddrowError(`It holds no model of format ${version}. Fit the model again.`, {
      cause,
    });
  }
}
