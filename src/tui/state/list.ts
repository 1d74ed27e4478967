/**
 * Moving and searching, which work alike in every list.
 *
 * @module
 */
import { clamp } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import { findIndex } from "../../stats/loops.ts";
import { prompt } from "./dialog.ts";
import type { Binding, List } from "./screen.ts";
import { ask, type Cursor, cursorOf, moveTo, type State } from "./state.ts";

/** The items that stay in view beyond the cursor. */
const LOOK_AHEAD = 2;

/** `cursor`, within a list and in view. */
export function inView({ at, top }: Cursor, count: number, height: number): Cursor {
  const place = clamp(at, 0, Math.max(0, count - 1));
  const margin = Math.min(LOOK_AHEAD, Math.floor((height - 1) / 2));
  const near = clamp(top, place + margin - height + 1, place - margin);
  return { at: place, top: clamp(near, 0, Math.max(0, count - height)) };
}

/** The indices of the items that are in view. */
export function visible({ top }: Cursor, count: number, height: number): number[] {
  return Array.from({ length: clamp(count - top, 0, height) }, (_, line) => top + line);
}

const LINES = new Map([["down", 1], ["j", 1], ["up", -1], ["k", -1]]);
const PAGES = new Map([
  ["pagedown", 1],
  ["ctrl+f", 1],
  ["ctrl+d", 0.5],
  ["pageup", -1],
  ["ctrl+b", -1],
  ["ctrl+u", -0.5],
]);
const ENDS = new Map([["g", -Infinity], ["home", -Infinity], ["G", Infinity], ["end", Infinity]]);

/** Where a key takes the cursor, which may be beyond the list. Other keys leave it where it is. */
export function moved({ at, top }: Cursor, key: string, height: number): Cursor {
  const scroll = Math.ceil((PAGES.get(key) ?? 0) * height);
  return { at: ENDS.get(key) ?? at + scroll + (LINES.get(key) ?? 0), top: top + scroll };
}

function search(state: State): State {
  const origin = cursorOf(state).at;
  const back = (now: State): State =>
    ask(moveTo({ ...now, search: "" }, origin), { kind: "cancel" });
  return prompt(state, {
    label: "/",
    change: (now, text) =>
      text === "" ? back(now) : ask(
        { ...moveTo(now, origin), search: text.toLowerCase() },
        { kind: "find", from: origin, step: 1 },
      ),
    submit: (now, text) =>
      text === "" ? now : ask(now, { kind: "find", from: cursorOf(now).at, step: 1 }),
    cancel: back,
  });
}

/** The keys of a screen whose list has `height` items in view. */
export function listBindings(height: number): Binding[] {
  const run = (state: State, key: string): State => (
    { ...state, cursors: { ...state.cursors, [state.screen]: moved(cursorOf(state), key, height) } }
  );
  return [
    { keys: [...LINES.keys()], label: "↑ ↓ k j", about: "up, down", run },
    { keys: [...PAGES.keys()], label: "PgUp PgDn", about: "a page (^B ^F; half: ^U ^D)", run },
    { keys: [...ENDS.keys()], label: "g G", about: "first, last (Home, End)", run },
    { keys: ["/"], about: "search", hint: "search", run: search },
  ];
}

/** The keys that apply while there is a search. */
export const SEARCH_BINDINGS: readonly Binding[] = [{
  keys: ["n", "N"],
  about: "next match, previous match",
  hint: "next",
  when: ({ search }) => search !== "",
  run: (state, key) => {
    const step = key === "n" ? 1 : -1;
    return ask(state, { kind: "find", from: cursorOf(state).at + step, step });
  },
}, {
  keys: ["escape"],
  about: "end the search",
  hint: "end search",
  when: ({ search }) => search !== "",
  run: (state) => ({ ...state, search: "" }),
}];

/** Whether `text` holds a search, whatever its case. */
export function matches(text: string, search: string): boolean {
  return search !== "" && text.toLowerCase().includes(search);
}

/** Looks through a list once, round its end if need be. Gives the item and which of its texts. */
export function* find(
  { count, texts }: List,
  search: string,
  from: number,
  step: number,
): Work<{ at: number; text: number } | undefined> {
  if (count === 0) return undefined;
  const itemAt = (steps: number): number => (from + step * steps + count) % count;
  const textIn = (at: number): number => texts(at).findIndex((text) => matches(text, search));
  const steps = yield* findIndex(count, texts(0).length, (steps) => textIn(itemAt(steps)) >= 0);
  return steps < 0 ? undefined : { at: itemAt(steps), text: textIn(itemAt(steps)) };
}
