import { initMlp, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";

/** A network with one output for each of its inputs. */
export interface Network {
  init(inputs: number, width: number, gain: number, random: Random): Weights;
  forward(params: Params, x: tf.Tensor): tf.Tensor;
}

const BLOCKS = ["block0", "block1", "block2", "block3", "block4"];

/** Initialises hidden layers with the given gain, and the last layer near zero. */
function smallOutput(gain: number): { gain: number; lastScale: number } {
  return { gain, lastScale: 0.1 / gain };
}

/** The paper's two architectures (appendix E): four dense layers, or five residual blocks. */
export const NETWORKS = {
  mlp: {
    init: (inputs, width, gain, random) =>
      initMlp("mlp", [inputs, width, width, width, inputs], random, smallOutput(gain)),
    forward: (params, x) => mlp(params, "mlp", x, "relu"),
  },
  resmlp: {
    init: (inputs, width, gain, random) =>
      Object.assign(
        initMlp("stem", [inputs, width], random, { gain }),
        ...BLOCKS.map((name) => initMlp(name, [width, width, width], random, smallOutput(gain))),
        initMlp("head", [width, inputs], random, smallOutput(gain)),
      ),
    forward(params, x) {
      let hidden = mlp(params, "stem", x, "relu", { output: "relu" });
      for (const name of BLOCKS) hidden = tf.add(hidden, mlp(params, name, hidden, "relu"));
      return mlp(params, "head", hidden, "linear");
    },
  },
} as const satisfies Record<string, Network>;

/** The name of an architecture. */
export type NetworkName = keyof typeof NETWORKS;
