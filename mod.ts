/**
 * oddrow finds the odd rows in a table and says why.
 *
 * ```ts
 * import { readTable, scan } from "@oddrow/oddrow";
 *
 * const ranked = await scan(await readTable("fixtures/orders.csv"));
 * for (const row of ranked.slice(0, 3)) console.log(row.source_row, row.anomaly_reason);
 * ```
 *
 * @module
 */
export { OddrowError, UsageError } from "./src/errors.ts";
export type { DeviceName } from "./src/engine/device.ts";

export type {
  DateOrder,
  DecimalMark,
  ParseOptions,
  ReadOptions,
  Role,
} from "./src/table/options.ts";
export type { OutputFormat } from "./src/table/output.ts";
export { readTable, streamTable } from "./src/table/read.ts";
export type { TableInput } from "./src/table/rows.ts";
export { type Chunks, type WriteOptions, writeTable } from "./src/table/write.ts";

export type { ColumnUse } from "./src/pipeline/columns.ts";
export {
  type Density,
  type DensityOptions,
  type Features,
  fitDensity,
} from "./src/pipeline/density.ts";
export { drift, type DriftOptions } from "./src/pipeline/drift.ts";
export type {
  ColumnDrift,
  DensityDrift,
  DriftBin,
  DriftReport,
} from "./src/pipeline/drift/report.ts";
export { evaluate, type EvaluateOptions, type Evaluation } from "./src/pipeline/evaluate.ts";
export type { CellExplanation, Explanation, Vote } from "./src/pipeline/explain.ts";
export { type Method, type MethodOption, methods } from "./src/pipeline/methods.ts";
export { loadModel, type Model, type ModelMember } from "./src/pipeline/model.ts";
export type {
  ColumnOptions,
  FitOptions,
  FlagOptions,
  LearnOptions,
  Progress,
  RunOptions,
  ScanOptions,
  ScoreOptions,
} from "./src/pipeline/options.ts";
export type { Finding, Ranking } from "./src/pipeline/ranking.ts";
export type { Expectation } from "./src/pipeline/reasons/cell.ts";
export { Reranker } from "./src/pipeline/rerank.ts";
export type { Verdicts } from "./src/pipeline/rerank/verdicts.ts";
export { fit, rank, scan } from "./src/pipeline/scan.ts";
