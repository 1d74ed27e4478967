import { dense, initMlp, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";

/** A network with one output for each of its inputs. */
export interface Network {
  init(inputs: number, width: number, random: Random): Weights;
  forward(params: Params, x: tf.Tensor): tf.Tensor;
}

const BLOCKS = ["block0", "block1", "block2", "block3", "block4"];

/** The paper's two architectures (appendix E): four dense layers, or five residual blocks. */
export const NETWORKS = {
  mlp: {
    init: (inputs, width, random) =>
      initMlp("mlp", [inputs, width, width, width, inputs], random, { lastScale: 0.1 }),
    forward: (params, x) => mlp(params, "mlp", x, "relu"),
  },
  resmlp: {
    init: (inputs, width, random) =>
      Object.assign(
        initMlp("stem", [inputs, width], random),
        ...BLOCKS.map((name) => initMlp(name, [width, width, width], random, { lastScale: 0.1 })),
        initMlp("head", [width, inputs], random, { lastScale: 0.1 }),
      ),
    forward(params, x) {
      let hidden: tf.Tensor = dense(x, params["stem/0/weight"], params["stem/0/bias"], "relu");
      for (const name of BLOCKS) hidden = tf.add(hidden, mlp(params, name, hidden, "relu"));
      return mlp(params, "head", hidden, "linear");
    },
  },
} as const satisfies Record<string, Network>;

/** The name of an architecture. */
export type NetworkName = keyof typeof NETWORKS;
