import { scan } from "./columns.ts";
import { type Split, split } from "./layout.ts";
import type { Screen } from "./screen.ts";
import { type Setting, settingsOf, useMethods } from "./settings.ts";
import { cursorOf, type Opened, show, type Size } from "./state.ts";

/** How the screen shares out its lines. */
export function methodLayout(size: Size): Split {
  return split(size, 0, 4, 4);
}

function current(state: Opened): Setting {
  return settingsOf(state.choices)[cursorOf(state).at];
}

function isOnOtherMethod(state: Opened): boolean {
  return current(state).group === "Method" && !current(state).on;
}

/** The keys of the method screen. */
export const METHOD: Screen<Opened> = {
  list: ({ choices, size }) => {
    const settings = settingsOf(choices);
    return {
      count: settings.length,
      height: methodLayout(size).list,
      texts: (index) => [settings[index].name, settings[index].about],
    };
  },
  bindings: [{
    keys: ["enter"],
    about: "on another method: scan with that one alone",
    hint: "scan with this",
    when: isOnOtherMethod,
    run: (state) => {
      const chosen = useMethods(state, [current(state).name]);
      return chosen.message?.warning ? chosen : scan(chosen);
    },
  }, {
    keys: ["enter"],
    about: "scan the table",
    hint: "scan",
    run: scan,
  }, {
    keys: [" ", "right", "l"],
    label: "Space",
    about: "choose or drop a method (several vote); change a setting",
    hint: "change",
    run: (state) => current(state).change(state),
  }, {
    keys: ["escape", "tab", "left", "h"],
    label: "Esc",
    about: "back to the columns (Tab)",
    hint: "columns",
    run: (state) => show(state, "columns"),
  }],
};
