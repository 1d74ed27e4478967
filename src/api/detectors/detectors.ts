/**
 * The five main methods, by name.
 *
 * @module
 */
import { resolveOptions } from "../../detector/options.ts";
import { ConfiguredMethod } from "../../ensemble/method_choice.ts";
import { planFor } from "../../ensemble/plan.ts";
import { detectorNamed } from "../../ensemble/registry.ts";
import { UsageError } from "../../errors.ts";
import { type MatrixInput, readMatrix } from "../../io/matrix.ts";
import { fitOnMatrix } from "../../pipeline/matrix/matrix.ts";
import { startWorkers } from "../../pipeline/workers.ts";
import { counted } from "../../text/numbers.ts";
import { checkOptionNames } from "../../text/option_names.ts";
import { type MainMethod, modelOf } from "./models.ts";
import type {
  DrlSettings,
  MivaeSettings,
  NoiseEvaluationSettings,
  ProfitSettings,
  SurjectiveFlowSettings,
} from "./settings.ts";
import type {
  DrlModel,
  MatrixDetector,
  MatrixFitOptions,
  MatrixModels,
  MivaeModel,
  NoiseEvaluationModel,
  ProfitModel,
  SurjectiveFlowModel,
} from "./types.ts";

/** The rows that `labels` mark as anomalies. */
function anomaliesOf(labels: MatrixFitOptions["labels"], rows: number): number[] {
  if (labels === undefined) return [];
  if (labels.length !== rows) {
    throw new UsageError(
      `Got ${counted(labels.length ?? 0, "label")} for ${
        counted(rows, "row")
      }. Give one for each row.`,
    );
  }
  return Array.from(labels).flatMap((label, row) => {
    if (label === 1 || label === true) return [row];
    if (label === 0 || label === false) return [];
    throw new UsageError(
      `labels[${row}] is ${label}. Give 1 for a known anomaly, and otherwise 0.`,
    );
  });
}

class MainDetector<Name extends MainMethod> extends ConfiguredMethod<Name> {
  constructor(name: Name, settings: object) {
    const given = Object.entries(settings).filter(([, value]) => value !== undefined)
      .map(([option, value]) => [option, Array.isArray(value) ? value.join("+") : value]);
    super(name, Object.freeze(Object.fromEntries(given)));
    resolveOptions(name, detectorNamed(name).options, this.settings);
  }

  async fit(rows: MatrixInput, options: MatrixFitOptions = {}): Promise<MatrixModels[Name]> {
    const setting = Object.keys(options).find((name) =>
      Object.hasOwn(detectorNamed(this.name).options, name)
    );
    if (setting !== undefined) {
      throw new UsageError(
        `"${setting}" is a setting of ${this.name}, not of its fit. Give it where the detector is made.`,
      );
    }
    checkOptionNames(options);
    const { members: [spec], seed } = planFor({ method: this, seed: options.seed });
    const matrix = readMatrix(rows);
    const anomalies = anomaliesOf(options.labels, matrix.shape[0]);
    if (anomalies.length === 0 && detectorNamed(this.name).learnsFrom === "labelled") {
      throw new UsageError(
        `${this.name} needs labels: for each row 0, or 1 for at least one anomaly.`,
      );
    }
    const { checkpoint, device } = options;
    using workers = await startWorkers(options, true);
    const fitted = await fitOnMatrix({ spec, matrix, anomalies, seed, checkpoint }, workers);
    return modelOf(this.name, fitted, { device, workers: options.workers });
  }
}

/**
 * Noise evaluation (Dai, Hwang and Fan 2025): a network that learns how much noise was added to
 * each cell of a normal row.
 *
 * ```ts
 * import { noiseEvaluation } from "@oddrow/oddrow";
 *
 * const ring = Array.from({ length: 200 }, (_, i) => [Math.cos(i), Math.sin(i)]);
 * using model = await noiseEvaluation({ steps: 100 }).fit(ring);
 * const [onTheRing, outside] = await model.score([[0, 1], [2, 2]]);
 * ```
 */
export function noiseEvaluation(
  settings: NoiseEvaluationSettings = {},
): MatrixDetector<NoiseEvaluationModel> {
  return new MainDetector("noise", settings);
}

/**
 * DRL, or decomposed representation learning (Ye et al. 2025): a network that maps each normal row
 * to a mixture of a few orthogonal vectors.
 *
 * ```ts
 * import { drl } from "@oddrow/oddrow";
 *
 * const ring = Array.from({ length: 200 }, (_, i) => [Math.cos(i), Math.sin(i)]);
 * using model = await drl({ bases: 8 }).fit(ring);
 * const { data, shape } = await model.weights([[0, 1], [2, 2]]);
 * ```
 */
export function drl(settings: DrlSettings = {}): MatrixDetector<DrlModel> {
  return new MainDetector("drl", settings);
}

/** MIVAE (Dinh et al. 2025): a variational autoencoder with an encoder for each group of columns. */
export function mivae(settings: MivaeSettings = {}): MatrixDetector<MivaeModel> {
  return new MainDetector("mivae", settings);
}

/** A surjective normalizing flow (Dirmeier et al. 2023): a density of the rows. */
export function surjectiveFlow(
  settings: SurjectiveFlowSettings = {},
): MatrixDetector<SurjectiveFlowModel> {
  return new MainDetector("flow", settings);
}

/** ProFiT: a fine-tuned hypernetwork that writes a classifier from a few labelled anomalies. */
export function profit(settings: ProfitSettings = {}): MatrixDetector<ProfitModel> {
  return new MainDetector("profit", settings);
}
