import type { Option, OptionValue } from "../../../detector/options.ts";
import { menu, prompt } from "../../core/dialog/open.ts";
import type { Opened, State } from "../../core/state.ts";

/** Offers an option's choices, or asks for its value. `set` gets undefined for the default. */
export function edit<T extends OptionValue>(
  state: Opened,
  name: string,
  [option, value]: [Option<T>, T],
  set: (state: Opened, value: T | undefined) => State,
): State {
  const take = (now: Opened, given: T): State =>
    set(now, given === option.default ? undefined : given);
  if (option.choices === undefined) {
    return prompt(state, {
      label: `${name}: `,
      about: `It takes ${option.takes}. Nothing means ${option.default || "the default"}.`,
      text: String(value),
      submit: (now, text) => {
        const parsed = text === "" ? option.default : option.parse(text);
        return parsed === undefined ? `${name} takes ${option.takes}.` : take(now, parsed);
      },
    });
  }
  const items = option.choices.map((choice) => ({
    label: String(choice),
    detail: choice === option.default ? "the default" : "",
    chosen: String(choice) === String(value),
    pick: (now: Opened) => take(now, choice),
  }));
  return menu(state, name, items);
}
