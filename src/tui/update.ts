/**
 * How input turns one state into the next.
 *
 * @module
 */
import { inView } from "./core/cursor.ts";
import { pressInDialog, typed } from "./core/dialog/keys.ts";
import { page, prose } from "./core/dialog/open.ts";
import { helpLines } from "./core/help.ts";
import { actionOf } from "./core/keymap.ts";
import { isTooSmall } from "./core/layout.ts";
import { listBindings, SEARCH_BINDINGS } from "./core/list.ts";
import type { Binding } from "./core/screen.ts";
import {
  ask,
  cursorOf,
  notesOf,
  type Ranked,
  say,
  type ScreenName,
  show,
  type State,
} from "./core/state.ts";
import { quit } from "./decisions/file.ts";
import { currentRow } from "./results/results.ts";
import { SCREENS } from "./screens/screens.ts";
import { curveLines } from "./screens/training/curves.ts";

const CANCEL: Binding = {
  action: "back",
  hint: "cancel",
  when: (state) => state.busy !== undefined && SCREENS[state.screen].list !== undefined,
  run: (state) => say(ask(state, { kind: "cancel" }), "Cancelled."),
};

/** The keys that look back at the runs so far. */
const RUNS: readonly Binding[] = [{
  action: "compare",
  about: "compare the last two methods",
  hint: "compare",
  when: ({ screen, results }) => screen !== "compare" && results?.comparison !== undefined,
  run: (state) => show(state, "compare"),
}, {
  action: "curves",
  about: "loss curves",
  hint: "losses",
  when: ({ results }) => !!results?.curves?.size,
  run: (state) => page(state, "Loss curves", (width) => curveLines(state.results!.curves!, width)),
}];

/** The keys that work on every screen. The footer always has room for those with a hint. */
export const EVERYWHERE: readonly Binding[] = [{
  action: "notes",
  about: "notes on the table and run",
  when: (state) => notesOf(state).length > 0,
  run: (state) => page(state, "Notes", prose(...notesOf(state))),
}, {
  action: "help",
  about: "this help",
  hint: "help",
  run: (state) => page(state, "Keys", (width) => helpLines(bindingsOf(state).own, width)),
}, { action: "quit", about: "quit (^C; ^Z suspends)", hint: "quit", run: quit }];

/** A screen's keys in the order of the help, and in the order in which they get a key press. */
function bindingsOf(state: State): { own: Binding[]; all: Binding[] } {
  const { bindings, list } = SCREENS[state.screen];
  const moves = list ? listBindings(list(state).height) : [];
  const searches = list ? SEARCH_BINDINGS : [];
  const runs = list && state.screen !== "files" ? RUNS.filter(({ when }) => when!(state)) : [];
  return {
    own: [...bindings, ...runs, ...moves, ...searches, ...EVERYWHERE],
    all: [CANCEL, ...searches, ...bindings, ...runs, ...moves, ...EVERYWHERE],
  };
}

/** The keys that apply now. Of two bindings for one action, the earlier hides the later. */
export function activeBindings(state: State): Binding[] {
  const applying = bindingsOf(state).all.filter(({ when }) => when?.(state) ?? true);
  return applying.filter((binding) =>
    applying.find(({ action }) => action === binding.action) === binding
  );
}

function keptInView(state: State, name: ScreenName): State {
  const list = SCREENS[name].list?.(state);
  const cursor = list && inView(cursorOf(state, name), list.count, list.height);
  return cursor ? { ...state, cursors: { ...state.cursors, [name]: cursor } } : state;
}

/** Brings the cursors within their lists and into view, after any change. */
export function settle(changed: State): State {
  // The row screen shows the row under the cursor of the list of rows.
  let state = changed.screen === "row" ? keptInView(changed, "rows") : changed;
  if (state.screen === "row" && currentRow(state as Ranked) === undefined) {
    state = { ...state, screen: "rows" };
  }
  state = keptInView(state, state.screen);
  return SCREENS[state.screen].settle?.(state) ?? state;
}

/** The state after a key, not yet settled. */
export function press(before: State, key: string): State {
  const state = { ...before, message: undefined, learnt: undefined };
  if (key === "ctrl+c") return ask(state, { kind: "quit", interrupted: true });
  if (key === "ctrl+z") return ask(state, { kind: "suspend" });
  if (isTooSmall(state.size)) return key === "q" ? ask(state, { kind: "quit" }) : before;
  if (state.dialog !== undefined) return pressInDialog(state, state.dialog, key);
  const binding = activeBindings(state).find(({ action }) => action === actionOf(key));
  return binding === undefined ? before : binding.run(state, key);
}

/** The state after a paste. Only a prompt takes one: elsewhere its letters would give verdicts. */
export function paste(state: State, text: string): State {
  if (state.dialog?.kind !== "prompt") return state;
  return typed(state, state.dialog, text.replace(/[\r\n]+/g, " ").trim());
}
