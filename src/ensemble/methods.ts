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
  /** Its name in its paper, which `method` takes too; or else `name`. */
  readonly title: string;
  /** When to pick it, in one line. */
  readonly about: string;
  /** `main` for `auto` and the five main methods. */
  readonly group: "main" | "other";
  /** Whether it needs at least one row labelled as an anomaly. */
  readonly needsLabels: boolean;
  /** What `set` can change. */
  readonly options: readonly MethodOption[];
}

const AUTO: Method = {
  name: "auto",
  title: "auto",
  about: "The default. Several methods vote, to find both far-off rows and single wrong cells.",
  group: "main",
  needsLabels: false,
  options: [],
};

/** What a method is for, after its paper's name if it has one. */
export function titledAbout({ name, title, about }: Method): string {
  return title === name ? about : `${title}. ${about}`;
}

/** Describes every method and its options, `auto` first. */
export function methods(): Method[] {
  return [
    AUTO,
    ...DETECTORS.map(({ name, paperNames, about, learnsFrom, options }): Method => ({
      name,
      title: paperNames?.[0] ?? name,
      about,
      group: paperNames ? "main" : "other",
      needsLabels: learnsFrom === "labelled",
      options: Object.entries(options).map(([name, { parse: _, ...rest }]) => ({ name, ...rest })),
    })),
  ];
}
