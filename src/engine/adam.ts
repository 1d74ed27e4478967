import { hasKernel } from "./fused.ts";
import type { Schedule } from "./schedules.ts";
import { tf } from "./tf.ts";
import { toParams, toWeights, type Weights } from "./weights.ts";

/** Adam (Kingma and Ba, 2015) and its variants, with PyTorch's formulas and constants. */
export interface OptimizerOptions {
  readonly rate: Schedule;
  /** β₁, the share of the gradients' running mean that a step keeps. By default 0.9. */
  readonly momentum?: number;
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

/** The running moments of some weights under training, on the device. */
export class Adam implements Disposable {
  /** Its caller's weights, which other optimisers may move too. */
  readonly #params: Record<string, tf.Tensor>;
  readonly #names: readonly string[];
  /** `mean`, `square` and, for AMSGrad, `peak`: each one vector over all its weights. */
  readonly #moments: Record<string, tf.Tensor>;
  readonly #options: OptimizerOptions;

  /** An optimiser for those of `params` that `names` lists. It changes or replaces them there. */
  constructor(
    params: Record<string, tf.Tensor>,
    names: readonly string[],
    options: OptimizerOptions,
    moments?: Weights,
  ) {
    const size = names.reduce((sum, name) => sum + params[name].size, 0);
    const zeros = { shape: [size], values: new Float32Array(size) };
    const fresh = { mean: zeros, square: zeros, ...options.amsgrad && { peak: zeros } };
    this.#params = params;
    this.#names = names;
    this.#moments = toParams(moments ?? fresh);
    this.#options = options;
  }

  /** The weights that it moves. */
  get weights(): tf.Tensor[] {
    return this.#names.map((name) => this.#params[name]);
  }

  /** Moves `weights` against their gradients, given in the same order. Steps count from 0. */
  update(gradients: readonly tf.Tensor[], step: number, steps: number): void {
    const { momentum = BETA1, weightDecay = 0, decoupled, clip } = this.#options;
    const rate = this.#options.rate(step / steps);
    const correction = Math.sqrt(1 - BETA2 ** (step + 1));
    const update: AdamStep = {
      weights: this.weights,
      gradients,
      clip,
      decay: decoupled ? 0 : weightDecay,
      shrink: decoupled ? 1 - rate * weightDecay : 1,
      gain1: 1 - momentum,
      gain2: 1 - BETA2,
      rate: rate * correction / (1 - momentum ** (step + 1)),
      epsilon: EPSILON * correction,
    };
    if (hasKernel("AdamStep")) tf.engine().runKernel("AdamStep", this.#moments, update as never);
    else tf.tidy(() => this.#compose(update));
  }

  /** The running moments, as plain data to resume from. */
  moments(): Promise<Weights> {
    return toWeights(this.#moments);
  }

  /** Frees the moments. */
  [Symbol.dispose](): void {
    tf.dispose(this.#moments);
  }

  /** The step in plain operations, over all the weights as one vector: a GPU then runs only a few. */
  #compose(step: AdamStep): void {
    const moments = this.#moments;
    const w = flattenAll(step.weights);
    let g = flattenAll(step.gradients);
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
    this.#names.forEach((name, i) => {
      replace(this.#params, name, tf.reshape(parts[i], this.#params[name].shape));
    });
  }
}

function flattenAll(tensors: readonly tf.Tensor[]): tf.Tensor {
  return tf.concat(tensors.map((tensor) => tf.reshape(tensor, [tensor.size])));
}

function towards(average: tf.Tensor, value: tf.Tensor, gain: number): tf.Tensor {
  return tf.add(average, tf.mul(tf.sub(value, average), gain));
}

function replace(tensors: Record<string, tf.Tensor>, name: string, value: tf.Tensor): tf.Tensor {
  tensors[name].dispose();
  return tensors[name] = tf.keep(value);
}
