/**
 * What callers may ask of the pipeline. The command line's flags map onto these one to one.
 *
 * @module
 */
import type { DeviceName } from "../engine/device.ts";
import type { Role } from "../io/options.ts";
import type { ProblemOptions } from "../rules/rule_set.ts";
import type { TableInput } from "../io/rows.ts";
import type { MethodChoice } from "../ensemble/method_choice.ts";
import type { FlagOptions } from "../ensemble/flags.ts";

/** How far the work has come. */
export interface Progress {
  /** Learning from the training rows, or scoring. */
  readonly phase: "fit" | "score";
  /** While fitting: the member that this is about. Each reports step 0 before any starts. */
  readonly method?: string;
  /** Training steps done, or rows scored. */
  readonly step: number;
  /** The step at which it ends; infinite for a stream. */
  readonly steps: number;
  /** The training loss, for methods that have one. */
  readonly loss?: number;
  /** The device that does the work. */
  readonly device: string;
}

/** Where work runs, and how the caller follows it. None of these changes a result on one device. */
export interface RunOptions {
  /** By default `auto`: a GPU if there is one that works, or else the CPU. */
  readonly device?: DeviceName;
  /** Worker threads; 0 keeps all work on the calling thread. By default, up to one a core. */
  readonly workers?: number;
  /** Stops the work, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Hears how far the work has come. */
  readonly onProgress?: (progress: Progress) => void;
  /** Hears what the user should know: a guess, or a guarantee that cannot be given. */
  readonly onNote?: (note: string) => void;
}

/** Which columns a model reads. */
export interface ColumnOptions {
  /** Read only these. */
  readonly columns?: readonly string[];
  /** Leave these out. */
  readonly exclude?: readonly string[];
  /** The column that names each row. It is shown, and never scored. */
  readonly id?: string;
  /** Columns that name a row's group, within which it is judged. */
  readonly context?: readonly string[];
  /** The column along which trends and seasons are learnt: dates, or numbers such as years. */
  readonly time?: string;
  /** Roles that are not to be guessed, by column. */
  readonly roles?: Readonly<Record<string, Role>>;
}

/** What is learnt, and how. */
export interface LearnOptions extends ColumnOptions, ProblemOptions {
  /** One method, or several that vote: names, or detectors such as `drl()`. By default `auto`. */
  readonly method?: MethodChoice | readonly MethodChoice[];
  /** Options of the methods, such as `{ "noise.steps": 2000 }`. */
  readonly set?: Readonly<Record<string, number | boolean | string>>;
  /** How the members' votes become one score. By default `glrt`. */
  readonly combine?: "glrt" | "fisher" | "simes";
  /** Verdicts on some rows: `source_row` (from 1) and `verdict` (`anomaly` or `normal`). */
  readonly labels?: TableInput;
  /** In place of `labels`: a column that holds verdicts, and is empty where there is none. */
  readonly labelColumn?: string;
  /** The same table, options and seed give the same result. By default 0. */
  readonly seed?: number;
  /** A folder in which the main methods save their training as it goes, and from which they resume. */
  readonly checkpoint?: string;
}

/** Options for fitting. The flag options become the model's defaults. */
export interface FitOptions extends LearnOptions, FlagOptions, RunOptions {
  /** The table holds normal rows only. */
  readonly clean?: boolean;
}

/** How closely rows are looked at. */
export interface ExactOptions {
  /** Score every row in full, with no first pass to clear the plainly ordinary rows of a large table. */
  readonly exact?: boolean;
}
