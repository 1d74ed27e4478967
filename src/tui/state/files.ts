import { dirname, join } from "node:path";
import { bodyHeight } from "./layout.ts";
import type { Screen } from "./screen.ts";
import { ask, cursorOf, moveTo, revise, show, type State } from "./state.ts";

/** A table or a folder to choose. */
export interface FolderEntry {
  readonly name: string;
  /** Undefined for a folder. */
  readonly bytes?: number;
  readonly modified?: Date;
}

/** What a folder holds that is worth choosing. */
export interface Folder {
  readonly path: string;
  readonly entries: readonly FolderEntry[];
}

/** A state in which a folder is listed. If a table is open, the choice is of its reference. */
export type Browsing = State & Required<Pick<State, "folder">>;

/** Shows a folder that has been listed. */
export function browsed(state: State, folder: Folder): State {
  return moveTo(show({ ...state, folder }, "files"), 0);
}

function entryOf(state: Browsing): FolderEntry | undefined {
  return state.folder.entries[cursorOf(state).at];
}

function choose(state: Browsing): State {
  const { name, bytes } = entryOf(state)!;
  const path = join(state.folder.path, name);
  if (bytes === undefined && !name.endsWith(".parquet")) {
    return ask(state, { kind: "browse", path });
  }
  if (state.source === undefined) return ask(state, { kind: "open", path });
  const change = { reference: path, labels: undefined, labelColumn: undefined };
  return show(revise(state, change), "method");
}

/** The keys of the list of files. */
export const FILES: Screen<Browsing> = {
  list: ({ folder: { entries }, size }) => ({
    count: entries.length,
    height: bodyHeight(size) - 2,
    texts: (index) => [entries[index].name],
  }),
  bindings: [{
    keys: ["enter", "right", "l"],
    label: "Enter",
    about: "open the table or the folder (→ l)",
    hint: "open",
    when: (state) => entryOf(state) !== undefined,
    run: choose,
  }, {
    keys: ["left", "h", "backspace"],
    label: "←",
    about: "the folder above (h, Backspace)",
    hint: "folder above",
    run: (state) => ask(state, { kind: "browse", path: join(state.folder.path, "..") }),
  }, {
    keys: ["escape"],
    about: "back, without a reference",
    hint: "back",
    when: ({ source }) => source !== undefined,
    run: (state) => show(state, "method"),
  }],
};

/** The keys that work while a table is read. */
export const READING: Screen = {
  bindings: [{
    keys: ["escape"],
    about: "stop, and choose another table",
    hint: "cancel",
    run: (state) => ask(state, { kind: "browse", path: state.folder?.path ?? "." }),
  }],
};

/** Lists the folder of the open table, for a choice of reference. */
export function browseBeside(state: State, path: string): State {
  return ask(state, { kind: "browse", path: dirname(path) });
}
