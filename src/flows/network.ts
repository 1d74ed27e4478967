import { type Dense, maskedDense } from "../detector/likelihood/gradient_score.ts";
import { initMlp } from "../engine/layers.ts";
import { tf } from "../engine/tf.ts";
import type { Params, Weight, Weights } from "../engine/weights.ts";
import type { Random } from "../stats/random.ts";

/** A ReLU perceptron that computes a layer's parameters. All that a flow learns is in these. */
export interface Network {
  readonly name: string;
  /** Inputs first, outputs last. */
  readonly sizes: readonly number[];
  /** Whether unit `from` at `depth` feeds unit `to` at the next. Without it, all do. */
  connects?(depth: number, from: number, to: number): boolean;
}

/** What one pass through a flow computes with. */
export interface Pass {
  readonly params: Params;
  /** Each row's embedded context. It shifts every bias, through that bias's `context` weights. */
  readonly context?: tf.Tensor2D;
  /** Stands in for the dense layer, in order to watch it. */
  readonly dense?: Dense;
}

/** Runs a network on a batch of rows. */
export function runNetwork(
  { name, sizes }: Network,
  { params, context, dense = maskedDense }: Pass,
  x: tf.Tensor2D,
): tf.Tensor2D {
  let y = x;
  for (let depth = 0; depth < sizes.length - 1; depth++) {
    const param = (part: string): tf.Tensor => params[`${name}/${depth}/${part}`];
    let [weight, mask]: [tf.Tensor, tf.Tensor?] = [param("weight"), param("mask")];
    if (context) {
      y = tf.concat([y, context], 1);
      weight = tf.concat([weight, param("context")]);
      mask &&= tf.concat([mask, tf.ones(param("context").shape)]);
    }
    y = dense(y, weight, param("bias"), depth === sizes.length - 2 ? "linear" : "relu", mask);
  }
  return y;
}

/** The first weights. Every network starts at zero, which makes its layer the identity. */
export function initNetworks(networks: readonly Network[], random: Random): Weights {
  const weights = networks.map(({ name, sizes }) => initMlp(name, sizes, random, { lastScale: 0 }));
  return Object.assign({}, ...weights);
}

/** The 0/1 masks of the networks that leave some connections out. */
export function masksOf(networks: readonly Network[]): Weights {
  const masks: Record<string, Weight> = {};
  for (const { name, sizes, connects } of networks) {
    for (let depth = 0; connects && depth < sizes.length - 1; depth++) {
      const [inputs, outputs] = sizes.slice(depth);
      const values = new Float32Array(inputs * outputs)
        .map((_, at) => Number(connects(depth, Math.floor(at / outputs), at % outputs)));
      masks[`${name}/${depth}/mask`] = { shape: [inputs, outputs], values };
    }
  }
  return masks;
}

/** How many weights the networks hold, biases aside. */
export function countWeights(networks: readonly Network[]): number {
  let count = 0;
  for (const { sizes } of networks) {
    for (let depth = 1; depth < sizes.length; depth++) count += sizes[depth - 1] * sizes[depth];
  }
  return count;
}
