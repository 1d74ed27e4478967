import type { Table } from "apache-arrow";
import type { ColumnProfile } from "../schema/profile.ts";
import { readingFrame } from "../schema/read_frame.ts";
import type { ColumnSpec } from "../schema/spec.ts";
import { Random } from "../stats/random.ts";
import { finish } from "../work.ts";
import { describeFeatures } from "./describe.ts";
import { fitEncoder } from "./encoder.ts";
import { populationOf } from "./population.ts";

/** The rows in which time columns and series are looked for. */
const SAMPLE_ROWS = 20_000;

/** Sentences on the time columns, series and durations that a scan of `table` would find. */
export function describeTable(table: Table, profiles: readonly ColumnProfile[]): string[] {
  const specs = profiles.flatMap(({ name, role, format }): ColumnSpec[] =>
    role === "number" || role === "category" || role === "datetime" ? [{ name, role, format }] : []
  );
  if (specs.every(({ role, format }) => role === "number" && !format.clock)) return [];
  const rows = new Random(0).sample(table.numRows, SAMPLE_ROWS);
  const frame = finish(readingFrame(table, specs, rows));
  const { features } = fitEncoder(frame, { baselines: { population: populationOf(table, specs) } });
  return describeFeatures(features, specs.map(({ name }) => name));
}
