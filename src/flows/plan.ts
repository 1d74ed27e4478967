import { UsageError } from "../errors.ts";
import type { Random } from "../stats/random.ts";
import { sum } from "../stats/summary.ts";
import { columns } from "./layer.ts";
import type { SplineShape } from "./maps/spline_shape.ts";
import type { FlowValues } from "./options.ts";
import { type FlowSettings, flowSettings } from "./settings.ts";

/** A map, as plain data. */
export type MapPlan = "affine" | SplineShape;

/** A layer, as plain data. A coupling maps its first `changed` columns. */
export type LayerPlan =
  | { readonly kind: "permutation"; readonly order: readonly number[] }
  | { readonly kind: "noise"; readonly count: number }
  | { readonly kind: "autoregressive"; readonly map: MapPlan }
  | { readonly kind: "coupling"; readonly map: MapPlan; readonly changed: number }
  | {
    readonly kind: "surjection";
    readonly map: MapPlan;
    readonly changed: number;
    readonly kept: number;
  };

/** The layers that follow the whitening. A model stores this, so it outlives a change of default. */
export interface Plan {
  readonly width: number;
  /** The hidden layers of every network. */
  readonly hidden: readonly number[];
  /** Whether every network also links its inputs straight to its outputs. */
  readonly direct?: boolean;
  readonly layers: readonly LayerPlan[];
}

/** A wider table is cut to this many columns by the first layer. */
const MAX_WIDTH = 64;
/** Under `mixed`, the widest that the middle and the last bijection may be and still get splines. */
const MIDDLE_SPLINE_WIDTH = 8;
const LAST_SPLINE_WIDTH = 24;

/** Sizes a flow to a table of `rows` by `width`. */
export function planFlow(
  rows: number,
  width: number,
  values: FlowValues,
  random: Random,
): Plan {
  const settings = flowSettings(values, rows, width);
  const { architecture, augment, growth, bins, bound } = settings;
  if ([architecture === "paper", augment > 0, growth > 0].filter(Boolean).length > 1) {
    throw new UsageError(
      "flow.augment, flow.growth and flow.architecture=paper each choose the layers. Set one.",
    );
  }
  const hidden = Array<number>(settings.depth).fill(settings.width);
  if (architecture === "paper") {
    return { width, hidden, layers: paperLayers(width, settings, random) };
  }
  if (augment > 0) {
    const map = settings.map === "spline" ? { bins, bound } : "affine";
    return { width, hidden, layers: augmentedLayers(width, augment, settings.layers, map) };
  }
  return { width, hidden, direct: growth > 0, layers: sizedLayers(width, settings) };
}

/** The columns that a layer gives, if it takes `width`. */
export function widthAfter(width: number, layer: LayerPlan): number {
  if (layer.kind === "noise") return width + layer.count;
  return layer.kind === "surjection" ? layer.kept : width;
}

/** The columns of noise that a flow appends in all. */
export function noiseWidth({ layers }: Plan): number {
  return sum(layers.map((layer) => layer.kind === "noise" ? layer.count : 0));
}

/** By default two bijections, a surjection and a bijection, with the columns reversed between them. */
function sizedLayers(width: number, settings: FlowSettings): LayerPlan[] {
  const layers: LayerPlan[] = [];
  const surjective = settings.architecture === "surjective";
  const mapUpTo = (splineWidth: number): MapPlan =>
    settings.map === "spline" || (settings.map === "mixed" && width <= splineWidth)
      ? { bins: settings.bins, bound: settings.bound }
      : "affine";
  const reverse = (): void => {
    if (width > 1) layers.push({ kind: "permutation", order: columns(width).reverse() });
  };
  const biject = (map: MapPlan): void => {
    if (settings.conditioner === "autoregressive" || width === 1) {
      layers.push({ kind: "autoregressive", map });
      return;
    }
    layers.push({ kind: "coupling", map, changed: Math.floor(width / 2) });
    reverse();
    layers.push({ kind: "coupling", map, changed: Math.ceil(width / 2) });
  };
  const grow = (): void => {
    if (settings.growth > 0) layers.push({ kind: "noise", count: settings.growth });
    width += settings.growth;
  };
  const drop = (kept: number): void => {
    layers.push({ kind: "surjection", map: mapUpTo(0), changed: kept, kept });
    width = kept;
  };

  if (surjective && width > MAX_WIDTH) drop(MAX_WIDTH);
  for (let place = 1; place <= settings.layers; place++) {
    if (place > 1 && !dropsAt(place - 1, settings)) reverse();
    if (surjective && width > 1 && dropsAt(place, settings)) drop(reduced(width, settings));
    else if (place === settings.layers) biject(mapUpTo(LAST_SPLINE_WIDTH));
    else biject(mapUpTo(place === 2 ? MIDDLE_SPLINE_WIDTH : 0));
    if (place <= 2) grow();
  }
  return layers;
}

/**
 * An augmented flow (Huang et al. 2020): each of its `steps` maps `count` columns of noise given
 * the row, and then the row given the noise.
 */
export function augmentedLayers(
  width: number,
  count: number,
  steps: number,
  map: MapPlan,
): LayerPlan[] {
  const rotate = (by: number): LayerPlan => (
    { kind: "permutation", order: [...columns(width + count, by), ...columns(by)] }
  );
  const decoder: LayerPlan = { kind: "coupling", map, changed: width };
  const encoder: LayerPlan = { kind: "coupling", map, changed: count };
  const later = columns(steps - 1).flatMap(() => [rotate(width), encoder, rotate(count), decoder]);
  return [{ kind: "noise", count }, decoder, ...later];
}

/** Spline couplings. In the paper, the third and the eighth of ten drop a random quarter of the columns. */
function paperLayers(width: number, settings: FlowSettings, random: Random): LayerPlan[] {
  const map = { bins: settings.bins, bound: settings.bound };
  return columns(settings.layers).flatMap((depth): LayerPlan[] => {
    if (width === 1) return [{ kind: "autoregressive", map }];
    const shuffle: LayerPlan = { kind: "permutation", order: random.shuffle(columns(width)) };
    const changed = Math.floor(width / 2);
    if (!dropsAt(depth + 1, settings)) return [shuffle, { kind: "coupling", map, changed }];
    width = reduced(width, settings);
    return [shuffle, { kind: "surjection", map, changed, kept: width }];
  });
}

function dropsAt(place: number, { surjections }: FlowSettings): boolean {
  return surjections.split("+").includes(String(place));
}

/** The columns that a surjection keeps. It drops at least one. */
function reduced(width: number, { reduction }: FlowSettings): number {
  return width - Math.max(1, Math.floor(width * reduction));
}
