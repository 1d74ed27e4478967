import { initMlp, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";

interface Shape {
  readonly width: number;
  readonly layers: number;
  readonly gain: number;
}

/** A network with one output for each of its inputs. */
export interface Network {
  /** Its dense layers or residual blocks in the paper. */
  readonly layers: number;
  init(inputs: number, shape: Shape, random: Random): Weights;
  forward(params: Params, x: tf.Tensor): tf.Tensor;
}

/** Initialises hidden layers with the given gain, and the last layer near zero. */
function smallOutput(gain: number): { gain: number; lastScale: number } {
  return { gain, lastScale: 0.1 / gain };
}

/** The paper's two architectures (appendix E): four dense layers, or five residual blocks. */
export const NETWORKS = {
  mlp: {
    layers: 4,
    init: (inputs, { width, layers, gain }, random) =>
      initMlp(
        "mlp",
        [inputs, ...Array<number>(layers - 1).fill(width), inputs],
        random,
        smallOutput(gain),
      ),
    forward: (params, x) => mlp(params, "mlp", x, "relu"),
  },
  resmlp: {
    layers: 5,
    init: (inputs, { width, layers, gain }, random) =>
      Object.assign(
        initMlp("stem", [inputs, width], random, { gain }),
        ...Array.from({ length: layers }, (_, block) =>
          initMlp(`block${block}`, [width, width, width], random, smallOutput(gain))),
        initMlp("head", [width, inputs], random, smallOutput(gain)),
      ),
    forward(params, x) {
      let hidden = mlp(params, "stem", x, "relu", { output: "relu" });
      for (let block = 0; `block${block}/0/weight` in params; block++) {
        hidden = tf.add(hidden, mlp(params, `block${block}`, hidden, "relu"));
      }
      return mlp(params, "head", hidden, "linear");
    },
  },
} as const satisfies Record<string, Network>;

/** The name of an architecture. */
export type NetworkName = keyof typeof NETWORKS;
