import { UsageError } from "../errors.ts";
import { conformalP, guaranteedLevel, rowsForGuarantee } from "../stats/conformal.ts";
import { discoveryLevel } from "../stats/fdr.ts";
import { anyRejects, rowsForRule, ruleHolds } from "../stats/multiple_testing.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import type { Member } from "./ensemble.ts";
import type { Need } from "./split.ts";

/** Which rows get a flag. The guarantees need a model fitted on clean rows. */
export interface FlagOptions {
  /**
   * The bound on the false positive rate: the share of normal rows that are flagged. With clean
   * rows, 0.01 by default.
   */
  readonly alpha?: number;
  /**
   * The probability, over the draw of the reference, that the rate exceeds `alpha`. By default 0.1.
   */
  readonly delta?: number;
  /**
   * In place of `alpha`: the bound on the false discovery rate, the expected share of normal rows
   * among those flagged.
   */
  readonly fdr?: number;
  /** Flag a row if any one member objects to it, still within `alpha`. */
  readonly strict?: boolean;
}

/** What a rule for flags must know of a model. */
export interface Calibrated {
  /** Whether the training rows were known to be normal. */
  readonly clean: boolean;
  readonly members: readonly Member[];
  /** The model's scores on the calibration rows, ascending. */
  readonly calibration: Float64Array;
  /** The score above which a row stands clear of the rest: see fence.ts. */
  readonly fence: number;
  /** The rule for flags, unless scoring asks for another. */
  readonly flags: FlagOptions;
}

/** The scores of some rows. */
export interface RowScores {
  readonly scores: Float64Array;
  /** By member, its own scores. */
  readonly raw: readonly Float32Array[];
}

/** A way to decide which rows get a flag. Rows with equal scores always get the same. */
export interface FlagRule {
  /** What a flag means, to follow a count of rows: "with a score above 6.2". */
  readonly meaning: string;
  /** Why the rule promises less than was asked. */
  readonly note?: string;
  /** Whether a row's flag depends on the others, so that all must be scored first. */
  readonly joint?: boolean;
  /** Whether it bounds the false flags, so that no other row may be flagged besides. */
  readonly guaranteed?: boolean;
  flag(scored: RowScores, ps: Float64Array): Uint8Array;
}

const DEFAULT = { alpha: 0.01, delta: 0.1 };
/** The most of the clean rows that a guarantee may take from fitting, by whether it was asked for. */
const SPARED = { asked: 0.5, unasked: 0.2 };

/** The flag options among `options`, checked, without those that were not given. */
export function checkedFlags({ alpha, delta, fdr, strict }: FlagOptions): FlagOptions {
  for (const [name, value] of Object.entries({ alpha, delta, fdr })) {
    if (value === undefined || (value > 0 && value < 1)) continue;
    throw new UsageError(`Cannot use ${value} as ${name}: it takes a number between 0 and 1.`);
  }
  if (fdr !== undefined && (alpha !== undefined || strict)) {
    throw new UsageError("Flags follow one rule: give fdr without alpha or strict.");
  }
  const given = Object.entries({ alpha, delta, fdr, strict });
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

/** The held-out rows that a rule needs. For the false discovery rate, more are always better. */
export function calibrationNeeded(options: FlagOptions, members: number): Need {
  const { alpha, delta, fdr, strict } = { ...DEFAULT, ...options };
  const share = Object.keys(options).length > 0 ? SPARED.asked : SPARED.unasked;
  if (fdr !== undefined) return { rows: Infinity, share };
  return {
    rows: strict ? rowsForRule(members, alpha, delta) : rowsForGuarantee(alpha, delta),
    share,
  };
}

function percent(share: number): string {
  return `${formatNumber(share * 100, 4)}%`;
}

function upTo(level: number, ps: Float64Array): Uint8Array {
  return Uint8Array.from(ps, (p) => +(p <= level));
}

/** Flags the rows that stand clear of the calibration rows, however many or few they are. */
function fenceRule(
  { calibration, fence }: Calibrated,
  note?: string,
): FlagRule {
  if (calibration.length === 0) {
    const meaning = "no ordinary row is left to compare with";
    return { meaning, note, flag: ({ scores }) => new Uint8Array(scores.length) };
  }
  return {
    meaning: `clear of the rest, with a score above ${formatNumber(fence, 3)}`,
    note,
    flag: ({ scores }) => new Uint8Array(scores.length).map((_, row) => +(scores[row] > fence)),
  };
}

function pRule({ calibration, clean }: Calibrated, alpha: number, note: string): FlagRule {
  // A training row counts itself, as well as the one that every p-value adds.
  const least = (clean ? 1 : 2) / (calibration.length + 1);
  const futile = ` With so few rows, p stays above ${alpha}, so expect no flag.`;
  return {
    meaning: `with p at most ${alpha}`,
    guaranteed: clean,
    note: least > alpha ? note + futile : note,
    flag: (_, ps) => upTo(alpha, ps),
  };
}

function dirtyRule(fitted: Calibrated, { alpha, fdr, strict }: FlagOptions): FlagRule {
  const note =
    "Without clean rows to learn from (--reference, or fit --clean), flags carry no guarantee";
  if (fdr !== undefined || strict) {
    return fenceRule(fitted, `${note}, so ${strict ? "--strict" : "--fdr"} is not applied.`);
  }
  if (alpha === undefined) return fenceRule(fitted);
  return pRule(fitted, alpha, `${note}: --alpha marks about the oddest ${percent(alpha)}.`);
}

function discoveryRule({ calibration }: Calibrated, fdr: number): FlagRule {
  const least = 1 / (calibration.length + 1) / fdr;
  return {
    meaning: `with an expected false share of at most ${percent(fdr)}`,
    note: least <= 0.01 ? undefined : `With ${counted(calibration.length, "held-out row")}, ` +
      `--fdr flags nothing unless ${percent(Math.min(1, least))} of the rows are odd. ` +
      `To find 1% it needs ${counted(Math.ceil(100 / fdr / SPARED.asked), "clean row")}, ` +
      "and --fdr given when learning from them.",
    joint: true,
    guaranteed: true,
    flag: (_, ps) => upTo(discoveryLevel(ps, fdr), ps),
  };
}

function cleanRule(fitted: Calibrated, options: FlagOptions): FlagRule {
  const { calibration: { length: size }, members } = fitted;
  const { alpha, delta } = { ...DEFAULT, ...options };
  const strict = options.strict && members.length > 0;
  const promise = `at most ${percent(alpha)} of normal rows (${percent(1 - delta)} sure)`;
  const { rows } = calibrationNeeded({ ...options, strict }, members.length);
  const note = `Too few clean rows to guarantee flagging ${promise}: it takes ` +
    `${formatNumber(rows)} held out, not ${formatNumber(size)}. Learn from ` +
    `${formatNumber(rows / SPARED.asked)} or more, with ${
      strict ? "--strict " : ""
    }--alpha ${alpha}.`;
  if (strict) {
    const holds = ruleHolds(size, members.length, alpha, delta);
    const rejected = (raw: RowScores["raw"], row: number): boolean =>
      anyRejects(members.map(({ calibration }, i) => conformalP(calibration, raw[i][row])), alpha);
    return {
      meaning: `by a member's objection${holds ? `, which hits ${promise}` : ""}`,
      note: holds ? undefined : note,
      guaranteed: holds,
      flag: ({ scores, raw }) => Uint8Array.from(scores, (_, row) => +rejected(raw, row)),
    };
  }
  const level = guaranteedLevel(size, alpha, delta);
  if (level !== undefined) {
    return {
      meaning: `by a rule that hits ${promise}`,
      guaranteed: true,
      flag: (_, ps) => upTo(level, ps),
    };
  }
  return options.alpha === undefined ? fenceRule(fitted, note) : pRule(fitted, alpha, note);
}

/** The rule that `asked` stands for, or the model's own if it names none. */
export function flagRule(fitted: Calibrated, asked: FlagOptions): FlagRule {
  const given = checkedFlags(asked);
  const named = given.alpha ?? given.fdr ?? given.strict;
  const options = named === undefined ? { ...fitted.flags, ...given } : given;
  if (!fitted.clean) return dirtyRule(fitted, options);
  return options.fdr === undefined
    ? cleanRule(fitted, options)
    : discoveryRule(fitted, options.fdr);
}
