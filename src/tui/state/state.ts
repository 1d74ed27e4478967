/**
 * Everything that the UI shows, as immutable data. Keys and finished tasks turn one state into the
 * next by plain functions. Whatever takes time or touches a file is only asked for, as a task.
 *
 * @module
 */
import { type Choices, revised } from "../choices.ts";
import type { Source } from "../source.ts";
import type { Changes, Verdicts } from "../verdicts/ledger.ts";
import type { Dialog } from "./dialog.ts";
import type { Folder } from "./files.ts";
import type { Query } from "./query.ts";
import type { Review } from "./review.ts";
import type { Training } from "./training.ts";

/** The screens, in the order in which they are met. */
export type ScreenName =
  | "files"
  | "reading"
  | "columns"
  | "method"
  | "training"
  | "results"
  | "row";

/** The characters that a screen may fill. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A place in a list, and the first item that is in view. */
export interface Cursor {
  readonly at: number;
  readonly top: number;
}

/** A file to write. Unless `replace` is set, the user is asked before another is replaced. */
interface Saving {
  readonly path: string;
  readonly replace?: boolean;
}

/** What a state can ask of its session. */
export type Task =
  | { readonly kind: "browse"; readonly path: string }
  | { readonly kind: "open"; readonly path: string }
  | { readonly kind: "train" }
  | { readonly kind: "find"; readonly from: number; readonly step: 1 | -1 }
  | { readonly kind: "arrange"; readonly query: Query }
  | { readonly kind: "rerank" }
  | { readonly kind: "cancel" }
  | { readonly kind: "explain" }
  | { readonly kind: "save" }
  | { readonly kind: "relocate"; readonly path: string }
  | { readonly kind: "export"; readonly rows: Uint32Array } & Saving
  | { readonly kind: "model" } & Saving
  | { readonly kind: "suspend" }
  | { readonly kind: "quit"; readonly interrupted?: boolean };

/** The verdicts on a table, and where they stand with their file. */
export interface Judging {
  readonly path: string;
  /** What keeps them from being saved there. */
  readonly problem?: string;
  readonly verdicts: Verdicts;
  /** Those of them that have not reached the file yet. */
  readonly unsaved: Changes;
  /** The changes that undo this session's, the latest last. */
  readonly undo: readonly Changes[];
}

/** The state of any screen. */
export interface State {
  readonly size: Size;
  readonly screen: ScreenName;
  readonly cursors: Readonly<Partial<Record<ScreenName, Cursor>>>;
  readonly choices: Choices;
  /** What `/` last looked for, in lower case. */
  readonly search: string;
  /** What the user should know of the table and its verdicts, and of the latest run. */
  readonly notes: Readonly<Record<"table" | "run", readonly string[]>>;
  /** What has been asked for and not yet started. */
  readonly tasks: readonly Task[];
  /** The work that Esc would cancel. */
  readonly busy?: string;
  /** It stays until the next key. */
  readonly message?: { readonly text: string; readonly warning: boolean };
  readonly dialog?: Dialog;
  readonly folder?: Folder;
  readonly source?: Source;
  readonly judging?: Judging;
  readonly training?: Training;
  readonly review?: Review;
}

/** A state in which a table is open. */
export type Opened = State & Required<Pick<State, "source" | "judging">>;

/** A state in which a table is ranked. */
export type Ranked = Opened & Required<Pick<State, "review">>;

/** The state before anything has been read. */
export function initialState(size: Size, choices: Choices): State {
  const notes = { table: [], run: [] };
  return { size, screen: "reading", cursors: {}, choices, search: "", notes, tasks: [] };
}

/** Asks for a task. */
export function ask<S extends State>(state: S, task: Task): S {
  return { ...state, tasks: [...state.tasks, task] };
}

/** Changes some of the choices. */
export function revise<S extends State>(state: S, change: Choices): S {
  return { ...state, choices: revised(state.choices, change) };
}

/** Shows a message. */
export function say<S extends State>(state: S, text: string): S {
  return { ...state, message: { text, warning: false } };
}

/** Shows why something was not done. */
export function warn<S extends State>(state: S, text: string): S {
  return { ...state, message: { text, warning: true } };
}

/** Adds notes on a subject. */
export function noted<S extends State>(
  state: S,
  subject: keyof State["notes"],
  notes: readonly string[],
): S {
  return { ...state, notes: { ...state.notes, [subject]: [...state.notes[subject], ...notes] } };
}

/** All the notes, each once. */
export function notesOf({ notes }: State): string[] {
  return [...new Set([...notes.table, ...notes.run])];
}

/** Goes to a screen. A search belongs to the screen on which it was typed. */
export function show<S extends State>(state: S, screen: ScreenName): S {
  return { ...state, screen, search: "" };
}

/** The cursor of a screen, by default the one that is shown. */
export function cursorOf(state: State, screen = state.screen): Cursor {
  return state.cursors[screen] ?? { at: 0, top: 0 };
}

/** Puts a screen's cursor on an item. It is kept within its list before it is next drawn or used. */
export function moveTo<S extends State>(state: S, at: number, screen = state.screen): S {
  return { ...state, cursors: { ...state.cursors, [screen]: { ...cursorOf(state, screen), at } } };
}
