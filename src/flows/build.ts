import { columns, compose, type Layer, logNormal, splitColumns } from "./layer.ts";
import { augmentation } from "./layers/augmentation.ts";
import { autoregressive } from "./layers/autoregressive.ts";
import { coupling } from "./layers/coupling.ts";
import { permutation } from "./layers/permutation.ts";
import { surjection } from "./layers/surjection.ts";
import { whitening } from "./layers/whitening.ts";
import { affine } from "./maps/affine.ts";
import { spline } from "./maps/spline.ts";
import { type LayerPlan, type MapPlan, noiseWidth, type Plan, widthAfter } from "./plan.ts";

/**
 * The whole flow as one layer, from the whitening to the base. Its terms add up to `log p(x)`. A
 * flow that appends noise reads it from the columns after the row's own, and its terms add up to
 * `log p(x, e) − log N(e)`.
 */
export function buildFlow(plan: Plan): Layer {
  const { hidden, direct } = plan;
  const built = [whitening(plan.width)];
  let [width, earlierWidth, usedNoise] = [plan.width, 0, 0];

  const buildLayer = (layer: LayerPlan, name: string): Layer => {
    const parts = (map: MapPlan) => (
      { name, width, hidden, direct, map: map === "affine" ? affine : spline(map) }
    );
    switch (layer.kind) {
      case "permutation":
        return permutation(layer.order);
      case "autoregressive":
        return autoregressive(parts(layer.map));
      case "coupling":
        return coupling(parts(layer.map), layer.changed);
      case "surjection":
        return surjection(parts(layer.map), layer.kept, layer.changed);
      case "noise":
        return augmentation(parts("affine"), {
          first: usedNoise,
          count: layer.count,
          earlierWidth,
        });
    }
  };
  plan.layers.forEach((layer, depth) => {
    built.push(buildLayer(layer, String(depth)));
    if (layer.kind !== "permutation") earlierWidth += width;
    if (layer.kind === "noise") usedNoise += layer.count;
    width = widthAfter(width, layer);
  });

  const flow = compose([...built, standardNormal(width)]);
  if (noiseWidth(plan) === 0) return flow;
  return {
    ...flow,
    forward(pass, row) {
      const [x, noise] = splitColumns(row, plan.width);
      return flow.forward({ ...pass, noise }, x);
    },
  };
}

/** The base distribution: it changes nothing, and adds its own density. */
function standardNormal(width: number): Layer {
  const inputs = columns(width);
  return {
    networks: [],
    forward: (_, z) => ({
      z,
      sources: inputs,
      terms: [{ kind: "density", values: logNormal(z), inputs }],
    }),
    inverse: (_, z) => z,
  };
}
