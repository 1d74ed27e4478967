/**
 * What the options `method` and `set` may hold, and the one form in which a plan reads them.
 *
 * @module
 */
import type { OptionValue } from "../detector/options.ts";
import type { Detector } from "../detector/own.ts";
import { UsageError } from "../errors.ts";
import { isMethodName, shortName } from "./registry.ts";

/** A method by its name, a main method with its settings, or a detector of your own. */
export type MethodChoice = string | Detector;

/** Values by `method.option`. */
export type Settings = Readonly<Record<string, OptionValue>>;

/** A built-in method, with some of its options set. */
export class ConfiguredMethod<Name extends string = string> {
  constructor(readonly name: Name, readonly settings: Readonly<Record<string, OptionValue>>) {}
}

/** One method that the caller chose. */
export interface Chosen {
  /** Its short name. */
  readonly name: string;
  /** The options that came with it. */
  readonly set: Settings;
  /** The caller's detector, if it is no built-in method. */
  readonly own?: Detector;
}

function chosenFrom(choice: MethodChoice): Chosen[] {
  if (typeof choice === "string") {
    return choice.split(",").map((name) => ({ name: shortName(name.trim()), set: {} }));
  }
  if (choice instanceof ConfiguredMethod) {
    const { name, settings } = choice;
    const set = Object.entries(settings).map(([option, value]) => [`${name}.${option}`, value]);
    return [{ name, set: Object.fromEntries(set) }];
  }
  if (typeof choice?.fit !== "function" || typeof choice.name !== "string" || choice.name === "") {
    throw new UsageError(
      "A method is a name, a detector such as drl(), or an object of your own with name and fit().",
    );
  }
  if (isMethodName(choice.name)) {
    throw new UsageError(
      `"${choice.name}" names a built-in method. Give your detector another name.`,
    );
  }
  return [{ name: choice.name, set: {}, own: choice }];
}

/** The methods in a `method` option, in order. One that is given twice alike counts once. */
export function chosenMethods(method: MethodChoice | readonly MethodChoice[] = []): Chosen[] {
  const all = [method ?? []].flat().flatMap(chosenFrom);
  const alike = (a: Chosen, b: Chosen): boolean =>
    a.name === b.name && a.own === b.own && JSON.stringify(a.set) === JSON.stringify(b.set);
  return all.filter((one, at) => all.findIndex((other) => alike(one, other)) === at);
}

/** `set`, with each method under its short name. */
export function withShortNames<Value>(
  set: Readonly<Record<string, Value>> = {},
): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(set).map(([key, value]) => [key.replace(/^[^.]+/, shortName), value]),
  );
}
