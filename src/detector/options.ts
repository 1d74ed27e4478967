import { UsageError } from "../errors.ts";
import { suggest } from "../text/nearest.ts";

/** A value that an option can take. */
export type OptionValue = number | boolean | string;

/** One option of a detector. Help, validation, the terminal UI and the docs all read this. */
export interface Option<T extends OptionValue = OptionValue> {
  /** What it does, in one line. */
  readonly about: string;
  /** The values it takes, in words: "an integer from 1 to 64". */
  readonly takes: string;
  readonly default: T;
  /** Every value it takes, where they are few. */
  readonly choices?: readonly T[];
  /** The value that `text` spells, or undefined if the option does not take it. */
  parse(text: string): T | undefined;
}

/** The declaration of each option in `Values`. */
export type Options<Values> = {
  readonly [Name in keyof Values]: Option<Values[Name] & OptionValue>;
};

/** The values that a set of declarations describes. */
export type ValuesOf<Declared> = {
  readonly [Name in keyof Declared]: Declared[Name] extends Option<infer T> ? T : never;
};

/** Declares a number from `min` to `max`. */
export function real(about: string, value: number, min: number, max: number): Option<number> {
  return {
    about,
    takes: `a number from ${min} to ${max}`,
    default: value,
    parse: (text) => text.trim() !== "" && +text >= min && +text <= max ? +text : undefined,
  };
}

/** Declares a whole number from `min` to `max`. */
export function integer(about: string, value: number, min: number, max: number): Option<number> {
  const { parse } = real(about, value, min, max);
  return {
    about,
    takes: `an integer from ${min} to ${max}`,
    default: value,
    parse: (text) => Number.isInteger(+text) ? parse(text) : undefined,
  };
}

/** Declares one of a few values. The first is the default. */
export function choice<const T extends OptionValue>(
  about: string,
  choices: readonly T[],
): Option<T> {
  return {
    about,
    takes: `one of ${choices.join(", ")}`,
    default: choices[0],
    choices,
    parse: (text) => choices.find((candidate) => String(candidate) === text),
  };
}

/** Declares a switch. */
export function toggle(about: string, value: boolean): Option<boolean> {
  return choice<boolean>(about, [value, !value]);
}

/** Declares text of the form that `takes` describes and `pattern` checks. */
export function text(about: string, value: string, takes: string, pattern: RegExp): Option<string> {
  return {
    about,
    takes,
    default: value,
    parse: (given) => pattern.test(given) ? given : undefined,
  };
}

/** Lets an option take one `word` as well. */
export function orWord<T extends OptionValue, const Word extends string>(
  option: Option<T>,
  word: Word,
): Option<T | Word> {
  return {
    ...option,
    takes: `${option.takes}, or ${word}`,
    choices: option.choices && [word, ...option.choices],
    parse: (given) => given === word ? word : option.parse(given),
  };
}

/** Checks the values `given` for `owner`'s options, and fills in the defaults. */
export function resolveOptions<Values>(
  owner: string,
  declared: Options<Values>,
  given: Readonly<Record<string, OptionValue>> = {},
): Values {
  const options = new Map(Object.entries<Option>(declared));
  const values = Object.fromEntries([...options].map(([name, option]) => [name, option.default]));
  for (const [name, value] of Object.entries(given)) {
    const option = options.get(name);
    if (option === undefined) {
      throw new UsageError(
        `${owner} has no option "${name}". ${suggest(name, [...options.keys()])}`,
      );
    }
    const parsed = option.parse(String(value));
    if (parsed === undefined) {
      throw new UsageError(`Cannot set ${owner}.${name} to "${value}": it takes ${option.takes}.`);
    }
    values[name] = parsed;
  }
  return values as Values;
}
