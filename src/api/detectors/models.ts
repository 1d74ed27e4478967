import { restoreLogDensities, restoreMatrix } from "../../encode/matrix.ts";
import { UsageError } from "../../errors.ts";
import type { FlowState } from "../../flows/detector.ts";
import type { ChildEnsemble } from "../../icl/ensemble.ts";
import { type MatrixInput, readMatrix, type ShapedArray } from "../../io/matrix.ts";
import { type FittedOnMatrix, writeDetectorFile } from "../../model/detector_file.ts";
import { readOutOfMatrix } from "../../pipeline/matrix/matrix.ts";
import type { ReadOut } from "../../pipeline/matrix/read_outs.ts";
import type { RunOptions } from "../../pipeline/options.ts";
import { startWorkers, type Workers } from "../../pipeline/workers.ts";
import { sigmoid } from "../../stats/logistic.ts";
import { sum } from "../../stats/summary.ts";
import type { DrlState } from "../../tabular/drl/drl.ts";
import type { MivaeState } from "../../tabular/mivae/mivae.ts";
import { checkOptionNames } from "../../text/option_names.ts";
import { checkSampleCount } from "../density.ts";
import type { MatrixModel, MatrixModels } from "./types.ts";

/** The short name of a main method. */
export type MainMethod = keyof MatrixModels;

/** The means by which a model's methods reach its detector. */
interface Access {
  start(options?: RunOptions): Promise<Workers>;
  ask(name: ReadOut, rows: MatrixInput, options?: RunOptions): Promise<ShapedArray<Float64Array>>;
}

type Own<Name extends MainMethod> = Omit<MatrixModels[Name], keyof MatrixModel>;

/** What each method's model has besides that which all have. */
const OWN: { [Name in MainMethod]: (fitted: FittedOnMatrix, access: Access) => Own<Name> } = {
  noise: (_, { ask }) => ({
    async estimatedNoise(rows, options) {
      const { data, shape } = await ask("blame", rows, options);
      return { data: data.map(Math.sqrt), shape };
    },
  }),

  drl({ state }, { ask }) {
    const { values, shape: [bases, width] } = (state as DrlState).weights.basis;
    return {
      basis: { data: Float64Array.from(values), shape: [bases, width] },
      representation: (rows, options) => ask("representation", rows, options),
      weights: (rows, options) => ask("mixture", rows, options),
    };
  },

  mivae({ state }, { ask }) {
    const { groups, inputWeights } = state as MivaeState;
    return {
      groups: groups.map(({ name, fields }) => (
        { name, columns: [...fields], weight: sum(fields.map((field) => inputWeights[field])) }
      )),
      latentCodes: async (rows, options) => ({
        mean: await ask("latentMean", rows, options),
        deviation: await ask("latentDeviation", rows, options),
      }),
      groupScores: (rows, options) => ask("groupScores", rows, options),
    };
  },

  flow: ({ state, scales }, { ask, start }) => ({
    logDensity: async (rows, options) =>
      restoreLogDensities(scales, (await ask("logDensity", rows, options)).data),
    async sample(count, options) {
      checkSampleCount(count);
      using workers = await start(options);
      const job = { state: state as FlowState, count, seed: options?.seed ?? 0 };
      return restoreMatrix(
        scales,
        await workers.pool.run("sample", job, { signal: workers.signal }),
      );
    },
  }),

  profit({ state }, { ask }) {
    const weights = Object.entries((state as ChildEnsemble).children)
      .map(([name, { values, shape }]) => [name, { data: values.slice(), shape: [...shape] }]);
    return {
      classifier: {
        weights: Object.fromEntries(weights),
        probabilities: async (rows, options) =>
          (await ask("score", rows, options)).data.map(sigmoid),
        predict: async (rows, options) =>
          Uint8Array.from((await ask("score", rows, options)).data, (logOdds) => +(logOdds > 0)),
      },
    };
  },
};

/** Whether `method` is the short name of a main method. */
export function isMainMethod(method: string): method is MainMethod {
  return Object.hasOwn(OWN, method);
}

/** A fitted main method as the library gives it. `defaults` say where it computes. */
export function modelOf<Name extends MainMethod>(
  method: Name,
  fitted: FittedOnMatrix,
  defaults: Pick<RunOptions, "device" | "workers"> = {},
): MatrixModels[Name] {
  const disposal = new AbortController();
  const columns = fitted.scales.units.length;
  const start: Access["start"] = (options = {}) => {
    checkOptionNames(options);
    const { device = defaults.device, workers = defaults.workers } = options;
    const signal = AbortSignal.any([disposal.signal, options.signal ?? []].flat());
    return startWorkers({ ...options, device, workers, signal }, true);
  };
  const ask: Access["ask"] = async (name, rows, options) => {
    const matrix = readMatrix(rows, { columns });
    using workers = await start(options);
    return await readOutOfMatrix(name, fitted, matrix, workers);
  };
  const shared: MatrixModel = {
    method,
    options: { ...fitted.values },
    rows: fitted.rows,
    columns,
    score: async (rows, options) => (await ask("score", rows, options)).data,
    cellScores: (rows, options) => ask("blame", rows, options),
    save: (path) => writeDetectorFile(path, fitted),
    [Symbol.dispose]: () =>
      disposal.abort(new UsageError("Cannot use a model that has been disposed of.")),
  };
  return { ...shared, ...OWN[method](fitted, { start, ask }) } as MatrixModels[Name];
}
