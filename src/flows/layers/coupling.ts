import { tf } from "../../engine/tf.ts";
import { columns, type Layer, splitColumns } from "../layer.ts";
import type { MonotoneMap } from "../maps/map.ts";
import { type Network, runNetwork } from "../network.ts";

/** What a layer that maps its columns is made of. */
export interface Conditioned {
  /** The prefix of its weights' names. */
  readonly name: string;
  /** The columns that it takes. */
  readonly width: number;
  /** The sizes of its network's hidden layers. */
  readonly hidden: readonly number[];
  /** Whether its network also links inputs straight to outputs. */
  readonly direct?: boolean;
  readonly map: MonotoneMap;
}

/**
 * A coupling layer (Dinh et al. 2017): maps the first `changed` columns, with parameters computed
 * from the others. Those pass through, so the inverse can compute the same parameters.
 */
export function coupling(
  { name, width, hidden, direct, map }: Conditioned,
  changed: number = Math.floor(width / 2),
): Layer {
  const network: Network = {
    name,
    sizes: [width - changed, ...hidden, changed * map.size],
    direct,
  };
  return {
    networks: [network],
    forward(pass, x) {
      const [head, tail] = splitColumns(x, changed);
      const { y, logSlope } = map.forward(head, runNetwork(network, pass, tail));
      return {
        z: tf.concat([y, tail], 1),
        sources: columns(width),
        terms: [{ kind: "volume", values: logSlope, inputs: columns(changed) }],
      };
    },
    inverse(pass, z) {
      const [head, tail] = splitColumns(z, changed);
      return tf.concat([map.inverse(head, runNetwork(network, pass, tail)), tail], 1);
    },
  };
}
