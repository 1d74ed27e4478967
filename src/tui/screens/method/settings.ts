/**
 * The lines of the method screen, made from the methods' own declarations.
 *
 * @module
 */
import type { Option, OptionValue } from "../../../detector/options.ts";
import { DEVICE_NAMES, type DeviceName } from "../../../engine/device.ts";
import { methods } from "../../../ensemble/methods.ts";
import { methodNames } from "../../../ensemble/plan.ts";
import { detectorNamed } from "../../../ensemble/registry.ts";
import { assigning, type Choices, including, votersOf } from "../../table/choices.ts";
import { menu } from "../../core/dialog/open.ts";
import { tally } from "../../decisions/state.ts";
import { edit } from "./edit_option.ts";
import { browseBeside } from "../files/keys.ts";
import { ask, type Opened, revise, type State, warn } from "../../core/state.ts";

/** One line of the method screen. */
export interface Setting {
  readonly group: "Method" | "Others" | "Run" | "Options";
  readonly name: string;
  /** For a main method, its name in its paper. */
  readonly title?: string;
  readonly about: string;
  /** For a method, whether it is chosen; otherwise whether it differs from its default. */
  readonly on: boolean;
  /** A method has none. */
  readonly value?: string;
  readonly takes?: string;
  change(state: Opened): State;
}

const DEVICES: Readonly<Record<DeviceName, string>> = {
  auto: "a GPU if there is one that works, or else the CPU",
  cpu: "always there",
  webgpu: "any GPU with Vulkan, Metal or Direct3D",
  cuda: "an NVIDIA GPU, through TensorFlow",
};

/** The methods as the user named them, or as they are by default. */
export function chosenMethods({ method, context }: Choices): string[] {
  return methodNames({ method, context });
}

/** Makes these the methods. One that needs labels gets the verdicts so far, if they will do. */
export function useMethods(state: Opened, names: readonly string[]): Opened {
  const { labels, labelColumn, context } = state.choices;
  const isDefault = names.length === 0 || `${names}` === `${chosenMethods({ context })}`;
  const chosen = revise(state, { method: isDefault ? undefined : names });
  const supervised = methods().find(({ name, needsLabels }) => needsLabels && names.includes(name));
  if (supervised === undefined || (labels ?? labelColumn) !== undefined) return chosen;
  const labelled = learnFromVerdicts(chosen);
  return labelled.choices.labels !== undefined
    ? labelled
    : warn(state, `${supervised.name} learns from verdicts: scan first, and mark an anomaly.`);
}

function toggleMethod(state: Opened, name: string): State {
  const { method = [] } = state.choices;
  if (name === "auto") return useMethods(state, [name]);
  return useMethods(
    state,
    including(including(method, "auto", false), name, !method.includes(name)),
  );
}

function learnFromVerdicts(state: Opened): Opened {
  const { path, error, review } = state.decisions;
  if (tally(review, state.source.table).anomaly === 0) {
    return warn(state, "No row is marked as an anomaly yet. Scan first, and mark one.");
  }
  if (error !== undefined) return warn(state, error);
  // Saving renumbers the file's rows if the table has changed.
  return ask(revise(state, { labels: path, reference: undefined }), { kind: "save" });
}

const SEED: Option<number> = {
  about: "The same table, choices and seed give the same ranking.",
  takes: "a whole number",
  default: 0,
  parse: (text) => /^\d{1,15}$/.test(text) ? Number(text) : undefined,
};

function runSettings(choices: Choices): Omit<Setting, "group">[] {
  const { reference, device = "auto", seed = 0 } = choices;
  const labels = choices.labels ?? choices.labelColumn;
  return [{
    name: "reference",
    about: "A file of rows known to be normal, to learn from in place of the table itself.",
    on: reference !== undefined,
    value: reference ?? "none",
    change: (state) =>
      reference === undefined
        ? browseBeside(state, state.source.path)
        : revise(state, { reference: undefined }),
  }, {
    name: "labels",
    about: "Learn from your verdicts so far, to bring rows like the anomalies to the top.",
    on: labels !== undefined,
    value: labels ?? "none",
    change: (state) =>
      labels === undefined
        ? learnFromVerdicts(state)
        : revise(state, { labels: undefined, labelColumn: undefined }),
  }, {
    name: "device",
    about: "Where the methods compute. oddrow doctor tells which devices work here.",
    on: device !== "auto",
    value: device,
    change: (state) =>
      menu(
        state,
        "device",
        DEVICE_NAMES.map((name) => ({
          label: name,
          detail: DEVICES[name],
          chosen: name === device,
          pick: (now) => revise(now, { device: name === "auto" ? undefined : name }),
        })),
      ),
  }, {
    name: "seed",
    about: SEED.about,
    on: seed !== 0,
    value: String(seed),
    change: (state) => edit(state, "seed", [SEED, seed], (now, seed) => revise(now, { seed })),
  }];
}

function optionSettings(choices: Choices, method: string): Setting[] {
  return Object.entries<Option>(detectorNamed(method).options).map(([own, option]) => {
    const name = `${method}.${own}`;
    const value = choices.set?.[name] ?? option.default;
    const set = (state: Opened, given?: OptionValue): State =>
      revise(state, { set: assigning(state.choices.set, name, given) });
    return {
      group: "Options",
      name,
      about: option.about,
      takes: option.takes,
      on: String(value) !== String(option.default),
      value: String(value),
      change: (state) => edit(state, name, [option, value], set),
    };
  });
}

/** The main methods, how they run, the other methods, and the options of those that will vote. */
export function settingsOf(choices: Choices): Setting[] {
  const chosen = chosenMethods(choices);
  const listed = methods().map(({ name, title, about, group }): Setting => ({
    group: group === "main" ? "Method" : "Others",
    name,
    title,
    about,
    on: chosen.includes(name),
    change: (state) => toggleMethod(state, name),
  }));
  return [
    ...listed.filter(({ group }) => group === "Method"),
    ...runSettings(choices).map((setting): Setting => ({ ...setting, group: "Run" })),
    ...listed.filter(({ group }) => group === "Others"),
    ...votersOf(choices).flatMap((method) => optionSettings(choices, method)),
  ];
}
