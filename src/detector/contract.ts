import type { Matrix } from "../stats/matrix.ts";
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
  /** The rows labelled as anomalies, which are not in the data. Given only if it `usesAnomalies`. */
  readonly anomalies?: Encoded;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: FitProgress) => void;
}

/** What a fitted detector says about some rows. */
export interface Scores {
  /** One finite score a row; higher is odder. */
  readonly scores: Float32Array;
  /** Rows by inputs: how much each input adds to the row's oddness. Never negative. */
  readonly blame: Matrix;
  /** Rows by fields: the value that the rest of the row suggests, as in {@link Encoded.cells}. */
  readonly expected?: Matrix;
  /** The cells that it is sure are wrong, in the order of their rows. */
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

/**
 * A way to find odd rows. The fitted model is `State`: immutable plain data (objects, arrays,
 * strings, finite numbers and typed arrays), so that it crosses to workers and into model files
 * as it is, and holds no device memory.
 */
export interface Detector<Values = Record<string, OptionValue>, State = unknown> {
  /** The name that `--method` takes. */
  readonly name: string;
  /** When to pick it, in one line. */
  readonly about: string;
  readonly options: Options<Values>;
  /**
   * The rows that the pipeline fits it on when the file is dirty: the `ordinary` ones, with the
   * suspects trimmed away; `all` of them; or all of them, with some `labelled`.
   */
  readonly learnsFrom: "ordinary" | "all" | "labelled";
  /** Whether it learns from labelled anomalies where there are some, though it needs none. */
  readonly usesAnomalies?: boolean;
  /** Whether it cannot be fitted without a context column. */
  readonly needsContext?: boolean;
  /** Whether it tests each cell against the rest of its row, which makes its blame the surest. */
  readonly testsCells?: boolean;
  /** Whether it fits the ordinary rows so tightly that harmless ones can get enormous scores. */
  readonly fitsTightly?: boolean;
  /** In a dirty table, the least rise of its score that is worth a vote, however alike most rows score. */
  readonly resolution?: number;
  /** Learns from at least three rows. The same data, values and seed give the same state. */
  fit(data: Encoded, values: Values, run: FitRun): Promise<State>;
  /** Scores rows. A row's result depends on that row alone, not on its place or its company. */
  score(state: State, data: Encoded): Promise<Scores>;
  /** For a detector that can take part in a first pass. A row's result depends on that row alone. */
  screen?(state: State, data: Encoded): Promise<Screened>;
  /** For a detector that judges groups of fields: the groups, so that one can be blamed. */
  groups?(state: State): readonly FieldGroup[];
  /** For a detector with a graph of the columns: each one's parents, with parents first. */
  graph?(state: State): readonly ColumnParents[];
}
