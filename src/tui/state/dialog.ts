/**
 * What opens over a screen and takes its keys: a line to type, a menu, or a page to read.
 *
 * @module
 */
import { type Line, paragraph } from "../draw/line.ts";
import type { Cursor, State } from "./state.ts";

/** A line to type. Its functions get the state with the prompt closed, but for `change`. */
export interface Prompt<S extends State = State> {
  readonly kind: "prompt";
  readonly label: string;
  /** What is wanted, and why. */
  readonly about?: string;
  /** The text on either side of the caret. */
  readonly before: string;
  readonly after: string;
  /** Whether the text is only an offer, which typing replaces. */
  readonly offered?: boolean;
  /** Why the text was not taken. */
  readonly error?: string;
  change?(state: S, text: string): State;
  /** Gives the next state, or says what is wrong with the text. */
  submit(state: S, text: string): State | string;
  cancel?(state: S): State;
}

/** One choice in a menu. */
export interface Item<S extends State = State> {
  readonly label: string;
  readonly detail?: string;
  /** Whether it is the choice that holds now. */
  readonly chosen?: boolean;
  pick(state: S): State;
}

/** A few things to choose from. */
export interface Menu {
  readonly kind: "menu";
  readonly title: string;
  readonly items: readonly Item[];
  readonly cursor: Cursor;
}

/** Something to read. */
export interface Sheet {
  readonly kind: "sheet";
  readonly title: string;
  readonly top: number;
  lines(width: number): readonly Line[];
  /** What happens once it has been read. */
  close?(state: State): State;
}

/** At most one is open. */
export type Dialog = Prompt | Menu | Sheet;

/** Opens a prompt, that offers `text`. */
export function prompt<S extends State>(
  state: S,
  { text = "", ...rest }: Omit<Prompt<S>, "kind" | "before" | "after"> & { text?: string },
): S {
  return { ...state, dialog: { kind: "prompt", before: text, after: "", offered: true, ...rest } };
}

/** Opens a menu, on the first item that is chosen. */
export function menu<S extends State>(state: S, title: string, items: readonly Item<S>[]): S {
  const cursor = { at: Math.max(0, items.findIndex(({ chosen }) => chosen)), top: 0 };
  return { ...state, dialog: { kind: "menu", title, items, cursor } };
}

/** Opens a sheet. */
export function sheet<S extends State>(
  state: S,
  title: string,
  lines: Sheet["lines"],
  close?: Sheet["close"],
): S {
  return { ...state, dialog: { kind: "sheet", title, top: 0, lines, close } };
}

/** The lines of a sheet that holds some paragraphs. */
export function prose(...texts: readonly string[]): Sheet["lines"] {
  return (width) => texts.flatMap((text, i) => [...i > 0 ? [[]] : [], ...paragraph(text, width)]);
}
