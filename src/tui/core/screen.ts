import type { ReactNode } from "react";
import type { Work } from "../../work.ts";
import type { Action } from "./keymap.ts";
import type { State } from "./state.ts";

/** What an action does on one screen. The footer and the help are both made from these. */
export interface Binding<S extends State = State> {
  readonly action: Action;
  /** What it does, for the help. Without it, the binding is not listed. */
  readonly about?: string;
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
  /** For a long list: a quick test that every item passes whose texts hold `search`. */
  candidates?(search: string): Work<(index: number) => boolean>;
}

/** How one screen behaves. */
export interface Controls<S extends State = State> {
  readonly bindings: readonly Binding<S>[];
  list?(state: S): List;
  /** Brings whatever depends on the cursor or the size up to date. */
  settle?(state: S): State;
}

/** A screen: how it behaves, and how it looks. */
export interface Screen<S extends State = State> extends Controls<S> {
  View(props: { state: S }): ReactNode;
}
