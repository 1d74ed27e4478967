import { tf } from "../../engine/tf.ts";
import type { MonotoneMap } from "./map.ts";
import { fusedSpline } from "./spline_cpu.ts";
import { EVEN_SHARE, MIN_SLOPE, SLOPE_OFFSET, type SplineShape } from "./spline_shape.ts";

/**
 * The rational-quadratic spline (Durkan et al. 2019). An entry's `3K − 1` parameters give the widths
 * of its `K` bins, their heights, and the slopes at the inner knots. In a bin of width `w` and
 * height `h`, with `s = h / w`, end slopes `d₀` and `d₁`, and `t` the share of the way across:
 *
 *     Q  = s + (d₀ + d₁ − 2s) t(1 − t)
 *     y  = y₀ + h (s t² + d₀ t(1 − t)) / Q
 *     y′ = s² (d₁ t² + 2s t(1 − t) + d₀ (1 − t)²) / Q²
 */
export function spline(shape: SplineShape): MonotoneMap {
  return {
    size: 3 * shape.bins - 1,
    forward: (x, theta) =>
      (tf.getBackend() === "wasm" ? fusedSpline : composedSpline)(shape, x, theta),
    inverse: (y, theta) => invert(shape, y, theta),
  };
}

/** The forward map from ordinary tensor operations, for any device. */
export function composedSpline(
  shape: SplineShape,
  x: tf.Tensor2D,
  theta: tf.Tensor2D,
): ReturnType<MonotoneMap["forward"]> {
  const inside = tf.clipByValue(x, -shape.bound, shape.bound);
  const { x0, w, y0, h, d0, d1, s, bend } = locate(shape, inside, theta, "x");
  const t = tf.div(tf.sub(inside, x0), w);
  const rest = tf.sub(1, t);
  const [t2, u] = [tf.square(t), tf.mul(t, rest)];
  const q = tf.add(s, tf.mul(bend, u));
  const rise = tf.div(tf.mul(h, tf.add(tf.mul(s, t2), tf.mul(d0, u))), q);
  const m = tf.addN([tf.mul(d1, t2), tf.mul(tf.mul(s, 2), u), tf.mul(d0, tf.square(rest))]);
  return {
    y: tf.add(tf.add(y0, rise), tf.sub(x, inside)),
    logSlope: tf.log(tf.mul(m, tf.square(tf.div(s, q)))) as tf.Tensor2D,
  };
}

/** Solves `a t² + b t − c = 0` for the place in the bin, in the form that does not cancel. */
function invert(shape: SplineShape, y: tf.Tensor2D, theta: tf.Tensor2D): tf.Tensor2D {
  const inside = tf.clipByValue(y, -shape.bound, shape.bound);
  const { x0, w, y0, h, d0, s, bend } = locate(shape, inside, theta, "y");
  const rise = tf.sub(inside, y0);
  const b = tf.sub(tf.mul(h, d0), tf.mul(rise, bend));
  const a = tf.sub(tf.mul(h, s), b);
  const c = tf.mul(s, rise);
  const root = tf.sqrt(tf.relu(tf.add(tf.square(b), tf.mul(tf.mul(a, c), 4))));
  const t = tf.div(tf.mul(c, 2), tf.add(b, root));
  return tf.add(tf.add(x0, tf.mul(t, w)), tf.sub(y, inside));
}

/** The bin that each entry falls in. `bend` is `d₀ + d₁ − 2s`. */
type Bin = Record<"x0" | "w" | "y0" | "h" | "d0" | "d1" | "s" | "bend", tf.Tensor>;

function locate(
  { bins, bound }: SplineShape,
  values: tf.Tensor2D,
  theta: tf.Tensor2D,
  axis: "x" | "y",
): Bin {
  const [rows, columns] = values.shape;
  const byEntry = tf.transpose(tf.reshape(theta, [rows, -1, columns]), [0, 2, 1]);
  const raw = tf.split(tf.reshape(byEntry, [values.size, -1]), [bins, bins, bins - 1], 1);
  const [widths, heights] = raw.slice(0, 2).map((logits) =>
    tf.mul(tf.add(tf.mul(tf.softmax(logits), 1 - EVEN_SHARE), EVEN_SHARE / bins), 2 * bound)
  );
  const slopes = tf.add(tf.softplus(tf.add(raw[2], SLOPE_OFFSET)), MIN_SLOPE);

  // The bins wholly before an entry add up to its bin's start, and the first that is not is its bin.
  const ends = tf.slice(tf.cumsum(axis === "x" ? widths : heights, 1), 0, [-1, bins - 1]);
  const passed = atLeast(tf.reshape(tf.add(values, bound), [-1, 1]), ends);
  const ones = tf.ones([values.size, 1]);
  const before = tf.concat([passed, tf.zerosLike(ones)], 1);
  const own = tf.sub(tf.concat([ones, passed], 1), before);
  const pick = (table: tf.Tensor, chosen = own): tf.Tensor =>
    tf.reshape(tf.sum(tf.mul(table, chosen), 1), values.shape);

  const [x0, y0] = [widths, heights].map((sizes) => tf.sub(pick(sizes, before), bound));
  const [w, h] = [pick(widths), pick(heights)];
  const [d0, d1] = [pick(tf.concat([ones, slopes], 1)), pick(tf.concat([slopes, ones], 1))];
  const s = tf.div(h, w);
  return { x0, w, y0, h, d0, d1, s, bend: tf.sub(tf.add(d0, d1), tf.mul(s, 2)) };
}

/** 1 where `a ≥ b` and 0 elsewhere, with a gradient of zero where the comparison has none. */
function atLeast(a: tf.Tensor, b: tf.Tensor): tf.Tensor {
  return tf.customGrad(() => ({
    value: tf.cast(tf.greaterEqual(a, b), "float32"),
    gradFunc: () => [tf.zeros(a.shape), tf.zeros(b.shape)],
  }))(a, b);
}
