/**
 * Moving and searching, which work alike in every list.
 *
 * @module
 */
import { findIndex } from "../../stats/loops.ts";
import type { Work } from "../../work.ts";
import { moved } from "./cursor.ts";
import { prompt } from "./dialog/open.ts";
import type { Binding, List } from "./screen.ts";
import { ask, cursorOf, moveTo, type State } from "./state.ts";

/** The items that a search reads one by one, before it asks the list for its candidates. */
const NEAR_ITEMS = 2000;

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
    { action: "line", about: "up, down (k j, the wheel)", run },
    { action: "page", about: "a page (half: ^U ^D)", run },
    { action: "ends", about: "first, last (Home, End)", run },
    { action: "search", about: "search (n N: next, before)", hint: "search", run: search },
  ];
}

/** The keys that apply while there is a search. */
export const SEARCH_BINDINGS: readonly Binding[] = [{
  action: "nextMatch",
  hint: "next",
  when: ({ search }) => search !== "",
  run: (state, key) => {
    const step = key === "n" ? 1 : -1;
    return ask(state, { kind: "find", from: cursorOf(state).at + step, step });
  },
}, {
  action: "back",
  hint: "end search",
  when: ({ search }) => search !== "",
  run: (state) => ({ ...state, search: "" }),
}];

/** Whether `text` holds a search, whatever its case. */
export function matches(text: string, search: string): boolean {
  return search !== "" && text.toLowerCase().includes(search);
}

/** Looks through a list once, round its end if need be. Gives the first item that matches. */
export function* find(
  { count, texts, candidates }: List,
  search: string,
  from: number,
  step: number,
): Work<number | undefined> {
  if (count === 0) return undefined;
  const itemAt = (steps: number): number => (from + step * steps + count) % count;
  const holds = (at: number): boolean => texts(at).some((text) => matches(text, search));
  const near = candidates === undefined ? count : Math.min(count, NEAR_ITEMS);
  let steps = yield* findIndex(near, texts(0).length, (steps) => holds(itemAt(steps)));
  if (steps < 0 && near < count) {
    const mayMatch = yield* candidates!(search);
    const isMatch = (at: number): boolean => mayMatch(at) && holds(at);
    steps = yield* findIndex(count, 1, (steps) => isMatch(itemAt(steps)));
  }
  return steps < 0 ? undefined : itemAt(steps);
}
