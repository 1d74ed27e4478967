import { tf } from "../../engine/tf.ts";
import { columns, type Layer, logNormal, NO_INPUT, splitColumns } from "../layer.ts";
import { affine } from "../maps/affine.ts";
import { type Network, runNetwork } from "../network.ts";
import type { Conditioned } from "./coupling.ts";

/** Which columns of the pass's noise a layer appends, and what it conditions them on. */
export interface NoiseColumns {
  readonly first: number;
  readonly count: number;
  /** The total width of the pass's `earlier` rows. */
  readonly earlierWidth: number;
}

/**
 * DenseFlow's cross-unit coupling (Grcić et al. 2021, eq. 6 and 9). It appends noise `e ~ N(0, I)`,
 * scaled and shifted by a function of the row as it is now and as it was at each earlier layer:
 *
 *     z = [x, σ ⊙ e + μ]        log p(x) ≥ E[log p(z) + Σ log σ − log N(e)]
 *
 * As a flow's first layer, it is the first encoder of an augmented flow (Huang et al. 2020).
 */
export function augmentation(
  { name, width, hidden, direct }: Conditioned,
  { first, count, earlierWidth }: NoiseColumns,
): Layer {
  const sizes = [earlierWidth + width, ...hidden, count * affine.size];
  const network: Network = { name, sizes, direct };
  const inputs = Array<number>(count).fill(NO_INPUT);
  return {
    networks: [network],
    forward(pass, x) {
      const noise = tf.slice(pass.noise!, [0, first], [-1, count]);
      const theta = runNetwork(network, pass, tf.concat([...pass.earlier ?? [], x], 1));
      const { y, logSlope } = affine.forward(noise, theta);
      return {
        z: tf.concat([x, y], 1),
        sources: [...columns(width), ...inputs],
        terms: [
          { kind: "volume", values: logSlope, inputs },
          { kind: "density", values: tf.neg(logNormal(noise)), inputs },
        ],
      };
    },
    inverse: (_, z) => splitColumns(z, width)[0],
  };
}
