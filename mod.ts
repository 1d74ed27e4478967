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
  RowOptions,
  StreamOptions,
} from "./src/io/options.ts";
export type { OutputFormat } from "./src/io/output.ts";
export { listSheets, listTables, readTable, type Sheet, streamTable } from "./src/io/read.ts";
export type { TableInput } from "./src/io/rows.ts";
export { type Chunks, type WriteOptions, writeTable } from "./src/io/write.ts";

export {
  drl,
  mivae,
  noiseEvaluation,
  profit,
  surjectiveFlow,
} from "./src/api/detectors/detectors.ts";
export { loadDetector } from "./src/api/detectors/load.ts";
export type {
  DrlSettings,
  MivaeSettings,
  NetworkSettings,
  NoiseEvaluationSettings,
  PresetSettings,
  ProfitSettings,
  SurjectiveFlowSettings,
  TrainingSettings,
} from "./src/api/detectors/settings.ts";
export type {
  Classifier,
  ColumnGroup,
  DrlModel,
  LatentCodes,
  MatrixDetector,
  MatrixFitOptions,
  MatrixModel,
  MatrixModels,
  MivaeModel,
  NoiseEvaluationModel,
  ProfitModel,
  SampleOptions,
  SurjectiveFlowModel,
} from "./src/api/detectors/types.ts";
export type { Detector, FitContext, FittedDetector } from "./src/detector/own.ts";
export type { MethodChoice } from "./src/ensemble/method_choice.ts";
export type { MatrixInput, ShapedArray } from "./src/io/matrix.ts";
export type { Breakdown, MemberScores } from "./src/pipeline/breakdown.ts";

export type { ColumnUse } from "./src/model/fitted.ts";
export { type Density, type DensityOptions, type Features, fitDensity } from "./src/api/density.ts";
export { check, type CheckOptions } from "./src/api/check.ts";
export type { CheckFinding, CheckKind, CheckReport } from "./src/check/report.ts";
export { readRelated, type RelatedTable } from "./src/check/related/read.ts";
export type { StatedKey } from "./src/check/related/references.ts";
export {
  learnRules,
  type LearnRulesOptions,
  writeRules,
  type WriteRulesOptions,
} from "./src/api/rules.ts";
export { readRules } from "./src/check/rules/read.ts";
export type { ColumnType, Demand, FileRule, RulesFile } from "./src/check/rules/rule.ts";
export { drift, type DriftOptions } from "./src/api/drift.ts";
export type { ColumnDrift, DensityDrift, DriftBin, DriftReport } from "./src/drift/report.ts";
export {
  fix,
  fixFile,
  type FixFileOptions,
  type FixOptions,
  type FixResult,
} from "./src/api/fix.ts";
export { type ReportOptions, writeReport } from "./src/report/write.ts";
export { StreamReport } from "./src/report/stream.ts";
export { type WorkbookOptions, writeWorkbook } from "./src/report/workbook.ts";
export type { Change, Correction, Rejected } from "./src/review/fix/changes.ts";
export { evaluate, type EvaluateOptions, type Evaluation } from "./src/api/evaluate.ts";
export type { Figures } from "./src/evaluation/figures.ts";
export type { Protocol } from "./src/evaluation/protocols.ts";
export type { CellExplanation, Explanation, Vote } from "./src/explain/explain_row.ts";
export type { FlagOptions } from "./src/ensemble/flags.ts";
export { type Method, type MethodOption, methods } from "./src/ensemble/methods.ts";
export { loadModel } from "./src/api/model.ts";
export type {
  ColumnOptions,
  ExactOptions,
  FitOptions,
  LearnOptions,
  Progress,
  RunOptions,
} from "./src/pipeline/options.ts";
export type {
  RankOptions,
  RelatedOptions,
  RulesFileOptions,
  ScanOptions,
  ScoreOptions,
  ScoreRowOptions,
} from "./src/api/options.ts";
export type {
  Finding,
  Model,
  ModelMember,
  Ranking,
  RowProblem,
  RowResult,
} from "./src/api/types.ts";
export type { ColumnParents } from "./src/detector/contract.ts";
export type { ProblemOptions } from "./src/rules/rule_set.ts";
export type { Expectation } from "./src/explain/reasons/cell.ts";
export type { Problem, ProblemCell, ProblemKind, Rule } from "./src/rules/problem.ts";
export { problemTable } from "./src/api/problem_table.ts";
export { rowFilter } from "./src/api/filter.ts";
export { Reranker } from "./src/api/reranker.ts";
export type { Verdicts } from "./src/review/rerank/verdicts.ts";
export { adapt, type AdaptOptions, type AdaptRound } from "./src/api/adapt.ts";
export { synthesize, type SynthesizeOptions } from "./src/api/synthesize.ts";
export { fit, rank, scan } from "./src/api/scan.ts";
export {
  type LostRow,
  readVerdicts,
  type StoredReview,
  VerdictFile,
  type VerdictFileOptions,
} from "./src/review/verdicts/verdict_file.ts";
export type {
  CellCorrection,
  EditedReview,
  Review,
  ReviewEdit,
  RowReview,
  ValueDecisions,
  Verdict,
} from "./src/review/review.ts";
export { nextQuestions, teach, type TeachOptions } from "./src/api/teach.ts";
export type { Question } from "./src/review/teach/questions.ts";
export { groupOddRows } from "./src/api/groups.ts";
export type { RowGroup } from "./src/review/groups.ts";
