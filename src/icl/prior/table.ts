import type { Matrix } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { sum } from "../../stats/summary.ts";
import { logUniform, pickWeighted, rowsByClass } from "../episode.ts";
import { expand, fitFeatureScaler } from "../network/features.ts";
import { causalSample } from "./causal.ts";
import { applyMarginals } from "./marginals.ts";
import { branchingSample } from "./branching.ts";
import { mixtureSample } from "./mixture.ts";

/** A synthetic table, expanded, and the rows of each class. */
export interface SyntheticTable {
  readonly cells: Matrix;
  readonly members: readonly (readonly number[])[];
}

const ROWS = 640;
const SOURCES = [mixtureSample, causalSample, branchingSample];
const SOURCE_ODDS = [0.4, 0.35, 0.25];

/** One table from the prior. With two classes, the second is rare. */
export function syntheticTable(columns: number, classes: number, random: Random): SyntheticTable {
  const share = (): number =>
    classes === 2 ? logUniform(random, 0.03, 0.4) : random.uniform(0.3, 1) / classes;
  const others = Array.from({ length: classes - 1 }, () => Math.ceil(ROWS * share()));
  const source = SOURCES[pickWeighted(SOURCE_ODDS, random)];
  const sample = source({ columns, counts: [ROWS - sum(others), ...others] }, random);
  const inputs = applyMarginals(sample, random);
  return {
    cells: expand(fitFeatureScaler(inputs), inputs),
    members: rowsByClass(sample.labels, classes),
  };
}
