import { type Dense, initMlp, mlp, mlpMasks } from "../engine/layers.ts";
import { tf } from "../engine/tf.ts";
import type { Params, Weights } from "../engine/weights.ts";
import type { Random } from "../stats/random.ts";

/** A ReLU perceptron that computes the parameters of a map or of a distribution. */
export interface Network {
  readonly name: string;
  /** Inputs first, outputs last. */
  readonly sizes: readonly number[];
  /** Whether a linear layer also links the inputs straight to the outputs. */
  readonly direct?: boolean;
  /** Whether unit `from` at `depth` feeds unit `to` at depth `next`. Without it, all do. */
  connects?(depth: number, from: number, next: number, to: number): boolean;
}

/** What one pass through a flow computes with. */
export interface Pass<T extends tf.Tensor = tf.Tensor2D> {
  readonly params: Params;
  /** Each row's embedded context. It shifts every bias, through that bias's `context` weights. */
  readonly context?: T;
  /** Runs in place of each dense layer. */
  readonly dense?: Dense<T>;
  /** Standard normal columns, for the layers that append noise. */
  readonly noise?: T;
  /** The rows as each earlier layer with a network took them. */
  readonly earlier?: readonly T[];
}

/** The most rows, and the most outputs of one layer, that are computed at once when scoring. */
const CHUNK = { rows: 1024, outputs: 2 ** 19 };

/** The rows to score at once, if the widest layer has `width` units. */
export function chunkRowsFor(width: number): number {
  return Math.min(CHUNK.rows, Math.ceil(CHUNK.outputs / width));
}

/** Runs a network on a batch of rows. */
export function runNetwork<T extends tf.Tensor>({ name, direct }: Network, pass: Pass<T>, x: T): T {
  const y = mlp(pass.params, name, x, "relu", pass);
  return direct ? tf.add<T>(y, mlp(pass.params, `${name}/direct`, x, "linear", pass)) : y;
}

/** The first weights. Every network starts at zero, which makes its layer the identity. */
export function initNetworks(networks: readonly Network[], random: Random): Weights {
  const weights = perceptrons(networks)
    .map(({ name, sizes }) => initMlp(name, sizes, random, { lastScale: 0 }));
  return Object.assign({}, ...weights);
}

/** The 0/1 masks of the networks that leave some connections out. */
export function masksOf(networks: readonly Network[]): Weights {
  const masks = perceptrons(networks).map(({ name, sizes, connects }) =>
    connects && mlpMasks(name, sizes, (depth, from, to) => connects(depth, from, depth + 1, to))
  );
  return Object.assign({}, ...masks);
}

/** How many weights the networks hold, biases aside. */
export function countWeights(networks: readonly Network[]): number {
  let count = 0;
  for (const { sizes } of perceptrons(networks)) {
    for (let depth = 1; depth < sizes.length; depth++) count += sizes[depth - 1] * sizes[depth];
  }
  return count;
}

/** The networks, with each direct link as a network of one layer. */
function perceptrons(networks: readonly Network[]): Network[] {
  return networks.flatMap((network) => {
    const { name, sizes, direct, connects } = network;
    if (!direct) return [network];
    const last = sizes.length - 1;
    const link: Network = {
      name: `${name}/direct`,
      sizes: [sizes[0], sizes[last]],
      connects: connects && ((_depth, from, _next, to) => connects(0, from, last, to)),
    };
    return [network, link];
  });
}
