import type { Random } from "../stats/random.ts";
import { columns } from "./layer.ts";
import type { SplineShape } from "./maps/spline_shape.ts";
import type { FlowSettings } from "./options.ts";

/** A map, as plain data. */
export type MapPlan = "affine" | SplineShape;

/** A layer, as plain data. A coupling maps its first `changed` columns. */
export type LayerPlan =
  | { readonly kind: "permutation"; readonly order: readonly number[] }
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
  readonly layers: readonly LayerPlan[];
}

const SPLINE: SplineShape = { bins: 8, bound: 4 };
const PAPER_SPLINE: SplineShape = { bins: 64, bound: 5 };
/** A wider table is cut to this many columns by the first layer. */
const MAX_WIDTH = 64;
/** Under `mixed`, the widest that the middle and the last bijection may be and still get splines. */
const MIDDLE_SPLINE_WIDTH = 8;
const LAST_SPLINE_WIDTH = 24;

/** Sizes a flow to a table of `rows` by `width`. */
export function planFlow(
  rows: number,
  width: number,
  settings: FlowSettings,
  random: Random,
): Plan {
  return settings.architecture === "paper"
    ? { width, hidden: [512, 512], layers: paperLayers(width, random) }
    : { width, hidden: [rows < 500 ? 32 : 64], layers: sizedLayers(width, settings) };
}

/** Two bijections, a surjection and a bijection, with the columns reversed between them. */
function sizedLayers(width: number, settings: FlowSettings): LayerPlan[] {
  const layers: LayerPlan[] = [];
  const surjective = settings.architecture === "surjective";
  const mapUpTo = (splineWidth: number): MapPlan =>
    settings.map === "spline" || (settings.map === "mixed" && width <= splineWidth)
      ? SPLINE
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
  const drop = (kept: number): void => {
    layers.push({ kind: "surjection", map: mapUpTo(0), changed: kept, kept });
    width = kept;
  };

  if (surjective && width > MAX_WIDTH) drop(MAX_WIDTH);
  biject(mapUpTo(0));
  reverse();
  biject(mapUpTo(MIDDLE_SPLINE_WIDTH));
  reverse();
  if (surjective && width > 1) drop(threeQuarters(width));
  else biject(mapUpTo(0));
  biject(mapUpTo(LAST_SPLINE_WIDTH));
  return layers;
}

/** Ten spline couplings, of which the third and the eighth drop a random quarter of the columns. */
function paperLayers(width: number, random: Random): LayerPlan[] {
  const map = PAPER_SPLINE;
  return columns(10).flatMap((depth): LayerPlan[] => {
    if (width === 1) return [{ kind: "autoregressive", map }];
    const shuffle: LayerPlan = { kind: "permutation", order: random.shuffle(columns(width)) };
    const changed = Math.floor(width / 2);
    if (depth !== 2 && depth !== 7) return [shuffle, { kind: "coupling", map, changed }];
    width = threeQuarters(width);
    return [shuffle, { kind: "surjection", map, changed, kept: width }];
  });
}

function threeQuarters(width: number): number {
  return width - Math.max(1, Math.floor(width / 4));
}
