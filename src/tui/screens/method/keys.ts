import { BACK_TO_COLUMNS, scan } from "../columns/keys.ts";
import { type BodyLayout, bodyLayout, type Size } from "../../core/layout.ts";
import type { Controls } from "../../core/screen.ts";
import { type Setting, settingsOf, useMethods } from "./settings.ts";
import { cursorOf, type Opened } from "../../core/state.ts";

/** How the screen shares out its lines. */
export function methodLayout(size: Size): BodyLayout {
  return bodyLayout(size, 0, 5, 5);
}

function current(state: Opened): Setting {
  return settingsOf(state.choices)[cursorOf(state).at];
}

function isOnOtherMethod(state: Opened): boolean {
  return current(state).value === undefined && !current(state).on;
}

/** The keys of the method screen. */
export const METHOD: Controls<Opened> = {
  list: ({ choices, size }) => {
    const settings = settingsOf(choices);
    return {
      count: settings.length,
      height: methodLayout(size).list,
      texts: (index) => [settings[index].name, settings[index].title ?? "", settings[index].about],
    };
  },
  bindings: [{
    action: "open",
    about: "on another method: scan with that one alone",
    hint: "scan with this",
    when: isOnOtherMethod,
    run: (state) => {
      const chosen = useMethods(state, [current(state).name]);
      return chosen.message?.warning ? chosen : scan(chosen);
    },
  }, {
    action: "open",
    about: "scan the table",
    hint: "scan",
    run: scan,
  }, {
    action: "toggle",
    about: "choose or drop a method (several vote); change a setting",
    hint: "change",
    run: (state) => current(state).change(state),
  }, {
    ...BACK_TO_COLUMNS,
    action: "switchView",
  }, { ...BACK_TO_COLUMNS, hint: undefined }],
};
