/**
 * What opens over a screen and takes its keys: a line to type, a menu, or a page to read. Their
 * functions take a state `S` and give a state `Next`.
 *
 * @module
 */
import type { Line } from "../../draw/line.ts";
import type { Cursor } from "../cursor.ts";

/** A line to type. Its functions get the state with the prompt closed, but for `change`. */
export interface Prompt<Next, S = Next> {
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
  change?(state: S, text: string): Next;
  /** Gives the next state, or says what is wrong with the text. */
  submit(state: S, text: string): Next | string;
  cancel?(state: S): Next;
}

/** One choice in a menu. */
export interface Item<Next, S = Next> {
  readonly label: string;
  readonly detail?: string;
  /** Whether it is the choice that holds now. */
  readonly chosen?: boolean;
  pick(state: S): Next;
}

/** A few things to choose from. */
export interface Menu<Next> {
  readonly kind: "menu";
  readonly title: string;
  readonly items: readonly Item<Next>[];
  readonly cursor: Cursor;
}

/** Something to read. */
export interface Page<Next> {
  readonly kind: "page";
  readonly title: string;
  readonly top: number;
  lines(width: number): readonly Line[];
  /** What happens once it has been read. */
  close?(state: Next): Next;
}

/** At most one is open. */
export type Dialog<Next> = Prompt<Next> | Menu<Next> | Page<Next>;
