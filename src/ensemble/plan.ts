import type { Detector, Labels } from "../detector/contract.ts";
import { type OptionValue, resolveOptions } from "../detector/options.ts";
import { asMember } from "../detector/own.ts";
import { UsageError } from "../errors.ts";
import { suggest } from "../text/nearest.ts";
import { CLEAN, DIRTY, DIRTY_ON_REQUEST, LABELLED, type MethodWeights } from "./auto.ts";
import { type Combiner, COMBINERS } from "./combine.ts";
import {
  chosenMethods,
  type MethodChoice,
  type Settings,
  withShortNames,
} from "./method_choice.ts";
import { detectorNamed, detectorOf } from "./registry.ts";

/** The options of a fit that choose its members. */
export interface PlanOptions {
  readonly method?: MethodChoice | readonly MethodChoice[];
  readonly set?: Settings;
  readonly combine?: Combiner;
  readonly seed?: number;
  readonly clean?: boolean;
  readonly context?: readonly string[];
}

/** A member of an ensemble, before it is fitted. */
export interface MemberSpec {
  readonly method: string;
  /** Its share of the vote. An ensemble's weights add up to 1. */
  readonly weight: number;
  readonly values: Readonly<Record<string, OptionValue>>;
  /** The user's own detector. With one, an ensemble is no plain data: it cannot be sent or saved. */
  readonly own?: Detector;
}

/** What is to be fitted. */
export interface Plan {
  readonly members: readonly MemberSpec[];
  /** The members that `auto` keeps only as far as they find the labelled anomalies unaided. */
  readonly reweighted: readonly string[];
  readonly combine: Combiner;
  readonly seed: number;
}

/** The methods that the caller named, each once. */
export function methodNames({ method, context, set }: PlanOptions): string[] {
  const names = new Set(chosenMethods(method).map(({ name }) => name));
  // `flow` was once the default with a context, and a request that sets its options still gets it.
  const wantsFlow = context?.length &&
    Object.keys(withShortNames(set)).some((key) => key.startsWith("flow."));
  return names.size > 0 ? [...names] : [wantsFlow ? "flow" : "auto"];
}

/** The caller's own detectors, by name. */
function ownDetectors({ method }: PlanOptions): Map<string, Detector> {
  return new Map(
    chosenMethods(method).flatMap(({ name, own }) => own ? [[name, asMember(own)]] : []),
  );
}

/** The methods that `options` stand for, with `auto` spelled out. */
export function methodWeightsOf(options: PlanOptions, labels?: Labels): MethodWeights {
  const requested = Object.entries(DIRTY_ON_REQUEST).filter(([method]) =>
    Object.keys(withShortNames(options.set)).some((key) => key.startsWith(`${method}.`))
  );
  const dirty = { ...DIRTY, ...Object.fromEntries(requested) };
  const auto = labels?.anomalies.length ? LABELLED : options.clean ? CLEAN : dirty;
  const own = ownDetectors(options);
  const entries = methodNames(options).flatMap((name): [string, number][] =>
    name === "auto" ? Object.entries(auto) : [[(own.get(name) ?? detectorNamed(name)).name, 1]]
  );
  return Object.fromEntries(entries);
}

/** Splits `{ "noise.steps": 5 }` into `noise`, `steps` and 5, and refuses a method not in use. */
function settingsOf(options: PlanOptions, methods: string[]): [string, string, OptionValue][] {
  const chosen = chosenMethods(options.method);
  const twice = chosen.find(({ name }, at) =>
    chosen.findIndex((other) => other.name === name) < at
  );
  if (twice !== undefined) {
    throw new UsageError(
      `An ensemble takes each method once, but two are "${twice.name}". To compare them, use evaluate.`,
    );
  }
  const sets = [...chosen.map(({ set }) => set), withShortNames(options.set)];
  return sets.flatMap((set) => Object.entries(set)).map(([key, value]) => {
    const [, method, option] = key.match(/^([^.]+)\.(.+)$/) ?? [];
    if (method === undefined) {
      throw new UsageError(`Cannot set "${key}". Name it as method.option, such as noise.steps.`);
    }
    if (!methods.includes(method)) {
      // An unknown method gets the error that suggests a known one.
      if (method !== "auto") detectorNamed(method);
      throw new UsageError(`Cannot set ${key}: the methods in use are ${methods.join(", ")}.`);
    }
    return [method, option, value];
  });
}

/** Checks the choice of methods and their options, before any work is done. */
export function planFor(options: PlanOptions, labels?: Labels): Plan {
  const { combine = "glrt", seed = 0 } = options;
  const combiners = Object.keys(COMBINERS);
  if (!combiners.includes(combine)) {
    throw new UsageError(`Unknown way to combine "${combine}". ${suggest(combine, combiners)}`);
  }
  if (!Number.isSafeInteger(seed)) {
    throw new UsageError(`Cannot use ${seed} as the seed: it takes a whole number.`);
  }
  const weights = methodWeightsOf(options, labels);
  const settings = settingsOf(options, Object.keys(weights));
  const total = Object.values(weights).reduce((sum, weight) => sum + weight);
  const detectors = ownDetectors(options);
  const members = Object.entries(weights).map(([method, weight]) => {
    const member = { method, ...detectors.has(method) && { own: detectors.get(method) } };
    const own = settings.filter(([owner]) => owner === method).map(([, ...entry]) => entry);
    const values = resolveOptions(method, detectorOf(member).options, Object.fromEntries(own));
    return { ...member, weight: weight / total, values };
  });
  const named = methodNames(options);
  const reweighted = Object.keys(weights).filter((method) =>
    labels?.anomalies.length && !named.includes(method) &&
    detectorNamed(method).learnsFrom !== "labelled"
  );
  return { members, reweighted, combine, seed };
}
