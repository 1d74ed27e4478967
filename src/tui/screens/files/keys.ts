import { dirname, join } from "node:path";
import { isAddress } from "../../../io/address.ts";
import { localName, locate, tableIn } from "../../../io/location.ts";
import { directionOf } from "../../core/keymap.ts";
import { bodyHeight } from "../../core/layout.ts";
import type { Controls } from "../../core/screen.ts";
import { ask, cursorOf, moveTo, revise, show, type State } from "../../core/state.ts";
import type { Folder, FolderEntry } from "./state.ts";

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
  const { name, bytes, inDatabase } = entryOf(state)!;
  const path = (inDatabase ? tableIn : join)(state.folder.path, name);
  if (bytes === undefined && !inDatabase && !name.endsWith(".parquet")) {
    return ask(state, { kind: "browse", path });
  }
  if (state.source === undefined) return ask(state, { kind: "open", path });
  const change = { reference: path, labels: undefined, labelColumn: undefined };
  return show(revise(state, change), "method");
}

/** The keys of the list of files. */
export const FILES: Controls<Browsing> = {
  list: ({ folder: { entries }, size }) => ({
    count: entries.length,
    height: bodyHeight(size) - 2,
    texts: (index) => [entries[index].name],
  }),
  bindings: [{
    action: "open",
    about: "open the table or folder",
    hint: "open",
    when: (state) => entryOf(state) !== undefined,
    run: choose,
  }, {
    action: "sideways",
    about: "the folder above, or below",
    hint: "folders",
    run: (state, key) => {
      const [{ path }, entry] = [state.folder, entryOf(state)];
      if (directionOf(key) < 0) {
        return ask(state, { kind: "browse", path: isAddress(path) ? "." : join(path, "..") });
      }
      const isFolder = entry !== undefined && entry.bytes === undefined && !entry.inDatabase;
      return isFolder ? ask(state, { kind: "browse", path: join(path, entry.name) }) : state;
    },
  }, {
    action: "back",
    about: "back, without a reference",
    hint: "back",
    when: ({ source }) => source !== undefined,
    run: (state) => show(state, "method"),
  }],
};

/** The keys that work while a table is read. */
export const READING: Controls = {
  bindings: [{
    action: "back",
    about: "stop, and choose another table",
    hint: "cancel",
    run: (state) =>
      state.source === undefined
        ? ask(state, { kind: "browse", path: state.folder?.path ?? "." })
        : ask(show(state, "columns"), { kind: "cancel" }),
  }],
};

/** Lists the folder or the database of the open table, for a choice of reference. */
export function browseBeside(state: State, path: string): State {
  const { table, path: database } = locate(path);
  return ask(state, { kind: "browse", path: table ? database : dirname(localName(path)) });
}
