import { COLUMNS } from "./columns.ts";
import { prose, sheet } from "./dialog.ts";
import { pressInDialog, typed } from "./dialog_keys.ts";
import { FILES, READING } from "./files.ts";
import { helpLines } from "./help.ts";
import { quit } from "./judging.ts";
import { isCramped } from "./layout.ts";
import { inView, listBindings, SEARCH_BINDINGS } from "./list.ts";
import { METHOD } from "./method.ts";
import { RESULTS } from "./results.ts";
import { currentRow } from "./review.ts";
import { ROW } from "./row.ts";
import type { Binding, Screen } from "./screen.ts";
import { ask, cursorOf, notesOf, type Ranked, say, type ScreenName, type State } from "./state.ts";
import { TRAINING } from "./training.ts";

/** Each screen is only ever shown in a state of the kind that it takes. */
export const SCREENS: Readonly<Record<ScreenName, Screen>> = {
  files: FILES,
  reading: READING,
  columns: COLUMNS,
  method: METHOD,
  training: TRAINING,
  results: RESULTS,
  row: ROW,
};

const CANCEL: Binding = {
  keys: ["escape"],
  about: "",
  hint: "cancel",
  when: (state) => state.busy !== undefined && SCREENS[state.screen].list !== undefined,
  run: (state) => say(ask(state, { kind: "cancel" }), "Cancelled."),
};

/** The keys that work on every screen. The footer always has room for those with a hint. */
export const EVERYWHERE: readonly Binding[] = [{
  keys: ["!"],
  about: "notes on the table and the run",
  when: (state) => notesOf(state).length > 0,
  run: (state) => sheet(state, "Notes", prose(...notesOf(state))),
}, {
  keys: ["?"],
  about: "this help",
  hint: "help",
  run: (state) => sheet(state, "Keys", (width) => helpLines(bindingsOf(state).own, width)),
}, { keys: ["q"], about: "quit (^C at any time; ^Z suspends)", hint: "quit", run: quit }];

/** A screen's keys in the order of the help, and in the order in which they get a key press. */
function bindingsOf(state: State): { own: Binding[]; all: Binding[] } {
  const { bindings, list } = SCREENS[state.screen];
  const moves = list ? listBindings(list(state).height) : [];
  const searches = list ? SEARCH_BINDINGS : [];
  return {
    own: [...bindings, ...moves, ...searches, ...EVERYWHERE],
    all: [CANCEL, ...searches, ...bindings, ...moves, ...EVERYWHERE],
  };
}

/** The keys that apply now. Of two bindings for one key, the earlier hides the later. */
export function activeBindings(state: State): Binding[] {
  const applying = bindingsOf(state).all.filter(({ when }) => when?.(state) ?? true);
  return applying.filter((binding) =>
    applying.find(({ keys }) => keys.includes(binding.keys[0])) === binding
  );
}

function keptInView(state: State, name: ScreenName): State {
  const list = SCREENS[name].list?.(state);
  const cursor = list && inView(cursorOf(state, name), list.count, list.height);
  return cursor ? { ...state, cursors: { ...state.cursors, [name]: cursor } } : state;
}

/** Brings the cursors within their lists and into view, after any change. */
export function settle(changed: State): State {
  // The row screen shows the row under the cursor of the results.
  let state = changed.screen === "row" ? keptInView(changed, "results") : changed;
  if (state.screen === "row" && currentRow(state as Ranked) === undefined) {
    state = { ...state, screen: "results" };
  }
  state = keptInView(state, state.screen);
  return SCREENS[state.screen].settle?.(state) ?? state;
}

/** The state after a key, not yet settled. */
export function press(before: State, key: string): State {
  const state = { ...before, message: undefined };
  if (key === "ctrl+c") return ask(state, { kind: "quit", interrupted: true });
  if (key === "ctrl+z") return ask(state, { kind: "suspend" });
  if (isCramped(state.size)) return key === "q" ? ask(state, { kind: "quit" }) : before;
  if (state.dialog !== undefined) return pressInDialog(state, state.dialog, key);
  const binding = activeBindings(state).find(({ keys }) => keys.includes(key));
  return binding === undefined ? before : binding.run(state, key);
}

/** The state after a paste. Only a prompt takes one: elsewhere its letters would give verdicts. */
export function paste(state: State, text: string): State {
  if (state.dialog?.kind !== "prompt") return state;
  return typed(state, state.dialog, text.replace(/[\r\n]+/g, " ").trim());
}
