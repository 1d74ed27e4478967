import { tf } from "../engine/tf.ts";
import type { Random } from "../stats/random.ts";
import type { Network, Pass } from "./network.ts";

/** The source of a column of noise, which descends from no input. */
export const NO_INPUT = -1;

/** A part of the log-density, split by the input that each share belongs to. */
export interface Term {
  /** A change of `volume` is a log-determinant; a `density` is that of a base or a decoder. */
  readonly kind: "volume" | "density";
  /** Rows by `inputs`. */
  readonly values: tf.Tensor2D;
  readonly inputs: readonly number[];
}

/** What a layer makes of some rows. */
export interface Step {
  readonly z: tf.Tensor2D;
  /** For each column of `z`, the input that it descends from. */
  readonly sources: readonly number[];
  /** Together, `log p(x) − log p(z)`. */
  readonly terms: readonly Term[];
}

/** A map from rows to latent rows, with the terms that it adds to the log-density. */
export interface Layer {
  readonly networks: readonly Network[];
  /** From data toward the base distribution. */
  forward(pass: Pass, x: tf.Tensor2D): Step;
  /** A row that `forward` takes to `z`: the only one, or else a draw from those that it does. */
  inverse(pass: Pass, z: tf.Tensor2D, random: Random): tf.Tensor2D;
}

/** The layers one after another, as one layer. Their terms add up (Dirmeier et al. 2023, eq. 5). */
export function compose(layers: readonly Layer[]): Layer {
  return {
    networks: layers.flatMap(({ networks }) => networks),
    forward(pass, x) {
      let earlier = pass.earlier ?? [];
      return layers.reduce((before: Step, layer): Step => {
        const { z, sources, terms } = layer.forward({ ...pass, earlier }, before.z);
        if (layer.networks.length > 0) earlier = [...earlier, before.z];
        const trace = (columns: readonly number[]) =>
          columns.map((at) => before.sources[at] ?? NO_INPUT);
        const traced = terms.map((term) => ({ ...term, inputs: trace(term.inputs) }));
        return { z, sources: trace(sources), terms: [...before.terms, ...traced] };
      }, { z: x, sources: columns(x.shape[1]), terms: [] });
    },
    inverse: (pass, z, random) =>
      layers.reduceRight((y, layer) => layer.inverse(pass, y, random), z),
  };
}

/** The column numbers from `start` up to `end`. */
export function columns(end: number, start = 0): number[] {
  return Array.from({ length: end - start }, (_, i) => start + i);
}

/** The first `count` columns of `x`, and the rest. */
export function splitColumns(x: tf.Tensor2D, count: number): tf.Tensor2D[] {
  return tf.split(x, [count, x.shape[1] - count], 1);
}

/** The standard normal log-density of each entry. */
export function logNormal(z: tf.Tensor2D): tf.Tensor2D {
  return tf.mul(tf.add(tf.square(z), Math.log(2 * Math.PI)), -0.5);
}
