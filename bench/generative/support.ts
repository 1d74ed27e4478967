import type { Table } from "apache-arrow";
import { readTable } from "../../mod.ts";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import type { Detector, FitRun } from "../../src/detector/contract.ts";
import { type OptionValue, resolveOptions } from "../../src/detector/options.ts";
import type { Encoded } from "../../src/encode/encoded.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { takeTableRows } from "../../src/io/rows.ts";
import { readFrame } from "../../src/schema/read_frame.ts";
import { type RankingQuality, rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { mean } from "../../src/stats/summary.ts";
import { finish } from "../../src/work.ts";
import { type Labelled, labelled, SETTINGS } from "../accuracy/settings.ts";
import { tablesIn } from "../accuracy/tables.ts";

/** Encoded rows to learn from and to judge. */
export interface Problem {
  readonly training: Encoded;
  readonly test: Encoded;
  /** By test row, 1 for an anomaly. */
  readonly truth: ArrayLike<number>;
}

/** A larger table is judged on a sample of this many rows. */
const JUDGED_ROWS = 1500;

/** Each labelled table of a folder, in turn. */
export async function* labelledTables(folder: string, only?: string): AsyncIterable<Labelled> {
  for (const { name, path } of tablesIn(folder, only)) {
    console.error(name);
    yield labelled(await readTable(path));
  }
}

/** Encodes sets of a table's rows, by an encoder that is fitted on the first set. */
export function encodeSets(table: Table, sets: Uint32Array[], context?: string[]): Encoded[] {
  const { specs } = finish(chooseColumns(takeTableRows(table, sets[0]), { context }));
  const frames = sets.map((rows) => readFrame(takeTableRows(table, rows), specs));
  const encoder = fitEncoder(frames[0], { clean: true, context });
  return frames.map((frame) => encode(encoder, frame));
}

/** A table in the clean setting, with a seeded sample of the rows to judge. */
export function cleanProblem({ table, truth }: Labelled): Problem {
  const { learnt, judged } = SETTINGS.clean(truth);
  const sample = new Random(0).shuffle(judged.slice()).subarray(0, JUDGED_ROWS);
  const [training, test] = encodeSets(table, [learnt, sample]);
  return { training, test, truth: sample.map((row) => truth[row]) };
}

/** Fits a detector with its defaults, but for the options `given`. */
export function fitWith<Values, State>(
  detector: Detector<Values, State>,
  data: Encoded,
  given: Record<string, OptionValue> = {},
  run: Partial<FitRun> = {},
): Promise<State> {
  const values = resolveOptions(detector.name, detector.options, given);
  return detector.fit(data, values, { seed: 0, clean: true, ...run });
}

/** Collects figures under names, and prints their means as a Markdown table. */
export class Means {
  readonly #lines = new Map<string, Readonly<Record<string, number>>[]>();

  add(name: string, figures: Readonly<Record<string, number>> | RankingQuality): void {
    this.#lines.set(name, [...this.#lines.get(name) ?? [], { ...figures }]);
  }

  /** Adds the AUROC and average precision of a fitted detector. */
  async judge<Values, State>(
    name: string,
    detector: Detector<Values, State>,
    state: State,
    { test, truth }: Problem,
  ): Promise<void> {
    this.add(name, rankingQuality((await detector.score(state, test)).scores, truth));
  }

  print(): void {
    const [[first]] = this.#lines.values();
    const keys = Object.keys(first);
    console.log(`| | runs | ${keys.join(" | ")} |\n|${" --- |".repeat(keys.length + 2)}`);
    for (const [name, runs] of this.#lines) {
      const means = keys.map((key) => mean(runs.map((run) => run[key])).toFixed(3));
      console.log(`| ${name} | ${runs.length} | ${means.join(" | ")} |`);
    }
  }
}
