/** How the contract suite runs each method. A method that the defaults suit needs no line here. */
import type { Detector } from "../../src/detector/contract.ts";
import type { OptionValue } from "../../src/detector/options.ts";
import { withClasses } from "../support/classes.ts";
import { curves, lines, offGrid, type Problem, rarerModes } from "./problems.ts";

type Values = Record<string, OptionValue>;

interface Settings {
  /** Options for the many fits whose quality is not judged. Those that a method lacks are ignored. */
  readonly brief: Values;
  /** Options, on top of `brief`, that suffice to find rows 12 deviations from all others. */
  readonly short: Values;
  /** A table whose anomalies have no cell that is wrong by itself. */
  readonly subtle: Problem;
  /** Options for the one fit that must learn that table. Empty means the method's defaults. */
  readonly full: Values;
  /** The least AUROC of that fit. */
  readonly minAuroc: number;
  /** The least share of rows in which that fit blames the one wild cell. */
  readonly minBlamed: number;
  /** Options that switch off the parts which need no training, if the method has any. */
  readonly networkAlone?: Values;
  /** By what factor training must shrink 1 − AUROC. */
  readonly minTrainingGain: number;
  /** Adds to a table what the method cannot do without, such as a class column. */
  readonly prepare: (problem: Problem) => Problem;
}

const DEFAULTS: Settings = {
  brief: { steps: 8, trees: 24, supports: 2 },
  short: { steps: 30 },
  subtle: curves(),
  full: {},
  minAuroc: 0.98,
  minBlamed: 0.9,
  minTrainingGain: 10,
  prepare: (problem) => problem,
};

/** What differs from the defaults, by method. Give the reason for any lower floor. */
const OVERRIDES: Record<string, Partial<Settings>> = {
  // A covariance knows straight lines only, and a histogram no relation at all.
  mcd: { subtle: lines() },
  hbos: { subtle: rarerModes() },
  spacing: { subtle: offGrid() },
  diffusion: { full: { steps: 400, width: 48 } },
  roundtrip: { brief: { samples: 4, width: 16 }, full: { steps: 300, samples: 16 } },
  invgan: { brief: { width: 16 }, full: { steps: 300 } },
  // The closed-form half of the default child would learn the subtle table with no network at all.
  profit: {
    brief: { residuals: 8 },
    short: { residuals: 300 },
    networkAlone: { child: "generated" },
  },
  // One wild cell in nine is the class itself, which wood does not read when it scores.
  wood: { prepare: withClasses, minBlamed: 0.85 },
};

/** The settings of one method. */
export function settingsOf({ name }: Detector): Settings {
  const own = OVERRIDES[name] ?? {};
  const brief = { ...DEFAULTS.brief, ...own.brief };
  return { ...DEFAULTS, ...own, brief, short: { ...brief, ...DEFAULTS.short, ...own.short } };
}
