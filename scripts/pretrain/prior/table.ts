import type { Random } from "../../../src/stats/random.ts";
import { sum } from "../../../src/stats/summary.ts";
import { logUniform, pickWeighted, rowsByClass } from "../../../src/icl/episode.ts";
import type { TableByClass } from "../../../src/icl/supports.ts";
import { expand, fitFeatureScaler } from "../../../src/icl/network/features.ts";
import { causalSample } from "./causal.ts";
import { plantFaults, repeatRows } from "./faults.ts";
import { tieColumns } from "./relations.ts";
import { ruleLabels } from "./rules.ts";
import { applyMarginals } from "./marginals.ts";
import { branchingSample } from "./branching.ts";
import { mixtureSample } from "./mixture.ts";

/** A synthetic table, expanded, and the rows of each class. */
export interface SyntheticTable extends TableByClass {
  /** How many of its last columns are as an input layer derives them. */
  readonly derived?: number;
}

const ROWS = 640;
const SOURCES = [mixtureSample, causalSample, branchingSample];
const SOURCE_ODDS = [0.4, 0.35, 0.25];

/** What marks the rare rows in place of the source's own classes, which then stay as clusters. */
const MARKERS = [undefined, ruleLabels, plantFaults];
const MARKER_ODDS = [0.6, 0.27, 0.13];
/** The least and the greatest share of the rare one of two classes. */
const RARE_SHARES = [0.025, 0.4] as const;
const MIN_CLASS_ROWS = 10;
/** The shares of tables in which rows repeat, and in which columns are tied to others. */
const REPEATING = 0.2, TIED = 0.3;

/** One table from the prior. With two classes, the second is rare. */
export function syntheticTable(columns: number, classes: number, random: Random): SyntheticTable {
  const share = (): number =>
    classes === 2 ? logUniform(random, ...RARE_SHARES) : random.uniform(0.3, 1) / classes;
  const others = Array.from({ length: classes - 1 }, () => Math.ceil(ROWS * share()));
  const source = SOURCES[pickWeighted(SOURCE_ODDS, random)];
  const sample = source({ columns, counts: [ROWS - sum(others), ...others] }, random);
  const inputs = applyMarginals(sample, random);
  const mark = classes === 2 ? MARKERS[pickWeighted(MARKER_ODDS, random)] : undefined;
  const tied = random.uniform() < TIED;
  // A fault breaks the relations between columns; any other class hides in their remainders.
  if (tied && mark === plantFaults) tieColumns(inputs, random);
  const members = rowsByClass(mark?.(inputs, share(), random) ?? sample.labels, classes);
  if (tied && mark !== plantFaults) tieColumns(inputs, random);
  // A rule can miss its share by far, where a column has many ties.
  if (members[1].length < MIN_CLASS_ROWS || members[1].length >= ROWS / 2) {
    return syntheticTable(columns, classes, random);
  }
  if (random.uniform() < REPEATING) repeatRows(inputs, members, random);
  return { cells: expand(fitFeatureScaler(inputs), inputs), members };
}
