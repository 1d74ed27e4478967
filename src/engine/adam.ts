import type { Schedule } from "./schedules.ts";
import { tf } from "./tf.ts";
import { type Params, toParams, toWeights, type Weights } from "./weights.ts";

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

const BETA1 = 0.9;
const BETA2 = 0.999;
const EPSILON = 1e-8;

/** The weights under training and their running moments, on the device. */
export class Adam implements Disposable {
  readonly params: Record<string, tf.Tensor>;
  readonly #moments: Record<string, tf.Tensor>;
  readonly #options: OptimizerOptions;

  constructor(weights: Weights, options: OptimizerOptions, moments: Weights = {}) {
    this.params = toParams(weights);
    this.#moments = toParams(moments);
    this.#options = options;
  }

  /** Moves the parameters against their gradients. Steps count from 0. */
  update(gradients: Params, step: number, steps: number): void {
    const { weightDecay = 0, decoupled, amsgrad, clip } = this.#options;
    const rate = this.#options.rate(step / steps);
    const scale = clip === undefined ? 1 : tf.div(
      clip,
      tf.maximum(
        clip,
        tf.sqrt(
          tf.addN(Object.values(gradients).map((g) => tf.sum(tf.square(g)))),
        ),
      ),
    );
    const put = (into: Record<string, tf.Tensor>, key: string, value: tf.Tensor): tf.Tensor => {
      into[key]?.dispose();
      return into[key] = tf.keep(value);
    };
    const m = this.#moments;
    for (const [name, raw] of Object.entries(gradients)) {
      let w = this.params[name];
      let g = clip === undefined ? raw : tf.mul(raw, scale);
      if (weightDecay && decoupled) w = tf.mul(w, 1 - rate * weightDecay);
      else if (weightDecay) g = tf.add(g, tf.mul(w, weightDecay));
      const mean = put(
        m,
        `${name}/mean`,
        tf.add(tf.mul(m[`${name}/mean`] ?? 0, BETA1), tf.mul(g, 1 - BETA1)),
      );
      let square = put(
        m,
        `${name}/square`,
        tf.add(tf.mul(m[`${name}/square`] ?? 0, BETA2), tf.mul(tf.square(g), 1 - BETA2)),
      );
      if (amsgrad) square = put(m, `${name}/peak`, tf.maximum(m[`${name}/peak`] ?? 0, square));
      const root = tf.add(tf.sqrt(tf.div(square, 1 - BETA2 ** (step + 1))), EPSILON);
      put(
        this.params,
        name,
        tf.sub(w, tf.mul(tf.div(mean, root), rate / (1 - BETA1 ** (step + 1)))),
      );
    }
  }

  /** The running moments, as plain data to resume from. */
  moments(): Promise<Weights> {
    return toWeights(this.#moments);
  }

  /** Frees the device's memory. */
  [Symbol.dispose](): void {
    tf.dispose([this.params, this.#moments]);
  }
}
