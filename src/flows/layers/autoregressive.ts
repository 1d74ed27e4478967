import { tf } from "../../engine/tf.ts";
import { columns, type Layer } from "../layer.ts";
import { type Network, runNetwork } from "../network.ts";
import type { Conditioned } from "./coupling.ts";

/**
 * A masked autoregressive layer (Papamakarios et al. 2017): maps every column, with parameters
 * computed from the columns before it. The inverse takes one pass a column.
 */
export function autoregressive({ name, width, hidden, direct, map }: Conditioned): Layer {
  const sizes = [width, ...hidden, width * map.size];
  const last = sizes.length - 1;
  /** The last input that a unit may depend on, as in MADE (Germain et al. 2015). */
  const degree = (depth: number, unit: number): number => {
    if (depth === 0) return unit;
    if (depth === last) return unit % width - 1;
    return Math.floor(unit * (width - 1) / sizes[depth]);
  };
  const network: Network = {
    name,
    sizes,
    direct,
    connects: (depth, from, next, to) => degree(depth, from) <= degree(next, to),
  };
  const sources = columns(width);
  return {
    networks: [network],
    forward(pass, x) {
      const { y, logSlope } = map.forward(x, runNetwork(network, pass, x));
      return { z: y, sources, terms: [{ kind: "volume", values: logSlope, inputs: sources }] };
    },
    inverse(pass, z) {
      let x = tf.zerosLike(z);
      for (let settled = 0; settled < width; settled++) {
        const guess = x;
        x = tf.tidy(() => map.inverse(z, runNetwork(network, pass, guess)));
        guess.dispose();
      }
      return x;
    },
  };
}
