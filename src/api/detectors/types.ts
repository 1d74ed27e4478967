/**
 * The main methods as detectors of matrices, and the models that they give.
 *
 * @module
 */
import type { Detector, FittedDetector } from "../../detector/own.ts";
import type { MatrixInput, ShapedArray } from "../../io/matrix.ts";
import type { RunOptions } from "../../pipeline/options.ts";

/** Options for fitting a main method to a matrix. */
export interface MatrixFitOptions extends RunOptions {
  /**
   * For each row, 1 if it is a known anomaly, and otherwise 0. ProFiT needs at least one, and takes
   * the other rows as unlabelled. The other methods leave these anomalies out of training.
   */
  readonly labels?: ArrayLike<number | boolean>;
  /** The same rows, settings and seed give the same model. By default 0. */
  readonly seed?: number;
  /** A folder in which training is saved as it goes, and from which it resumes. */
  readonly checkpoint?: string;
}

/** A main method with its settings. It serves as a `method`, or by itself on a matrix. */
export interface MatrixDetector<Model extends MatrixModel = MatrixModel> extends Detector {
  /** The method's short name. */
  readonly name: Model["method"];
  /** Learns from rows of finite numbers, which are taken to be normal. */
  fit(rows: MatrixInput, options?: MatrixFitOptions): Promise<Model>;
}

/** A main method, fitted to a matrix. It never changes. Disposing of it stops any work under way. */
export interface MatrixModel extends FittedDetector, Disposable {
  /** The method's short name. */
  readonly method: string;
  /** The value that each of the method's options took, as `set` takes it. */
  readonly options: Readonly<Record<string, number | boolean | string>>;
  /** The rows that it learnt from. */
  readonly rows: number;
  /** The numbers in each row. */
  readonly columns: number;
  /** One raw score a row; higher is odder. */
  score(rows: MatrixInput, options?: RunOptions): Promise<Float64Array>;
  /** Rows by columns: how much each cell adds to its row's score. Never negative. */
  cellScores(rows: MatrixInput, options?: RunOptions): Promise<ShapedArray<Float64Array>>;
  /** Writes the model to a file, whole or not at all, for `loadDetector`. */
  save(path: string): Promise<void>;
}

/** A fitted noise evaluator. */
export interface NoiseEvaluationModel extends MatrixModel {
  /** The method's short name. */
  readonly method: "noise";
  /** Rows by columns: the size of the noise that the network sees in each cell, |h(x)|. */
  estimatedNoise(rows: MatrixInput, options?: RunOptions): Promise<ShapedArray<Float64Array>>;
}

/** A fitted DRL. A row's score is the length of `representation − weights · basis`. */
export interface DrlModel extends MatrixModel {
  /** The method's short name. */
  readonly method: "drl";
  /** `bases` by `width`: the fixed, orthonormal basis vectors B. */
  readonly basis: ShapedArray<Float64Array>;
  /** Rows by `width`: each row's representation f(x). */
  representation(rows: MatrixInput, options?: RunOptions): Promise<ShapedArray<Float64Array>>;
  /** Rows by `bases`: each row's weights φ(x) on the basis vectors, which add up to 1. */
  weights(rows: MatrixInput, options?: RunOptions): Promise<ShapedArray<Float64Array>>;
}

/** The columns that one of MIVAE's sub-encoders reads. */
export interface ColumnGroup {
  /** The name that it was given, or one made from its columns. */
  readonly name: string;
  /** Its columns, from 0. */
  readonly columns: readonly number[];
  /** The weight β of its score in a row's. */
  readonly weight: number;
}

/** The Gaussian posterior of each row's latent code. */
export interface LatentCodes {
  /** Rows by `latent`: the mean μ. */
  readonly mean: ShapedArray<Float64Array>;
  /** Rows by `latent`: the standard deviation σ. */
  readonly deviation: ShapedArray<Float64Array>;
}

/** A fitted MIVAE. By default, a row's score is the weighted sum of its groups' scores. */
export interface MivaeModel extends MatrixModel {
  /** The method's short name. */
  readonly method: "mivae";
  /** The groups of columns. */
  readonly groups: readonly ColumnGroup[];
  /** Each row's latent code. */
  latentCodes(rows: MatrixInput, options?: RunOptions): Promise<LatentCodes>;
  /** Rows by groups: each group's mean squared reconstruction error. */
  groupScores(rows: MatrixInput, options?: RunOptions): Promise<ShapedArray<Float64Array>>;
}

/** Options for drawing rows from a flow. */
export interface SampleOptions extends RunOptions {
  /** The same seed gives the same rows. By default 0. */
  readonly seed?: number;
}

/** A fitted flow. By default, a row's score is its negative log-density plus a constant. */
export interface SurjectiveFlowModel extends MatrixModel {
  /** The method's short name. */
  readonly method: "flow";
  /** The natural logarithm of the density at each row, in the rows' own units; `-Infinity` if too small. */
  logDensity(rows: MatrixInput, options?: RunOptions): Promise<Float64Array>;
  /** Draws `count` new rows. */
  sample(count: number, options?: SampleOptions): Promise<ShapedArray<Float64Array>>;
}

/** The classifier that ProFiT's hypernetwork wrote. It is not calibrated to the share of anomalies. */
export interface Classifier {
  /** Its weights, by name. The names and shapes may differ from one release's fit to another's. */
  readonly weights: Readonly<
    Record<string, { readonly data: Float32Array; readonly shape: readonly number[] }>
  >;
  /** Each row's probability of the class of anomalies. */
  probabilities(rows: MatrixInput, options?: RunOptions): Promise<Float64Array>;
  /** For each row, 1 if that probability is over a half, and otherwise 0. */
  predict(rows: MatrixInput, options?: RunOptions): Promise<Uint8Array>;
}

/** A fitted ProFiT. A row's score is its classifier's log-odds. */
export interface ProfitModel extends MatrixModel {
  /** The method's short name. */
  readonly method: "profit";
  /** The classifier. */
  readonly classifier: Classifier;
}

/** The model of each main method, by its short name. */
export interface MatrixModels {
  /** Noise evaluation. */
  readonly noise: NoiseEvaluationModel;
  /** DRL. */
  readonly drl: DrlModel;
  /** MIVAE. */
  readonly mivae: MivaeModel;
  /** The surjective flow. */
  readonly flow: SurjectiveFlowModel;
  /** ProFiT. */
  readonly profit: ProfitModel;
}
