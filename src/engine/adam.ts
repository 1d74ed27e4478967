import { hasKernel } from "./fused.ts";
import type { Schedule } from "./schedules.ts";
import { tf } from "./tf.ts";
import { toParams, toWeights, type Weights } from "./weights.ts";

/** Adam (Kingma and Ba, 2015) and its variants, with PyTorch's formulas and constants. */
export interface OptimizerOptions {
  readonly rate: Schedule;
  /** Adds this multiple of each weight to its gradient. */
  readonly weightDecay?: number;
  /** Shrinks the weights directly instead, by `rate * weightDecay` a step (AdamW). */
  readonly decoupled?: boolean;
  /** Divides by the largest second moment so far (Reddi et al., 2018). */
  readonly amsgrad?: boolean;
  /** Scales the gradients down whenever their joint Euclidean norm exceeds this. */
  readonly clip?: number;
}

/**
 * One step, with the bias corrections folded into `rate` and `epsilon`:
 *
 * ```text
 * g = clipped gradient + decay * weight
 * mean += gain1 * (g - mean)
 * square += gain2 * (g² - square)
 * weight = shrink * weight - rate * mean / (√square + epsilon)
 * ```
 */
export interface AdamStep extends Readonly<Record<Coefficient, number>> {
  readonly weights: readonly tf.Tensor[];
  readonly gradients: readonly tf.Tensor[];
  readonly clip?: number;
}

type Coefficient = "decay" | "shrink" | "gain1" | "gain2" | "rate" | "epsilon";

const BETA1 = 0.9;
const BETA2 = 0.999;
const EPSILON = 1e-8;

/** The weights under training and their running moments, on the device. */
export class Adam implements Disposable {
  readonly params: Record<string, tf.Tensor>;
  /** `mean`, `square` and, for AMSGrad, `peak`: each one vector over all the weights. */
  readonly #moments: Record<string, tf.Tensor>;
  readonly #options: OptimizerOptions;

  constructor(weights: Weights, options: OptimizerOptions, moments?: Weights) {
    const size = Object.values(weights).reduce((sum, { values }) => sum + values.length, 0);
    const zeros = { shape: [size], values: new Float32Array(size) };
    const fresh = { mean: zeros, square: zeros, ...options.amsgrad && { peak: zeros } };
    this.params = toParams(weights);
    this.#moments = toParams(moments ?? fresh);
    this.#options = options;
  }

  /** Moves `params` against their gradients, given in the same order. Steps count from 0. */
  update(gradients: readonly tf.Tensor[], step: number, steps: number): void {
    const { weightDecay = 0, decoupled, clip } = this.#options;
    const rate = this.#options.rate(step / steps);
    const correction = Math.sqrt(1 - BETA2 ** (step + 1));
    const update: AdamStep = {
      weights: Object.values(this.params),
      gradients,
      clip,
      decay: decoupled ? 0 : weightDecay,
      shrink: decoupled ? 1 - rate * weightDecay : 1,
      gain1: 1 - BETA1,
      gain2: 1 - BETA2,
      rate: rate * correction / (1 - BETA1 ** (step + 1)),
      epsilon: EPSILON * correction,
    };
    if (hasKernel("AdamStep")) tf.engine().runKernel("AdamStep", this.#moments, update as never);
    else tf.tidy(() => this.#compose(update));
  }

  /** The running moments, as plain data to resume from. */
  moments(): Promise<Weights> {
    return toWeights(this.#moments);
  }

  /** Frees the device's memory. */
  [Symbol.dispose](): void {
    tf.dispose([this.params, this.#moments]);
  }

  /** The step in plain operations, over all the weights as one vector: a GPU then runs only a few. */
  #compose(step: AdamStep): void {
    const moments = this.#moments;
    const w = joined(step.weights);
    let g = joined(step.gradients);
    if (step.clip !== undefined) {
      g = tf.mul(g, tf.div(step.clip, tf.maximum(step.clip, tf.sqrt(tf.sum(tf.square(g))))));
    }
    if (step.decay !== 0) g = tf.add(g, tf.mul(w, step.decay));
    const mean = replace(moments, "mean", towards(moments.mean, g, step.gain1));
    let square = replace(moments, "square", towards(moments.square, tf.square(g), step.gain2));
    if (moments.peak) square = replace(moments, "peak", tf.maximum(moments.peak, square));
    const move = tf.div(tf.mul(mean, step.rate), tf.add(tf.sqrt(square), step.epsilon));
    const moved = tf.sub(step.shrink === 1 ? w : tf.mul(w, step.shrink), move);
    const parts = tf.split(moved, step.weights.map(({ size }) => size));
    Object.entries(this.params).forEach(([name, { shape }], i) => {
      replace(this.params, name, tf.reshape(parts[i], shape));
    });
  }
}

function joined(tensors: readonly tf.Tensor[]): tf.Tensor {
  return tf.concat(tensors.map((tensor) => tf.reshape(tensor, [tensor.size])));
}

function towards(average: tf.Tensor, value: tf.Tensor, gain: number): tf.Tensor {
  return tf.add(average, tf.mul(tf.sub(value, average), gain));
}

function replace(tensors: Record<string, tf.Tensor>, name: string, value: tf.Tensor): tf.Tensor {
  tensors[name].dispose();
  return tensors[name] = tf.keep(value);
}
