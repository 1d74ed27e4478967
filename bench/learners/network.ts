/**
 * A small network as the judge's learner. Each input is encoded piecewise-linearly over its quantiles
 * (Gorishniy et al., 2022), which measured better than its rank alone.
 */
import { type Dataset, datasetOf, type Examples } from "../../scripts/judge/boost.ts";
import { initMlp, mlp } from "../../src/engine/layers.ts";
import { oneCycle } from "../../src/engine/schedules.ts";
import { tf } from "../../src/engine/tf.ts";
import { train } from "../../src/engine/train.ts";
import { toParams } from "../../src/engine/weights.ts";
import type { Random } from "../../src/stats/random.ts";
import { clamp, countBelow, range } from "../../src/stats/summary.ts";

const NETWORK = { hidden: [64, 48], pieces: 5, batch: 256, steps: 4000, rate: 4e-3, decay: 1 };
/** The scales of the input that says a measurement is present, and of its pieces. */
const SCALE = { present: 0.25, piece: 0.4 };

/** Turns rows of bins into the network's inputs. */
class Encoder {
  readonly width: number = 0;
  readonly #starts: number[];
  readonly #pieces: number[];

  constructor(readonly data: Dataset) {
    this.#pieces = data.edges.map(({ length }) => Math.min(NETWORK.pieces, length));
    this.#starts = [];
    for (const [input, pieces] of this.#pieces.entries()) {
      this.#starts.push(this.width);
      if (data.bins[input].length > 0) this.width += 1 + pieces;
    }
  }

  encode(count: number, binOf: (row: number, input: number) => number): tf.Tensor2D {
    const values = new Float32Array(count * this.width);
    this.#pieces.forEach((pieces, input) => {
      for (let row = 0; row < count && this.data.bins[input].length > 0; row++) {
        const bin = binOf(row, input);
        if (bin === 0) continue;
        const start = row * this.width + this.#starts[input];
        const place = pieces * (bin - 1) / this.data.edges[input].length;
        values[start] = SCALE.present;
        for (let at = 0; at < pieces; at++) {
          values[start + 1 + at] = SCALE.piece * (2 * clamp(place - at, 0, 1) - 1);
        }
      }
    });
    return tf.tensor2d(values, [count, this.width]);
  }
}

/** Trains the network on examples of `width` inputs. The result gives the log-odds of any others. */
export async function fitNetwork(
  examples: Examples,
  width: number,
  random: Random,
): Promise<(rows: readonly Float32Array[]) => Float32Array> {
  const data = datasetOf(examples, width, random);
  const encoder = new Encoder(data);
  // Examples are drawn by the root of their weight, and the loss has the other root.
  const roots = data.weights.map(Math.sqrt);
  let total = 0;
  const cumulative = Float64Array.from(roots, (root) => total += root);
  const { hidden, batch, steps, rate, decay } = NETWORK;
  const params = toParams(
    await train({
      weights: initMlp("judge", [encoder.width, ...hidden, 1], random, { gain: 2, lastScale: 0.1 }),
      steps,
      optimizer: { rate: oneCycle(rate, 0.1), weightDecay: decay, decoupled: true, clip: 1 },
      loss(params) {
        const rows = range(batch).map(() => countBelow(cumulative, random.uniform(0, total)));
        const column = (of: (row: number) => number): tf.Tensor2D =>
          tf.tensor2d(Float32Array.from(rows, of), [batch, 1]);
        const inputs = encoder.encode(batch, (at, input) => data.bins[input][rows[at]]);
        const odds = tf.add(
          mlp(params, "judge", inputs, "relu"),
          column((row) => data.offsets[row]),
        );
        const losses = tf.softplus(tf.mul(odds, column((row) => 1 - 2 * data.labels[row])));
        return tf.mean(tf.mul(losses, column((row) => roots[row])));
      },
    }),
  );
  return (rows) => {
    const binOf = (row: number, input: number): number =>
      Number.isNaN(rows[row][input]) ? 0 : 1 + countBelow(data.edges[input], rows[row][input]);
    return tf.tidy(() =>
      mlp(params, "judge", encoder.encode(rows.length, binOf), "relu").dataSync<"float32">().slice()
    );
  };
}
