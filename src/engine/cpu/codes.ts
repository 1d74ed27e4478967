/** The numbers by which the host names an operation to the kernels. Both sides import this file. */

/** Functions of one number. `LeakyRelu` and `Clip` take parameters. */
export enum Unary {
  Neg,
  Abs,
  Square,
  Sqrt,
  Rsqrt,
  Reciprocal,
  Sign,
  Clip,
  LeakyRelu,
  Exp,
  Log,
  Log1p,
  Tanh,
  Sigmoid,
  Softplus,
}

/** Functions of two numbers. A `Back` one takes a gradient and its activation's output. */
export enum Binary {
  Add,
  Sub,
  Mul,
  Div,
  Max,
  Min,
  SquaredDifference,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  LeakyReluBack,
  TanhBack,
  SigmoidBack,
}

/** Ways to fold an axis into one number. */
export enum Fold {
  Sum,
  Mean,
  Max,
  Min,
}

/** The bytes of working space that the matrix product needs. */
export const GEMM_SCRATCH = 0x44000;

/** The 32-bit words in a set of category codes. */
export const SET_WORDS = 8;
/** The bytes of working space that the search for a tree's splits needs. */
export const SPLIT_SCRATCH = 0x2000;
