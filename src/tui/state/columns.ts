import { type Role, ROLES } from "../../io/options.ts";
import { assigning, including } from "../choices.ts";
import { menu } from "./dialog.ts";
import { type Split, split } from "./layout.ts";
import type { Screen } from "./screen.ts";
import { isModelled, type Standing, standingsOf } from "./standing.ts";
import {
  ask,
  cursorOf,
  moveTo,
  type Opened,
  revise,
  say,
  show,
  type Size,
  type State,
  warn,
} from "./state.ts";

const ROLE_HINTS: Readonly<Record<Role, string>> = {
  number: "amounts and measurements",
  category: "labels and codes, in no order",
  datetime: "dates and times",
  id: "names the row; not scored",
  text: "free text; not scored",
  ignored: "not scored",
};

/** How the screen shares out its lines. */
export function columnsLayout(size: Size): Split {
  return split(size, 0.3, 3, 14);
}

function current(state: Opened): Standing {
  return standingsOf(state)[cursorOf(state).at];
}

/** Makes a column an ordinary one, neither ID nor context, that is or is not wanted. */
function want(state: Opened, name: string, wanted: boolean): Opened {
  const { columns, exclude, context, id } = state.choices;
  return revise(state, {
    columns: columns && including(columns, name, wanted),
    exclude: including(exclude, name, !wanted && columns === undefined),
    context: including(context, name, false),
    id: id === name ? undefined : id,
  });
}

function setRole(state: Opened, role: Role): State {
  const column = cursorOf(state).at;
  const { name, role: guessed } = state.source.profiles[column];
  if (isModelled(role) && role !== "category") {
    const { kind } = state.source.sketch(column, role);
    if (kind !== "numbers") return warn(state, `The cells of ${name} cannot be read as ${role}s.`);
  }
  const roles = assigning(state.choices.roles, name, role === guessed ? undefined : role);
  return revise(want(state, name, true), { roles });
}

function roleMenu(state: Opened, title: string, roles: readonly Role[]): State {
  const { role: guessed } = state.source.profiles[cursorOf(state).at];
  return menu(
    state,
    title,
    roles.map((role) => ({
      label: role,
      detail: ROLE_HINTS[role] + (role === guessed ? " (the guess)" : ""),
      chosen: role === current(state).role,
      pick: (now) => setRole(now, role),
    })),
  );
}

function toggle(state: Opened): State {
  const { name, use } = current(state);
  if (name === state.choices.labelColumn) return warn(state, `${name} holds the labels.`);
  const off = use === "left out" || use === "id";
  const toggled = want(state, name, off);
  return off && ["left out", "id"].includes(current(toggled).use)
    ? roleMenu(state, `Score ${name} as`, ROLES.filter(isModelled))
    : moveTo(toggled, cursorOf(state).at + 1);
}

function toggleId(state: Opened): State {
  const { name } = current(state);
  const plain = want(state, name, true);
  return state.choices.id === name ? plain : revise(plain, { id: name });
}

function toggleContext(state: Opened): State {
  const { name, use } = current(state);
  const plain = want(state, name, true);
  if (use === "context") return plain;
  const context = including(plain.choices.context, name, true);
  return say(
    revise(plain, { context }),
    `Each row will be judged among those with the same ${context.join(" and ")}.`,
  );
}

/** Starts a scan with the choices so far, if they leave a column to score. */
export function scan(state: Opened): State {
  return standingsOf(state).some(({ use }) => use === "scored" || use === "watched")
    ? ask(state, { kind: "train" })
    : warn(state, "No column is scored. Space turns one on.");
}

/** The keys of the list of columns. */
export const COLUMNS: Screen<Opened> = {
  list: ({ source: { names }, size }) => (
    { count: names.length, height: columnsLayout(size).list, texts: (index) => [names[index]] }
  ),
  bindings: [
    { keys: ["enter"], about: "scan the table", hint: "scan", run: scan },
    { keys: [" "], about: "score the column, or leave it out", hint: "on/off", run: toggle },
    {
      keys: ["r"],
      about: "change its role",
      hint: "role",
      run: (state) => roleMenu(state, `Read ${current(state).name} as`, ROLES),
    },
    { keys: ["i"], about: "make it the ID, which names each row", hint: "ID", run: toggleId },
    { keys: ["c"], about: "judge rows within its groups", hint: "context", run: toggleContext },
    {
      keys: ["tab", "m"],
      label: "Tab",
      about: "choose the method, a reference, the device (m)",
      hint: "method",
      run: (state) => show(state, "method"),
    },
    {
      keys: ["a"],
      about: "all columns off, or all on again",
      hint: "all/none",
      run: (state) => {
        const { columns, exclude = [] } = state.choices;
        const all = columns === undefined && exclude.length === 0;
        return revise(state, { columns: all ? [] : undefined, exclude: [] });
      },
    },
  ],
};
