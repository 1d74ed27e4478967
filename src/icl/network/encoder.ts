import { initMlp, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import { FEATURES } from "./features.ts";
import type { SupportBatch } from "./batch.ts";
import { TOKEN_SIZE } from "./support.ts";

/** The length of a token inside the encoder. */
export const WIDTH = 32;

/** How many summaries the columns exchange in a block. */
const SUMMARIES = 4;

/** Each block's name, and how much its attention to rows favours the token's own class. */
const BLOCKS = [["first", -4], ["second", 0]] as const;

/** Random weights for {@link encode}. Every block starts close to doing nothing. */
export function initEncoder(random: Random): Weights {
  const blocks = BLOCKS.flatMap(([block]) => [
    initMlp(`${block}/probe`, [WIDTH, FEATURES], random, { lastScale: 0.3 }),
    initMlp(`${block}/rows`, [FEATURES, WIDTH], random, { lastScale: 0.1 }),
    initMlp(`${block}/key`, [WIDTH, SUMMARIES], random, { lastScale: 0.5 }),
    initMlp(`${block}/query`, [WIDTH, SUMMARIES], random, { lastScale: 0.5 }),
    initMlp(`${block}/columns`, [WIDTH, WIDTH], random, { lastScale: 0.2 }),
    initMlp(`${block}/mix`, [WIDTH, 2 * WIDTH, WIDTH], random, { lastScale: 0.2 }),
  ]);
  return Object.assign({}, initMlp("embed", [TOKEN_SIZE, WIDTH], random), ...blocks);
}

/**
 * Reads support sets into one token for each class and column: [sets · classes, columns, width].
 * Tokens attend to the support rows and to each other. No weight belongs to a row, a column or a
 * class, so there may be any number of each, in any order, and the cost is linear in all three.
 */
export function encode(params: Params, batch: SupportBatch): tf.Tensor {
  let tokens = linear(params, "embed", batch.tokens);
  for (const [block, ownClass] of BLOCKS) {
    tokens = tf.add(tokens, attendToColumns(params, block, tokens));
    tokens = tf.add(tokens, attendToRows(params, block, tokens, batch, ownClass));
    tokens = tf.add(tokens, mlp(params, `${block}/mix`, tokens, "relu"));
  }
  return tokens;
}

/** One linear layer, over the last axis. */
export function linear(params: Params, name: string, x: tf.Tensor): tf.Tensor {
  return mlp(params, name, x, "linear");
}

/** Attention through a few summaries (Shen et al. 2021), which avoids all pairs of columns. */
function attendToColumns(params: Params, block: string, tokens: tf.Tensor): tf.Tensor {
  const keys = tf.softmax(tf.transpose(linear(params, `${block}/key`, tokens), [0, 2, 1]));
  const summaries = linear(params, `${block}/columns`, tf.matMul(keys, tokens));
  return tf.matMul(tf.softmax(linear(params, `${block}/query`, tokens)), summaries);
}

/**
 * The tokens of a class together form a query over whole rows, and each receives its own column of
 * the rows that match. So a class can look at the rows most easily mistaken for it.
 */
function attendToRows(
  params: Params,
  block: string,
  tokens: tf.Tensor,
  { shape: { sets, classes, columns }, cells, membership }: SupportBatch,
  ownClass: number,
): tf.Tensor {
  const probes = tf.reshape(linear(params, `${block}/probe`, tokens), [sets, classes, -1]);
  const matches = tf.mul(tf.matMul(probes, cells, false, true), 1 / columns);
  const attention = tf.softmax(tf.add(matches, tf.mul(membership, ownClass)));
  const seen = tf.reshape(tf.matMul(attention, cells), [sets * classes, columns, FEATURES]);
  return linear(params, `${block}/rows`, seen);
}
