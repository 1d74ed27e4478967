/**
 * What the networks from papers share: each has a `fast` preset, tuned for a few seconds on any
 * table, and a `paper` preset. The presets' settings can be replaced one at a time.
 *
 * @module
 */
import { choice, type Option, type OptionValue, orWord } from "./options.ts";
import { rangeScaling } from "./range_scaling.ts";
import { fitScaling, type Scaling } from "../stats/scaling.ts";
import { clamp } from "../stats/summary.ts";
import type { Encoded } from "../encode/encoded.ts";

/** The declaration of the `preset` option. */
export const PRESET = choice("Settings tuned for speed, or the paper's own", ["fast", "paper"]);

/** The name of a preset. */
export type Preset = typeof PRESET.default;

/** The `gain` of He's initialisation, under which a signal keeps its size through ReLU layers. */
export const HE_GAIN = Math.sqrt(6);

/** From this many inputs on, a step costs so much that a fast preset takes fewer. */
const WIDE = 512;

/** Makes an option follow the preset until it is set. */
export function orPreset<T extends OptionValue>(option: Option<T>): Option<T | "preset"> {
  return { ...orWord(option, "preset"), default: "preset" };
}

/** A preset's plan, with each of `values` that does not follow the preset in its place. */
export function override<Plan extends object>(
  plan: Plan,
  values: { readonly [Name in keyof Plan]?: Plan[Name] | "preset" },
): Plan {
  const given = Object.entries(values).filter(([name, value]) =>
    name in plan && value !== "preset"
  );
  return { ...plan, ...Object.fromEntries(given) };
}

/** `values`, with the plan's value in place of each that follows the preset. */
export function filledIn<Values extends object>(values: Values, plan: object): Values {
  const own = Object.entries(plan).filter(([name]) => name in values);
  return { ...values, ...Object.fromEntries(own) };
}

/** The ways to scale inputs. Units that follow the range suit skewed columns. */
export const SCALINGS = {
  range: rangeScaling,
  standard: ({ inputs }: Encoded): Scaling => fitScaling(inputs),
};

/** The name of a scaling. */
export type ScalingName = keyof typeof SCALINGS;

/** The declaration of the `scaling` option. */
export const SCALING = orPreset(choice(
  "Divide numbers by a quarter of their range, or by their standard deviation",
  Object.keys(SCALINGS) as ScalingName[],
));

/** The steps of a fast preset: `most`, or down to a third of it for a short or very wide table. */
export function fastSteps({ rows, inputs }: Encoded, most: number): number {
  return Math.round(clamp(Math.min(rows, most * WIDE / inputs.columns), most / 3, most));
}
