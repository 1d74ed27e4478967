import type { Table } from "apache-arrow";
import { columnNames } from "../io/names.ts";
import { cellTexts } from "../io/rows.ts";
import { digestOf } from "../pipeline/checkpoints.ts";
import { chooseColumns } from "../pipeline/learn/columns.ts";
import type { LearnOptions } from "../pipeline/options.ts";
import { splitTable } from "../pipeline/split_table.ts";
import { labelsOf } from "../review/labels.ts";
import { profileTable } from "../schema/profile.ts";
import { range } from "../stats/summary.ts";
import { finish } from "../work.ts";
import { plantFaults } from "./plant.ts";
import type { Truth } from "./protocols.ts";
import { readTruth, type TruthOptions } from "./truth.ts";

/** A table whose anomalies are known. */
export interface Labelled {
  readonly table: Table;
  readonly truth: Truth;
}

interface LabelledOptions extends LearnOptions, Partial<TruthOptions> {
  readonly reference?: unknown;
}

/** For each seed, the table and its truth: that of a column, or else of faults planted by the seed. */
export function labelledBySeed(
  table: Table,
  seeds: readonly number[],
  options: LabelledOptions,
): Labelled[] {
  const labels = labelsOf(table, { ...options, clean: options.reference !== undefined });
  if (options.truth !== undefined) {
    const truth = readTruth(table, { ...options, truth: options.truth }, labels);
    return seeds.map(() => ({ table, truth }));
  }
  const { data } = splitTable(table);
  const read = new Set(finish(chooseColumns(data, options)).specs.map(({ name }) => name));
  const profiles = profileTable(data, options).filter(({ name }) => read.has(name));
  const spared = [...labels.anomalies, ...labels.normals];
  return seeds.map((seed) => plantFaults(table, profiles, seed, spared));
}

/** A hash of a table's cells, and of how they are read. */
export function tableDigest(table: Table): string {
  const columns = table.schema.fields.map(({ type, metadata }, column) => {
    const texts = Array.from(range(table.numRows), cellTexts(table, column));
    return digestOf([String(type), [...metadata], texts]);
  });
  return digestOf([columnNames(table), [...table.schema.metadata], columns]);
}
