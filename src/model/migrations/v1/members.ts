import { renamed, type Stored } from "../stored.ts";

/** A state whose `combined` test, if it has one, has today's names. */
function withCombinedTest(state: Stored): Stored {
  if (!state.combined) return state;
  const names = { typical: "meanLogDensity", pulls: "gradientNorms" };
  return { ...state, combined: renamed(state.combined, names) };
}

/** By method, what turns a version 1 state into today's. Other methods' states are unchanged. */
const MIGRATIONS: Readonly<Record<string, (state: Stored) => Stored>> = {
  extratrees: (state) => renamed(state, { voters: "estimators" }),
  flow: withCombinedTest,
  miaead: (state) => renamed(state, { balance: "inputWeights" }),
  mivae: (state) => ({
    ...renamed(state, { balance: "inputWeights" }),
    test: state.test && withCombinedTest(state.test as Stored),
  }),
  profit: (state) => renamed(state, { basis: "scaler" }),
};

/** Migrates one member of a version 1 model. */
export function migrateMember(member: Stored): Stored {
  const migrate = MIGRATIONS[member.method as string];
  return migrate ? { ...member, state: migrate(member.state as Stored) } : member;
}
