/**
 * A graphical normalizing flow of one step: `zᵢ = g(xᵢ; parents of i)` is standard normal for each
 * number, and each category has a softmax given its parents.
 *
 * @module
 */
import { evaluate } from "../../engine/evaluate.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import { columnOf, type Matrix, zeros } from "../../stats/matrix.ts";
import type { Parents } from "../factorised/edges.ts";
import { logitsOf, logLikelihoods, mapped, type NumberDensity } from "../factorised/heads.ts";
import { type Layout, setColumn } from "../factorised/layout.ts";
import { fieldSurprises } from "../factorised/scores.ts";
import { affine } from "../maps/affine.ts";
import { chain, type MonotoneMap } from "../maps/map.ts";
import { spline } from "../maps/spline.ts";
import { fastTraining, type FlowRun, maximiseLikelihood } from "../maximum_likelihood.ts";
import { chunkRowsFor } from "../network.ts";
import type { MapPlan } from "../plan.ts";
import { type FlowRows, matricesOf } from "../rows.ts";
import type { TrainingSplit } from "../split.ts";
import { type Conditioner, conditioner } from "./conditioner.ts";

/** The shape of a model, as plain data. */
export interface GraphPlan {
  readonly layout: Layout;
  readonly parents: Parents;
  /** A spline follows an affine map, which brings the number within the spline's bounds. */
  readonly map: MapPlan;
  /** The hidden units of each target's network. */
  readonly hidden: number;
}

/** A trained model. */
export interface GraphFlow extends GraphPlan {
  readonly weights: Weights;
}

/** The peak learning rate. */
const RATE = 0.02;

/** Trains by maximum likelihood, on a graph without cycles. */
export async function fitGraphFlow(
  plan: GraphPlan,
  split: TrainingSplit,
  steps: number,
  run: FlowRun,
): Promise<GraphFlow> {
  const { density, networks } = assemble(plan);
  const logLikelihood = (params: Params, rows: tf.Tensor2D[]): tf.Tensor1D =>
    tf.sum(logLikelihoods(plan.layout, density, networks.run(params, rows[0]), rows), 1);
  const trainable = {
    weights: networks.init(run.random),
    frozen: {},
    plan: fastTraining(steps, RATE, split.training[0].columns),
    logLikelihood,
  };
  return { ...plan, weights: await maximiseLikelihood(trainable, split, run) };
}

/**
 * Rows by fields: `surprises` that add up to `−log p(x)`, and the value that each field's parents
 * lead one to expect, in the encoder's units: a number's median, or a category's likeliest level.
 */
export async function predict(
  model: GraphFlow,
  rows: FlowRows,
): Promise<{ surprises: Matrix; expected: Matrix }> {
  const { layout, weights } = model;
  const { map, density, networks } = assemble(model);
  const [targets, ...typical] = await evaluate(weights, matricesOf(rows), (params, chunk) => {
    const thetas = networks.run(params, chunk[0]);
    const typical = layout.heads.map((head, i) =>
      head.classes > 0
        ? tf.argMax(tf.transpose(logitsOf(head, thetas[i]), [0, 2, 1]), 2)
        : map.inverse(tf.zeros([chunk[0].shape[0], head.fields.length]), thetas[i])
    );
    return [logLikelihoods(layout, density, thetas, chunk), ...typical];
  }, { chunkRows: chunkRowsFor(networks.width) });
  return { surprises: fieldSurprises(layout, targets), expected: byField(layout, typical) };
}

/** Gathers each head's values by field. A number's value takes the place of whether it is missing. */
function byField({ heads, fieldStarts, scaling }: Layout, byHead: readonly Matrix[]): Matrix {
  const expected = zeros(byHead[0].rows, fieldStarts.length);
  const numbers = new Set(heads.find(({ classes }) => classes === 0)?.fields);
  heads.forEach(({ classes, fields }, head) =>
    fields.forEach((field, target) => {
      const values = columnOf(byHead[head], target);
      const input = fieldStarts[field];
      const restore = (z: number): number => scaling.centres[input] + z * scaling.units[input];
      if (classes === 0) setColumn(expected, field, values.map(restore));
      else if (!numbers.has(field)) setColumn(expected, field, values);
    })
  );
  return expected;
}

function assemble(
  { layout, parents, map: shape, hidden }: GraphPlan,
): { map: MonotoneMap; density: NumberDensity; networks: Conditioner } {
  const map = shape === "affine" ? affine : chain(affine, spline(shape));
  const density = mapped(map);
  return { map, density, networks: conditioner(layout, parents, density, hidden) };
}
