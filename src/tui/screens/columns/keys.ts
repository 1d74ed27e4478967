import { isOnlyChecked, refusal } from "../../../pipeline/learn/columns.ts";
import { type Role, ROLES } from "../../../io/options.ts";
import { tableIn } from "../../../io/location.ts";
import { readingOf } from "../../../io/reading.ts";
import { assigning, including } from "../../table/choices.ts";
import { menu } from "../../core/dialog/open.ts";
import { type BodyLayout, bodyLayout, type Size } from "../../core/layout.ts";
import type { Binding, Controls } from "../../core/screen.ts";
import { valuesBinding } from "../values/open.ts";
import { type ColumnStatus, isModelled, statusesOf } from "./status.ts";
import {
  ask,
  cursorOf,
  moveTo,
  type Opened,
  revise,
  say,
  show,
  type State,
  warn,
} from "../../core/state.ts";

const ROLE_HINTS: Readonly<Record<Role, string>> = {
  number: "amounts and measurements",
  category: "labels and codes, in no order",
  datetime: "dates and times",
  id: "names the row; not scored",
  text: "free text; not scored",
  ignored: "not scored",
};

/** How the screen shares out its lines. */
export function columnsLayout(size: Size): BodyLayout {
  return bodyLayout(size, 0.3, 3, 14);
}

function current(state: Opened): ColumnStatus {
  return statusesOf(state)[cursorOf(state).at];
}

/** Makes a column an ordinary one, neither ID nor context, that is or is not wanted. */
function want(state: Opened, name: string, wanted: boolean): Opened {
  const { columns, exclude, context, id, time } = state.choices;
  return revise(state, {
    columns: columns && including(columns, name, wanted),
    exclude: including(exclude, name, !wanted && columns === undefined),
    context: including(context, name, false),
    id: id === name ? undefined : id,
    time: time === name && !wanted ? undefined : time,
  });
}

function setRole(state: Opened, role: Role): State {
  const column = cursorOf(state).at;
  const { name, role: guessed } = state.source.profiles[column];
  if (isModelled(role) && role !== "category") {
    const { kind } = state.source.columnSample(column, role);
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

/** Starts a scan with the choices so far, if they leave a column to score or to check. */
export function scan(state: Opened): State {
  const isRead = ({ name, role, use }: ColumnStatus): boolean =>
    use === "scored" || use === "watched" ||
    (isOnlyChecked(role) && refusal(name, state.choices) === undefined);
  return statusesOf(state).some(isRead)
    ? ask(state, { kind: "scan" })
    : warn(state, "No column is scored. Space turns one on.");
}

/** Offers the sheets of a workbook. */
export function sheetMenu(state: Opened): Opened {
  const { path, sheet: shown, sheets } = state.source;
  const items = sheets.map((sheet) => ({
    label: sheet,
    chosen: sheet === shown,
    pick: (now: Opened) => sheet === shown ? now : ask(now, { kind: "open", path, sheet }),
  }));
  return menu(state, "Which sheet holds the table?", items);
}

function tableMenu(state: Opened): Opened {
  const { path, table, tables } = state.source;
  const shown = readingOf(table).table;
  const items = tables.map((name) => ({
    label: name,
    chosen: name === shown,
    pick: (now: Opened) =>
      name === shown ? now : ask(now, { kind: "open", path: tableIn(path, name) }),
  }));
  return menu(state, "Which table?", items);
}

function carryOverMenu(state: Opened): State {
  const items = state.earlier!.map((saved) => ({
    label: saved.table,
    detail: "its model, verdicts and dismissed problems",
    pick: (now: Opened) => ask(now, { kind: "resume", saved }),
  }));
  return items.length === 1 ? items[0].pick(state) : menu(state, "Carry over the review of", items);
}

/** The key that leaves the results. With a model given, there are no columns to choose. */
export const BACK_TO_COLUMNS: Binding<Opened> = {
  action: "back",
  about: "back to the columns",
  hint: "columns",
  when: ({ choices }) => choices.model === undefined,
  run: (state) => show(state, "columns"),
};

/** The keys of the list of columns. */
export const COLUMNS: Controls<Opened> = {
  list: ({ source: { names }, size }) => (
    { count: names.length, height: columnsLayout(size).list, texts: (index) => [names[index]] }
  ),
  bindings: [
    { action: "open", about: "scan the table", hint: "scan", run: scan },
    {
      action: "carryOver",
      about: "carry over an earlier review",
      hint: "carry over",
      when: ({ earlier = [] }) => earlier.length > 0,
      run: carryOverMenu,
    },
    {
      action: "sheet",
      about: "choose another sheet",
      hint: "sheet",
      when: ({ source }) => source.sheets.length > 1,
      run: sheetMenu,
    },
    {
      action: "sheet",
      about: "choose another table",
      hint: "table",
      when: ({ source }) => source.tables.length > 1,
      run: tableMenu,
    },
    { action: "toggle", about: "score it, or leave it out", hint: "on/off", run: toggle },
    {
      action: "role",
      about: "change its type (role)",
      hint: "role",
      run: (state) => roleMenu(state, `Read ${current(state).name} as`, ROLES),
    },
    valuesBinding((state) => cursorOf(state).at),
    { action: "id", about: "make it the rows' ID", hint: "ID", run: toggleId },
    { action: "context", about: "judge rows in its groups", hint: "context", run: toggleContext },
    {
      action: "switchView",
      about: "method, reference, device",
      hint: "method",
      run: (state) => show(state, "method"),
    },
    {
      action: "all",
      about: "all columns off, or on",
      hint: "all/none",
      run: (state) => {
        const { columns, exclude = [] } = state.choices;
        const all = columns === undefined && exclude.length === 0;
        return revise(state, { columns: all ? [] : undefined, exclude: [] });
      },
    },
  ],
};
