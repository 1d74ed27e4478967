/**
 * Everything that the UI shows, as immutable data. Keys and finished tasks turn one state into the
 * next by plain functions. Whatever takes time or touches a file is only asked for, as a task.
 *
 * @module
 */
import type { Decisions } from "../decisions/state.ts";
import type { Results } from "../results/state.ts";
import type { SavedReview } from "../resume/saved_review.ts";
import type { Folder } from "../screens/files/state.ts";
import type { Training } from "../screens/training/state.ts";
import type { ValueList } from "../screens/values/state.ts";
import { type Choices, revised } from "../table/choices.ts";
import type { Source } from "../table/source.ts";
import type { Cursor } from "./cursor.ts";
import type { Dialog } from "./dialog/types.ts";
import type { Size } from "./layout.ts";
import type { Task } from "./task.ts";

/** The screens, in the order in which they are met. */
export type ScreenName =
  | "files"
  | "reading"
  | "columns"
  | "method"
  | "training"
  | "compare"
  | "problems"
  | "changes"
  | "duplicates"
  | "values"
  | "rows"
  | "row";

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
  /** What the decisions have just taught. It too stays until the next key. */
  readonly learnt?: string;
  readonly dialog?: Dialog<State>;
  readonly folder?: Folder;
  readonly source?: Source;
  readonly decisions?: Decisions;
  readonly training?: Training;
  readonly results?: Results;
  readonly values?: ValueList;
  /** The saved reviews of other tables beside this one, whose models can read it. */
  readonly earlier?: readonly SavedReview[];
  /** By path, what was said of each file that this session has written. */
  readonly written?: ReadonlyMap<string, readonly string[]>;
}

/** A state in which a table is open. */
export type Opened = State & Required<Pick<State, "source" | "decisions">>;

/** A state in which a table is ranked. */
export type Ranked = Opened & Required<Pick<State, "results">>;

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
