/**
 * The methods and settings that an evaluation compares.
 *
 * @module
 */
import type { Labels } from "../detector/contract.ts";
import { canFit } from "../detector/defaults.ts";
import type { OptionValue } from "../detector/options.ts";
import {
  type Chosen,
  chosenMethods,
  type MethodChoice,
  type Settings,
  withShortNames,
} from "../ensemble/method_choice.ts";
import { methodWeightsOf, planFor, type PlanOptions } from "../ensemble/plan.ts";
import { detectorNamed, DETECTORS } from "../ensemble/registry.ts";
import { UsageError } from "../errors.ts";
import type { Protocol } from "./protocols.ts";

/** One method with one setting, under one protocol. */
export interface MethodVariant {
  readonly protocol: Protocol;
  readonly name: string;
  /** Its name, or the caller's own detector. */
  readonly method: MethodChoice;
  readonly set: Settings;
}

interface VariantOptions extends PlanOptions {
  readonly vary?: Readonly<Record<string, readonly OptionValue[]>>;
}

function ownerOf(key: string): string {
  return key.split(".")[0];
}

/** Labels that stand for those of a protocol, before any are drawn. */
function labelsUnder(protocol: Protocol): Labels {
  return { anomalies: protocol === "few" ? [0] : [], normals: [] };
}

/** The values to compare, by `method.option`. */
function variedOf({ vary, set }: VariantOptions): [string, readonly OptionValue[]][] {
  return Object.entries(withShortNames(vary)).map(([key, values]) => {
    if (!Array.isArray(values) || values.length === 0) {
      throw new UsageError(`Cannot vary ${key}: it takes a list of values.`);
    }
    if (key in withShortNames(set)) throw new UsageError(`Cannot both set and vary ${key}.`);
    return [key, [...new Set(values)]];
  });
}

/** The methods that were named, or else those that are varied, or else all that can be fitted. */
function methodsUnder(protocol: Protocol, options: VariantOptions): Chosen[] {
  const given = { anomalies: protocol === "few", classes: !!options.context?.length };
  const able = DETECTORS.filter((detector) => canFit(detector, given)).map(({ name }) => name);
  const varied = variedOf(options).map(([key]) => ownerOf(key));
  const named = chosenMethods(options.method);
  return named.length > 0 ? named : chosenMethods(varied.length > 0 ? varied : ["auto", ...able]);
}

function needsLabels({ name, own }: Chosen): boolean {
  return own === undefined && name !== "auto" &&
    !canFit(detectorNamed(name), { anomalies: false, classes: true });
}

function settingsFor(
  chosen: Chosen,
  protocol: Protocol,
  options: VariantOptions,
): MethodVariant[] {
  const { name, own } = chosen;
  const [method, varied, labels] = [own ?? name, variedOf(options), labelsUnder(protocol)];
  const given = { ...chosen.set, ...withShortNames(options.set) };
  const request = { ...options, method, clean: protocol === "clean" };
  const firsts = Object.fromEntries(varied.map(([key, [first]]) => [key, first]));
  const members = methodWeightsOf({ ...request, set: { ...given, ...firsts } }, labels);
  const applies = ([key]: [string, unknown]): boolean => Object.hasOwn(members, ownerOf(key));
  const sets = varied.filter(applies).reduce<Settings[]>(
    (sets, [key, values]) =>
      sets.flatMap((set) => values.map((value) => ({ ...set, [key]: value }))),
    [Object.fromEntries(Object.entries(given).filter(applies))],
  );
  for (const set of sets) planFor({ ...request, set }, labels);
  return sets.map((set) => ({ protocol, name, method, set }));
}

/** Every variant under each protocol, checked before any runs. */
export function variantsOf(
  protocols: readonly Protocol[],
  options: VariantOptions,
): MethodVariant[] {
  const variants = protocols.flatMap((protocol) =>
    methodsUnder(protocol, options).flatMap((chosen) => {
      if (protocol === "few" || !needsLabels(chosen)) return settingsFor(chosen, protocol, options);
      if (protocols.includes("few")) return [];
      throw new UsageError(
        `The ${chosen.name} method needs at least one row labelled as an anomaly. ` +
          "Give some with --labels, or use --protocol few.",
      );
    })
  );
  const keys = Object.keys(withShortNames({ ...options.set, ...options.vary }));
  const unused = keys.find((key) => !variants.some(({ set }) => key in set));
  if (unused !== undefined) {
    // No variant is or holds its method, so a plan of any one refuses it and says why.
    const method = [...new Map(variants.map(({ name, method }) => [name, method])).values()];
    const [{ protocol }] = variants;
    planFor({ method, clean: protocol === "clean", set: { [unused]: "" } }, labelsUnder(protocol));
  }
  return variants;
}
