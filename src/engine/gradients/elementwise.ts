import { tf } from "../tfjs_core.js";
import { leakyReluBack, sigmoidBack, tanhBack } from "../fused.ts";
import { indicator, type Rule, unbroadcast } from "./rule.ts";

type Slope = (dy: tf.Tensor, value: tf.Tensor) => tf.Tensor;
type Partial = (dy: tf.Tensor, a: tf.Tensor, b: tf.Tensor) => tf.Tensor;

/** A function of one tensor, whose gradient follows from its input. */
function byInput(slope: Slope): Rule {
  return { inputs: ["x"], back: (dy, [x]) => ({ x: () => slope(dy, x) }) };
}

/** A function of one tensor, whose gradient follows from its output. */
function byOutput(slope: Slope): Rule {
  return { output: true, back: (dy, [y]) => ({ x: () => slope(dy, y) }) };
}

/** A function of two tensors that are broadcast together. */
function binary(da: Partial, db: Partial): Rule {
  return {
    inputs: ["a", "b"],
    back: (dy, [a, b]) => ({
      a: () => unbroadcast(da(dy, a, b), a.shape),
      b: () => unbroadcast(db(dy, a, b), b.shape),
    }),
  };
}

/** A function that is constant between its jumps. */
const flat: Rule = { back: (dy) => ({ x: () => tf.zerosLike(dy) }) };

const same = (dy: tf.Tensor): tf.Tensor => dy;
const negated = (dy: tf.Tensor): tf.Tensor => tf.neg(dy);
const only = (condition: tf.Tensor, dy: tf.Tensor): tf.Tensor => tf.mul(dy, indicator(condition));

/** The gradients of element-wise kernels, by kernel name. */
export const ELEMENTWISE: Readonly<Record<string, Rule>> = {
  Identity: { back: (dy) => ({ x: () => dy }) },
  Cast: { back: (dy) => ({ x: () => dy }) },
  Neg: { back: (dy) => ({ x: () => negated(dy) }) },
  Abs: byInput((dy, x) => tf.mul(dy, tf.sign(x))),
  Square: byInput((dy, x) => tf.mul(dy, tf.add(x, x))),
  Sqrt: byOutput((dy, y) => tf.div(dy, tf.add(y, y))),
  Rsqrt: byOutput((dy, y) => tf.mul(tf.mul(dy, y), tf.mul(tf.square(y), -0.5))),
  Reciprocal: byOutput((dy, y) => tf.neg(tf.mul(dy, tf.square(y)))),
  Exp: byOutput(tf.mul),
  Expm1: byInput((dy, x) => tf.mul(dy, tf.exp(x))),
  Log: byInput(tf.div),
  Log1p: byInput((dy, x) => tf.div(dy, tf.add(x, 1))),
  Sin: byInput((dy, x) => tf.mul(dy, tf.cos(x))),
  Cos: byInput((dy, x) => tf.neg(tf.mul(dy, tf.sin(x)))),
  Sinh: byInput((dy, x) => tf.mul(dy, tf.cosh(x))),
  Cosh: byInput((dy, x) => tf.mul(dy, tf.sinh(x))),
  Asinh: byInput((dy, x) => tf.mul(dy, tf.rsqrt(tf.add(tf.square(x), 1)))),
  Erf: byInput((dy, x) => tf.mul(tf.mul(dy, 2 / Math.sqrt(Math.PI)), tf.exp(tf.neg(tf.square(x))))),
  Tanh: byOutput((dy, y) => tanhBack({ dy, y })),
  Sigmoid: byOutput((dy, y) => sigmoidBack({ dy, y })),
  Softplus: byInput((dy, x) => tf.mul(dy, tf.sigmoid(x))),
  Elu: byOutput((dy, y) => tf.mul(dy, tf.add(tf.minimum(y, 0), 1))),
  Relu: byOutput((dy, y) => leakyReluBack({ dy, y }, { slope: 0 })),
  LeakyRelu: {
    inputs: ["x"],
    back: (dy, [x], { alpha }: tf.LeakyReluAttrs) => ({
      x: () => leakyReluBack({ dy, y: x }, { slope: alpha }),
    }),
  },
  ClipByValue: {
    inputs: ["x"],
    output: true,
    back: (dy, [x, y]) => ({ x: () => only(tf.equal(x, y), dy) }),
  },

  Add: binary(same, same),
  Sub: binary(same, negated),
  Multiply: binary((dy, _, b) => tf.mul(dy, b), (dy, a) => tf.mul(dy, a)),
  RealDiv: binary(
    (dy, _, b) => tf.div(dy, b),
    (dy, a, b) => tf.mul(tf.div(dy, tf.neg(b)), tf.div(a, b)),
  ),
  Maximum: binary(
    (dy, a, b) => only(tf.greaterEqual(a, b), dy),
    (dy, a, b) => only(tf.less(a, b), dy),
  ),
  Minimum: binary(
    (dy, a, b) => only(tf.lessEqual(a, b), dy),
    (dy, a, b) => only(tf.greater(a, b), dy),
  ),
  SquaredDifference: binary(
    (dy, a, b) => tf.mul(tf.add(dy, dy), tf.sub(a, b)),
    (dy, a, b) => tf.mul(tf.add(dy, dy), tf.sub(b, a)),
  ),
  Pow: binary(
    (dy, a, b) => tf.mul(tf.mul(dy, b), tf.pow(a, tf.sub(b, 1))),
    (dy, a, b) => tf.mul(tf.mul(dy, tf.pow(a, b)), tf.log(a)),
  ),
  AddN: {
    allInputs: true,
    back: (dy, terms) => Object.fromEntries(terms.map((_, i) => [i, () => dy])),
  },
  Select: {
    inputs: ["condition"],
    back: (dy, [condition]) => ({
      t: () => only(condition, dy),
      e: () => tf.sub(dy, only(condition, dy)),
    }),
  },

  Sign: flat,
  Step: flat,
  Floor: flat,
  Round: flat,
  ZerosLike: flat,
  OnesLike: flat,
};
