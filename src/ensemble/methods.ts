import { DETECTORS } from "./registry.ts";

/** One option of a method, which `set` takes as `method.option`. */
export interface MethodOption {
  /** Its name, without the method's. */
  readonly name: string;
  /** What it does, in one line. */
  readonly about: string;
  /** The values that it takes, in words. */
  readonly takes: string;
  /** Its value unless it is set. */
  readonly default: number | boolean | string;
  /** Every value that it takes, where they are few. */
  readonly choices?: readonly (number | boolean | string)[];
}

/** A value of the `method` option. */
export interface Method {
  /** What `method` calls it. */
  readonly name: string;
  /** When to pick it, in one line. */
  readonly about: string;
  /** `main` for the few methods that a newcomer should pick from first. */
  readonly group: "main" | "other";
  /** Whether it needs at least one row labelled as an anomaly. */
  readonly needsLabels: boolean;
  /** What `set` can change. */
  readonly options: readonly MethodOption[];
}

/** The detectors that are offered first: one for each common situation. */
const MAIN: readonly string[] = ["cells", "knn", "iforest", "flow", "profit"];

const AUTO: Method = {
  name: "auto",
  about: "The default. Several methods vote, to find both far-off rows and single wrong cells.",
  group: "main",
  needsLabels: false,
  options: [],
};

/** Describes every method and its options, `auto` first. */
export function methods(): Method[] {
  return [
    AUTO,
    ...DETECTORS.map(({ name, about, learnsFrom, options }): Method => ({
      name,
      about,
      group: MAIN.includes(name) ? "main" : "other",
      needsLabels: learnsFrom === "labelled",
      options: Object.entries(options).map(([name, { parse: _, ...rest }]) => ({ name, ...rest })),
    })),
  ];
}
