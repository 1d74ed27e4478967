import type { Controls } from "../../core/screen.ts";
import { ask, say, show, type State } from "../../core/state.ts";

/** A state in which a run is under way. */
export type Running = State & Required<Pick<State, "training">>;

/** The keys that work during a run. */
export const TRAINING: Controls<Running> = {
  bindings: [{
    action: "back",
    about: "cancel, and go back",
    hint: "cancel",
    run: (state) => {
      const hasNoWayBack = state.choices.model !== undefined && state.results === undefined;
      if (hasNoWayBack) return ask(state, { kind: "quit" });
      return say(ask(show(state, state.training.origin), { kind: "cancel" }), "Cancelled.");
    },
  }],
};
