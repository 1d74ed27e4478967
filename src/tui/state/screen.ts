import type { State } from "./state.ts";

/** A key, or a few that belong together. The footer and the help are both made from these. */
export interface Binding<S extends State = State> {
  /** As {@linkcode keysOf} names them. */
  readonly keys: readonly string[];
  /** How the keys are written, unless it is as they are named. */
  readonly label?: string;
  /** What it does, for the help. */
  readonly about: string;
  /** A word for the footer. Earlier bindings get the room first. */
  readonly hint?: string;
  /** Whether it applies; by default always. */
  when?(state: S): boolean;
  run(state: S, key: string): State;
}

/** The list that a screen's cursor moves in. */
export interface List {
  readonly count: number;
  /** The items in view. */
  readonly height: number;
  /** The texts of an item that a search looks in. */
  texts(index: number): readonly string[];
}

/** How one screen behaves. How it looks is in ../screens. */
export interface Screen<S extends State = State> {
  readonly bindings: readonly Binding<S>[];
  list?(state: S): List;
  /** Brings whatever depends on the cursor or the size up to date. */
  settle?(state: S): State;
  /** Follows a search that has put the cursor on an item, with the match in its `text`-th text. */
  found?(state: S, text: number): State;
}
