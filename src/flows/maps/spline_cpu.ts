/**
 * The spline as one operation with a hand-written gradient. On the CPU, the hundred small operations
 * of the composed form cost more than the rest of a flow together. The letters are those of the
 * formulas in `spline.ts`, and `gA` is the gradient with respect to `A`.
 *
 * @module
 */
import { tf } from "../../engine/tf.ts";
import type { MonotoneMap } from "./map.ts";
import { EVEN_SHARE, MIN_SLOPE, SLOPE_OFFSET, type SplineShape } from "./spline_shape.ts";

/** The forward map, on a device whose memory can be read at once. */
export function fusedSpline(
  shape: SplineShape,
  x: tf.Tensor2D,
  theta: tf.Tensor2D,
): ReturnType<MonotoneMap["forward"]> {
  const both = tf.customGrad(() => {
    const batch = new SplineBatch(
      shape,
      x.dataSync<"float32">(),
      theta.dataSync<"float32">(),
      x.shape[1],
    );
    return {
      value: tf.tensor(batch.forward(), [2, ...x.shape]),
      gradFunc(gradient: tf.Tensor): tf.Tensor[] {
        const [gX, gTheta] = batch.backward(gradient.dataSync<"float32">());
        return [tf.tensor(gX, x.shape), tf.tensor(gTheta, theta.shape)];
      },
    };
  })(x, theta);
  const [y, logSlope] = tf.unstack(both) as tf.Tensor2D[];
  return { y, logSlope };
}

/** What the forward pass keeps of each entry: its bin, and `t`, `w`, `h`, `d₀` and `d₁` there. */
const KEPT = 6;

class SplineBatch {
  /** Laid out like `theta`: the softmax of the widths, that of the heights, then nothing. */
  readonly #shares: Float32Array;
  readonly #kept: Float32Array;
  /** A bin's size is `#least + #span × share`. */
  readonly #least: number;
  readonly #span: number;

  constructor(
    readonly shape: SplineShape,
    readonly x: Float32Array,
    readonly theta: Float32Array,
    readonly columns: number,
  ) {
    this.#shares = new Float32Array(theta.length);
    this.#kept = new Float32Array(KEPT * x.length);
    this.#least = 2 * shape.bound * EVEN_SHARE / shape.bins;
    this.#span = 2 * shape.bound * (1 - EVEN_SHARE);
  }

  /** Every `y`, then every `log y′`. */
  forward(): Float32Array {
    const { x, columns, shape: { bins, bound } } = this;
    const output = new Float32Array(2 * x.length);
    output.set(x);
    for (let entry = 0; entry < x.length; entry++) {
      if (!(Math.abs(x[entry]) < bound)) continue;
      const widths = this.#firstParameter(entry);
      const heights = widths + bins * columns;
      this.#softmax(widths);
      this.#softmax(heights);
      let bin = 0, x0 = -bound, y0 = -bound, w = this.#size(widths), h = this.#size(heights);
      while (bin < bins - 1 && x[entry] >= x0 + w) {
        bin++;
        x0 += w;
        y0 += h;
        w = this.#size(widths + bin * columns);
        h = this.#size(heights + bin * columns);
      }
      const d0 = this.#slope(widths, bin), d1 = this.#slope(widths, bin + 1);
      const t = Math.min(1, (x[entry] - x0) / w), s = h / w, u = t * (1 - t);
      const q = s + (d0 + d1 - 2 * s) * u;
      const m = d1 * t * t + 2 * s * u + d0 * (1 - t) * (1 - t);
      output[entry] = y0 + h * (s * t * t + d0 * u) / q;
      output[x.length + entry] = Math.log(m * s * s / (q * q));
      const kept = this.#kept, at = KEPT * entry;
      kept[at] = bin;
      kept[at + 1] = t;
      kept[at + 2] = w;
      kept[at + 3] = h;
      kept[at + 4] = d0;
      kept[at + 5] = d1;
    }
    return output;
  }

  /** The gradients of `x` and `theta`, from that of {@link forward}'s result. */
  backward(gradient: Float32Array): [Float32Array, Float32Array] {
    const { x, columns, shape: { bins, bound } } = this;
    const gX = gradient.slice(0, x.length);
    const gTheta = new Float32Array(this.theta.length);
    for (let entry = 0; entry < x.length; entry++) {
      if (!(Math.abs(x[entry]) < bound)) continue;
      const kept = this.#kept, at = KEPT * entry;
      const bin = kept[at], t = kept[at + 1], w = kept[at + 2], h = kept[at + 3];
      const d0 = kept[at + 4], d1 = kept[at + 5];
      const s = h / w, u = t * (1 - t), bend = d0 + d1 - 2 * s;
      const q = s + bend * u, n = s * t * t + d0 * u;
      const m = d1 * t * t + 2 * s * u + d0 * (1 - t) * (1 - t);

      const gY = gradient[entry], gLog = gradient[x.length + entry];
      const gN = gY * h / q, gQ = -(gN * n + 2 * gLog) / q, gM = gLog / m;
      const gS = 2 * gLog / s + gN * t * t + gQ * (1 - 2 * u) + gM * 2 * u;
      const gU = gN * d0 + gQ * bend + gM * 2 * s;
      const gT = gU * (1 - 2 * t) + 2 * (gN * s * t + gM * (d1 * t - d0 * (1 - t)));
      gX[entry] = gT / w;

      const widths = this.#firstParameter(entry);
      this.#softmaxGradient(gTheta, widths, bin, -gT / w, -(gT * t + gS * s) / w);
      this.#softmaxGradient(gTheta, widths + bins * columns, bin, gY, gY * n / q + gS / w);
      const knot = widths + (2 * bins + bin - 1) * columns;
      if (bin > 0) gTheta[knot] = ((gN + gQ) * u + gM * (1 - t) * (1 - t)) * slopeGradient(d0);
      if (bin < bins - 1) gTheta[knot + columns] = (gQ * u + gM * t * t) * slopeGradient(d1);
    }
    return [gX, gTheta];
  }

  /** Where an entry's parameters start in `theta`. They lie `columns` apart. */
  #firstParameter(entry: number): number {
    const column = entry % this.columns;
    return (entry - column) * (3 * this.shape.bins - 1) + column;
  }

  #size(at: number): number {
    return this.#least + this.#span * this.#shares[at];
  }

  #slope(first: number, knot: number): number {
    const { bins } = this.shape;
    if (knot === 0 || knot === bins) return 1;
    const raw = this.theta[first + (2 * bins + knot - 1) * this.columns] + SLOPE_OFFSET;
    return MIN_SLOPE + (raw > 30 ? raw : Math.log1p(Math.exp(raw)));
  }

  #softmax(start: number): void {
    const { theta, columns } = this;
    const shares = this.#shares, end = start + this.shape.bins * columns;
    let largest = -Infinity, total = 0;
    for (let at = start; at < end; at += columns) if (theta[at] > largest) largest = theta[at];
    for (let at = start; at < end; at += columns) {
      total += shares[at] = Math.exp(theta[at] - largest);
    }
    for (let at = start; at < end; at += columns) shares[at] /= total;
  }

  /** The bins before `bin` move its start, with gradient `gStart`; it has its own size's, `gSize`. */
  #softmaxGradient(
    gTheta: Float32Array,
    start: number,
    bin: number,
    gStart: number,
    gSize: number,
  ): void {
    const { columns } = this;
    const shares = this.#shares, own = start + bin * columns;
    let average = gSize * shares[own];
    for (let at = start; at < own; at += columns) average += gStart * shares[at];
    for (let at = start, end = start + this.shape.bins * columns; at < end; at += columns) {
      const direct = at < own ? gStart : at === own ? gSize : 0;
      gTheta[at] = this.#span * shares[at] * (direct - average);
    }
  }
}

/** The derivative of a knot's slope with respect to its parameter, from the slope itself. */
function slopeGradient(slope: number): number {
  return -Math.expm1(MIN_SLOPE - slope);
}
