/**
 * The jobs that ask one fitted detector about some rows.
 *
 * @module
 */
import { scoresOf } from "../../detector/defaults.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { detectorNamed } from "../../ensemble/registry.ts";
import type { FlowState } from "../../flows/detector.ts";
import { logDensities, sampleFlow } from "../../flows/flow.ts";
import type { Matrix } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { decomposeRows, type DrlState } from "../../tabular/drl/drl.ts";
import { groupScores, latentCodes, type MivaeState } from "../../tabular/mivae/mivae.ts";

/** Some numbers for each row, row after row. */
export interface RowValues {
  readonly columns: number;
  readonly values: Float32Array | Float64Array;
}

/** A fitted detector. */
interface Fitted<State = unknown> {
  readonly method: string;
  readonly state: State;
}

const READ_OUTS = {
  score: async ({ method, state }: Fitted, data: Encoded) => (
    { columns: 1, values: await scoresOf(detectorNamed(method), state, data) }
  ),
  blame: async ({ method, state }: Fitted, data: Encoded) =>
    (await detectorNamed(method).score(state, data)).blame,
  representation: async ({ state }: Fitted<DrlState>, data: Encoded) =>
    (await decomposeRows(state, data)).features,
  mixture: async ({ state }: Fitted<DrlState>, data: Encoded) =>
    (await decomposeRows(state, data)).mixture,
  latentMean: async ({ state }: Fitted<MivaeState>, data: Encoded) =>
    (await latentCodes(state, data)).mean,
  latentDeviation: async ({ state }: Fitted<MivaeState>, data: Encoded) =>
    (await latentCodes(state, data)).deviation,
  groupScores: ({ state }: Fitted<MivaeState>, data: Encoded) => groupScores(state, data),
  logDensity: async ({ state }: Fitted<FlowState>, { inputs }: Encoded) => (
    { columns: 1, values: await logDensities(state.flow, [inputs]) }
  ),
} satisfies Record<string, (fitted: Fitted<never>, data: Encoded) => Promise<RowValues>>;

/** What a detector can be asked. Only `score` and `blame` suit every method. */
export type ReadOut = keyof typeof READ_OUTS;

/** The job that works out one read-out for some rows. */
export function readOut(
  { name, fitted, data }: { name: ReadOut; fitted: Fitted; data: Encoded },
): Promise<RowValues> {
  return READ_OUTS[name](fitted as Fitted<never>, data);
}

/** The job that draws rows from a flow. */
export function sample(
  { state, count, seed }: { state: FlowState; count: number; seed: number },
): Promise<Matrix> {
  return sampleFlow(state.flow, count, new Random(seed));
}
