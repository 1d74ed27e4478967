import { tf } from "../tfjs_core.js";
import {
  asRows,
  type FusedActivation,
  hasKernel,
  leakyReluBack,
  SLOPES,
  tanhBack,
} from "../fused.ts";
import { indicator, type Rule, shaped, unbroadcast } from "./rule.ts";

type Axes = Partial<tf.SumAttrs & tf.MaxAttrs>;

/** The axes that a reduction folded, and a function that puts them back with size 1. */
function folded(x: tf.Tensor, attributes: Axes): [number[], (y: tf.Tensor) => tf.Tensor] {
  const axes = tf.util.parseAxisParam((attributes.axis ?? attributes.reductionIndices)!, x.shape);
  const shape = x.shape.map((size, axis) => axes.includes(axis) ? 1 : size);
  return [axes, (y) => shaped(y, shape)];
}

/** A sum or a mean: every term gets the same gradient. */
function spread(share: (dy: tf.Tensor, terms: number) => tf.Tensor): Rule {
  return {
    inputs: ["x"],
    back: (dy, [x], attributes: Axes) => ({
      x() {
        const [, unfold] = folded(x, attributes);
        return tf.broadcastTo(unfold(share(dy, x.size / dy.size)), x.shape);
      },
    }),
  };
}

/** A maximum or a minimum: the terms that reach it share its gradient. */
const extreme: Rule = {
  inputs: ["x"],
  output: true,
  back: (dy, [x, y], attributes: Axes) => ({
    x() {
      const [axes, unfold] = folded(x, attributes);
      const reached = indicator(tf.equal(x, unfold(y)));
      return tf.mul(reached, tf.div(unfold(dy), tf.sum(reached, axes, true)));
    },
  }),
};

function beforeActivation(dy: tf.Tensor, y: tf.Tensor, activation: FusedActivation): tf.Tensor {
  if (activation === "linear") return dy;
  if (activation === "tanh") return tanhBack({ dy, y });
  return leakyReluBack({ dy, y }, { slope: SLOPES[activation] });
}

/** The gradients of reductions and matrix products, by kernel name. */
export const ALGEBRA: Readonly<Record<string, Rule>> = {
  Sum: spread((dy) => dy),
  Mean: spread(tf.div),
  Max: extreme,
  Min: extreme,

  Cumsum: {
    back: (dy, _, { axis, exclusive, reverse }: tf.CumsumAttrs) => ({
      x: () => tf.cumsum(dy, axis, exclusive, !reverse),
    }),
  },

  Softmax: {
    output: true,
    back: (dy, [y]) => ({ logits: () => tf.mul(y, tf.sub(dy, tf.sum(tf.mul(dy, y), -1, true))) }),
  },

  BatchMatMul: {
    inputs: ["a", "b"],
    back: (dy, [a, b], { transposeA, transposeB }: tf.BatchMatMulAttrs) => ({
      a: () =>
        unbroadcast(
          transposeA ? tf.matMul(b, dy, transposeB, true) : tf.matMul(dy, b, false, !transposeB),
          a.shape,
        ),
      b: () =>
        unbroadcast(
          transposeB ? tf.matMul(dy, a, true, transposeA) : tf.matMul(a, dy, !transposeA, false),
          b.shape,
        ),
    }),
  },

  Dense: {
    inputs: ["x", "weight"],
    output: true,
    back(dy, [x, weight, y], { activation }: { activation: FusedActivation }) {
      // A GPU has one kernel for both. Elsewhere, the bias's gradient is summed only if it is needed.
      const [before, dBias] = y.size > 0 && hasKernel("DenseBack")
        ? tf.engine().runKernel<tf.Tensor[]>("DenseBack", { dy, y }, { activation })
        : [beforeActivation(dy, y, activation)];
      const dSum = asRows(before);
      return {
        x: () => shaped(tf.matMul(dSum, weight, false, true), x.shape),
        weight: () => tf.matMul(asRows(x), dSum, true, false),
        bias: () => dBias ?? tf.sum(dSum, 0),
      };
    },
  },
};
