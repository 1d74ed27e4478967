import { type Line, paragraph } from "../../draw/line.ts";
import type { State } from "../state.ts";
import type { Item, Prompt } from "./types.ts";

/** A choice in a menu that was opened in a state of the kind `S`. */
export type MenuItem<S extends State> = Item<State, S>;

type PromptOptions<S> = Omit<Prompt<State, S>, "kind" | "before" | "after"> & { text?: string };

/** Opens a prompt, that offers `text`. */
export function prompt<S extends State>(state: S, { text = "", ...rest }: PromptOptions<S>): S {
  return { ...state, dialog: { kind: "prompt", before: text, after: "", offered: true, ...rest } };
}

/** Opens a menu, on the first item that is chosen. */
export function menu<S extends State>(state: S, title: string, items: readonly MenuItem<S>[]): S {
  const cursor = { at: Math.max(0, items.findIndex(({ chosen }) => chosen)), top: 0 };
  return { ...state, dialog: { kind: "menu", title, items, cursor } };
}

/** Opens a page. Whatever dialog is open now comes back once the page has been read. */
export function page<S extends State>(
  state: S,
  title: string,
  lines: (width: number) => readonly Line[],
): S {
  const close = (now: State): State => ({ ...now, dialog: state.dialog });
  return { ...state, dialog: { kind: "page", title, top: 0, lines, close } };
}

/** The lines of a page that holds some paragraphs. */
export function prose(...texts: readonly string[]): (width: number) => Line[] {
  return (width) => texts.flatMap((text, i) => [...i > 0 ? [[]] : [], ...paragraph(text, width)]);
}
