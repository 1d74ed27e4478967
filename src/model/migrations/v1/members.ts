import { renamed, type Stored } from "../stored.ts";
import { migrateFlow } from "./flow.ts";

/** A state whose `combined` test, if it has one, has today's names. */
function withCombinedTest(state: Stored): Stored {
  if (!state.combined) return state;
  const names = { typical: "meanLogDensity", pulls: "gradientNorms" };
  return { ...state, combined: renamed(state.combined, names) };
}

/** A version 1 child was not split into parts, so all its weights make one. */
function asOnePart(children: Stored): Stored {
  return Object.fromEntries(
    Object.entries(children).map(([name, value]) => [`whole/${name}`, value]),
  );
}

/** A member's migration that changes only its state. */
function ofState(change: (state: Stored) => Stored): (member: Stored) => Stored {
  return (member) => ({ ...member, state: change(member.state as Stored) });
}

/** By method, what turns a version 1 member into today's. Other methods' members are unchanged. */
const MIGRATIONS: Readonly<Record<string, (member: Stored) => Stored>> = {
  extratrees: ofState((state) => renamed(state, { voters: "estimators" })),
  flow: (member) => ofState(withCombinedTest)(migrateFlow(member)),
  miaead: ofState((state) => renamed(state, { balance: "inputWeights" })),
  mivae: ofState((state) => ({
    ...renamed(state, { balance: "inputWeights" }),
    test: state.test && withCombinedTest(state.test as Stored),
  })),
  profit: ofState((state) => ({
    ...renamed(state, { basis: "scaler" }),
    children: asOnePart(state.children as Stored),
  })),
};

/** Migrates one member of a version 1 model. */
export function migrateMember(member: Stored): Stored {
  return MIGRATIONS[member.method as string]?.(member) ?? member;
}
