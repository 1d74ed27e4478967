import { randomNormal } from "../../engine/random.ts";
import { tf } from "../../engine/tf.ts";
import { columns, compose, type Layer, logNormal, splitColumns } from "../layer.ts";
import { affine } from "../maps/affine.ts";
import { type Network, runNetwork } from "../network.ts";
import { type Conditioned, coupling } from "./coupling.ts";

/**
 * The dimension-reducing surjection (Dirmeier et al. 2023, eq. 3 and 4). It splits a row into its
 * first `kept` columns `y⁺` and the rest `y⁻`, maps `y⁺` to `z` by a coupling conditioned on `y⁻`,
 * and drops `y⁻`, which a decoder must then explain:
 *
 *     log p(y) = log p(z) + log p(y⁻ | z) + log |det ∂z/∂y⁺|
 *
 * The coupling changes the first `changed` columns of `y⁺`, and is conditioned on the others too.
 */
export function surjection(parts: Conditioned, kept: number, changed: number = kept): Layer {
  return compose([coupling(parts, changed), dropColumns(parts, kept)]);
}

/** Drops all but the first columns, and adds their density under a diagonal Gaussian given those. */
function dropColumns({ name, width, hidden, direct }: Conditioned, kept: number): Layer {
  const inputs = columns(width, kept);
  const decoder: Network = {
    name: `${name}/decoder`,
    sizes: [kept, ...hidden, inputs.length * affine.size],
    direct,
  };
  return {
    networks: [decoder],
    forward(pass, x) {
      const [z, dropped] = splitColumns(x, kept);
      const { y, logSlope } = affine.forward(dropped, runNetwork(decoder, pass, z));
      const values = tf.add<tf.Tensor2D>(logNormal(y), logSlope);
      return { z, sources: columns(kept), terms: [{ kind: "density", values, inputs }] };
    },
    inverse(pass, z, random) {
      const noise = randomNormal([z.shape[0], inputs.length], random) as tf.Tensor2D;
      return tf.concat([z, affine.inverse(noise, runNetwork(decoder, pass, z))], 1);
    },
  };
}
