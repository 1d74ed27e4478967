import type { Training } from "../engine/train.ts";
import type { Matrix } from "../stats/matrix.ts";
import type { Scaling } from "../stats/scaling.ts";
import type { Encoded } from "../encode/encoded.ts";
import type { Options, OptionValue } from "./options.ts";
import type { Suspect } from "./suspect.ts";

/** How far one detector's fit has come. */
export interface FitProgress {
  readonly step: number;
  readonly steps: number;
  /** The training loss, for detectors that have one. */
  readonly loss?: number;
}

/** The training rows that someone has judged, as indices into the training data. */
export interface Labels {
  readonly anomalies: readonly number[];
  readonly normals: readonly number[];
}

/** The circumstances of one fit. */
export interface FitRun {
  readonly seed: number;
  /** True if the rows are known to be normal; false if they come from the file being ranked. */
  readonly clean: boolean;
  /** Given only to detectors that learn from `labelled` rows. */
  readonly labels?: Labels;
  /** The rows labelled as anomalies, which are not in the data. See {@link Supervision}. */
  readonly anomalies?: Encoded;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: FitProgress) => void;
  /** For the detector's one long run of `train`: where it carries on from, and saves its progress. */
  readonly resumable?: Pick<Training, "resume" | "checkpointEvery" | "onCheckpoint">;
}

/** What a fitted detector says about some rows. */
export interface Scores {
  /** One finite score a row; higher is odder. */
  readonly scores: Float32Array;
  /** Rows by inputs: how much each input adds to the row's oddness. Never negative. */
  readonly blame: Matrix;
  /** Rows by fields: the value that the rest of the row suggests, as in {@link Encoded.cells}. */
  readonly expected?: Matrix;
  /** The cells that it doubts, as evidence for the judge, in the order of their rows. */
  readonly suspects?: readonly Suspect[];
}

/** What a detector says about some rows in a first pass, at a fraction of the cost of {@link Scores}. */
export interface Screened {
  /** Estimates that rank the rows much as its scores do. */
  readonly scores: Float32Array;
  /** For each row, the field that it expected least. */
  readonly oddest?: Uint16Array;
  /** 1 for each row that may hold a suspect cell, whatever its score. */
  readonly doubtful?: Uint8Array;
}

/** Fields that a detector treats as one part of the row. */
export interface FieldGroup {
  readonly name: string;
  /** Indices into {@link Encoded.fields}. */
  readonly fields: readonly number[];
}

/** A column of a graphical model, and those on which it depends. */
export interface ColumnParents {
  /** The source column. */
  readonly column: string;
  /** The source columns given which it is judged. */
  readonly parents: readonly string[];
}

/** The kinds of supervision that a detector can use, and whether it can be fitted without each. */
export interface Supervision {
  /** Rows labelled as anomalies. */
  readonly anomalies?: "optional" | "required";
  /** A class for each row, which the context columns name. */
  readonly classes?: "optional" | "required";
}

/** How an ensemble turns a detector's scores into votes, which are z-scores, and weighs its blame. */
export interface Voting {
  /** About this many votes past the 90th percentile, they start to grow only logarithmically. */
  readonly reach: number;
  /** The weight of its blame against that of other members with the same vote. */
  readonly blameWeight: number;
  /** In a dirty table, the least rise in its score that may add 1 to its vote. */
  readonly resolution: number;
  /**
   * Which of a dirty table's scores set its scale: `all`; the `inliers`; the `bulk`, without a large
   * group of far scores; or all, with a slope that a heavy `tail` flattens.
   */
  readonly scaleFrom: "all" | "inliers" | "bulk" | "tail";
}

/** A fit in two stages, of which only the quick second one reads the labels. */
export interface Stages<Values, State, Prepared = unknown> {
  /** The slow stage. Its result is plain data, and serves any labels on the same table. */
  prepare(data: Encoded, values: Values, run: Omit<FitRun, "clean">): Promise<Prepared>;
  /** The quick stage. Without `prepared`, it gives a rougher model. */
  finish(
    prepared: Prepared | undefined,
    data: Encoded,
    values: Values,
    run: FitRun,
  ): Promise<State>;
}

/** Some training rows that a fitted detector keeps. */
export interface KeptRows {
  readonly scaling: Scaling;
  /** Their inputs, rescaled. */
  readonly reference: Matrix;
}

/**
 * A way to find odd rows. The fitted model is `State`: immutable plain data (objects, arrays,
 * strings, finite numbers and typed arrays), so that it crosses to workers and into model files
 * as it is, and holds no device memory.
 */
export interface Detector<Values = Record<string, OptionValue>, State = unknown> {
  /** The name that `--method` takes. */
  readonly name: string;
  /** For a main method: its name in its paper, then any other names. `--method` takes them too. */
  readonly paperNames?: readonly string[];
  /** When to pick it, in one line. */
  readonly about: string;
  readonly options: Options<Values>;
  /**
   * The rows that the pipeline fits it on when the file is dirty: the `ordinary` ones, with the
   * suspects trimmed away; `all` of them; or all of them, with some `labelled`.
   */
  readonly learnsFrom: "ordinary" | "all" | "labelled";
  /** What it takes from the user besides rows. Learning from `labelled` rows requires anomalies. */
  readonly supervision?: Supervision;
  /** How an ensemble weighs its results, where that differs from the defaults. */
  readonly voting?: Partial<Voting>;
  /** Learns from at least three rows. The same data, values and seed give the same state. */
  fit(data: Encoded, values: Values, run: FitRun): Promise<State>;
  /** For a detector with presets: the values that `fit` takes for these rows, none left to a preset. */
  valuesUsed?(values: Values, data: Encoded, run: Pick<FitRun, "clean">): Values;
  /** Scores rows. A row's result depends on that row alone, not on its place or its company. */
  score(state: State, data: Encoded): Promise<Scores>;
  /** For a detector whose blame is slow to work out: its scores alone. */
  scoreOnly?(state: State, data: Encoded): Promise<Float32Array>;
  /** For a detector that can follow verdicts as they come: `fit`, in its two stages. */
  readonly stages?: Stages<Values, State>;
  /** For a detector that keeps a random sample of its clean training rows: that sample. */
  keptRows?(state: State): KeptRows;
  /** For a detector that can take part in a first pass. A row's result depends on that row alone. */
  screen?(state: State, data: Encoded): Promise<Screened>;
  /** For a detector that judges groups of fields: the groups, so that one can be blamed. */
  groups?(state: State): readonly FieldGroup[];
  /** For a detector with a graph of the columns: each one's parents, with parents first. */
  graph?(state: State): readonly ColumnParents[];
}
