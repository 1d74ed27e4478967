import type { Detector, FitRun, Scores } from "../../detector/contract.ts";
import { choice, integer, real, toggle, type ValuesOf } from "../../detector/options.ts";
import { rangeScaling } from "../../detector/range_scaling.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { evaluate } from "../../engine/evaluate.ts";
import { initMlp, mlp } from "../../engine/layers.ts";
import { oneCycle } from "../../engine/schedules.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import { type Params, toTensor, type Weights } from "../../engine/weights.ts";
import { columnsOf, type Matrix, rowOf, takeColumns, takeRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { fitScaling, rescale, type Scaling } from "../../stats/scaling.ts";
import { argmax, deviation, range, sorted } from "../../stats/summary.ts";
import { classesOf } from "./classes.ts";
import { type Cost, COSTS, exactDistance, woodLoss } from "./loss.ts";
import { drawOutliers } from "./outliers.ts";

const options = {
  cost: choice("The cost of moving probability between classes", COSTS),
  beta: real("The weight β of the outliers' distance from the classes", 1, 0, 100),
  synthetic: toggle("Train against synthetic outliers even when some are labelled", true),
  width: integer("Units in each hidden layer", 96, 2, 4096),
  steps: integer("Training steps", 1000, 1, 10_000_000),
  rate: real("The highest learning rate", 0.005, 0, 1),
};

type Values = ValuesOf<typeof options>;

/** A fitted classifier, and where its training rows lie. */
export interface WoodState {
  readonly cost: Cost;
  readonly scaling: Scaling;
  /** The inputs that it reads. The arrays below follow their order. */
  readonly inputs: Uint32Array;
  readonly weights: Weights;
  /** For each class, the mean and the standard deviation of its rows. */
  readonly classes: readonly Scaling[];
  readonly lowest: Float32Array;
  readonly highest: Float32Array;
}

/** The rows of each kind in a batch. */
const BATCH = { normal: 64, outliers: 64 };
/** How far past its training range a scaled input may lie before that adds to the score. */
const MARGIN = 1;
/** Keeps the logarithm of a distance finite. */
const LEAST_DISTANCE = 1e-12;
/** Added to a class's standard deviation, so that a nearly constant input is not always blamed. */
const LEAST_DEVIATION = 0.25;

/**
 * "WOOD: Wasserstein-based Out-of-Distribution Detection" (2021). A classifier learns the classes of
 * the normal rows, and to be undecided on outliers. A row's score is the logarithm of the distance
 * from its prediction to the nearest class, plus its own distance beyond the training range.
 */
export const wood: Detector<Values, WoodState> = {
  name: "wood",
  about: "Rows that fit none of the known classes. Needs a class column, named by --context",
  options,
  learnsFrom: "ordinary",
  supervision: { anomalies: "optional", classes: "required" },
  fit,
  score,
};

/**
 * The network's outputs but the last, times the sigmoid of the last. With that gate it can be
 * undecided over a whole region; without, it would have to keep all its outputs equal there.
 */
function classLogits(params: Params, x: tf.Tensor2D): tf.Tensor2D {
  const outputs = mlp(params, "classifier", x, "relu");
  const [logits, gate] = tf.split(outputs, [outputs.shape[1] - 1, 1], 1);
  return tf.mul(logits, tf.sigmoid(gate));
}

/** The scaled inputs that the classifier reads. */
function features(
  { scaling, inputs }: Pick<WoodState, "scaling" | "inputs">,
  data: Encoded,
): Matrix {
  return takeColumns(rescale(scaling, data.inputs), inputs);
}

async function fit(data: Encoded, values: Values, run: FitRun): Promise<WoodState> {
  const { cost, synthetic, width, steps, rate } = values;
  const { members, inputs } = classesOf(data);
  const random = new Random(run.seed);
  const reading = { scaling: rangeScaling(data), inputs };
  const rows = features(reading, data);
  const labelled = run.anomalies ? features(reading, run.anomalies) : zeros(0, inputs.length);
  const weights = await train({
    weights: initMlp("classifier", [inputs.length, width, width, members.length + 1], random),
    steps,
    optimizer: { rate: oneCycle(rate, 0.1) },
    loss(params) {
      const logits = (batch: Matrix) => classLogits(params, toTensor(batch));
      // Every class is drawn equally often, so that a small one does not pass for outliers.
      const classes = range(BATCH.normal).map(() => random.integer(members.length));
      const normal = takeRows(rows, classes.map((own) => random.pick(members[own])));
      const oneHot = zeros(BATCH.normal, members.length);
      classes.forEach((own, row) => oneHot.values[row * members.length + own] = 1);
      const outliers = drawOutliers(BATCH.outliers, rows, labelled, !synthetic, random);
      return woodLoss(logits(normal), toTensor(oneHot), logits(outliers), values);
    },
    signal: run.signal,
    onProgress: run.onProgress,
  });
  const ascending = columnsOf(rows).map(sorted);
  return {
    ...reading,
    cost,
    weights,
    classes: members.map((own) =>
      fitScaling(takeRows(rows, own), (column) => deviation(column) + LEAST_DEVIATION)
    ),
    lowest: Float32Array.from(ascending, (column) => column[0]),
    highest: Float32Array.from(ascending, (column) => column[column.length - 1]),
  };
}

/** Each row's logit for each class. */
export async function classify(state: WoodState, data: Encoded): Promise<Matrix> {
  const rows = features(state, data);
  const [logits] = await evaluate(state.weights, [rows], (params, [x]) => [classLogits(params, x)]);
  return logits;
}

/** An input's blame is its squared distance from the likeliest class, in that class's deviations. */
async function score(state: WoodState, data: Encoded): Promise<Scores> {
  const rows = features(state, data);
  const logits = await classify(state, data);
  const blame = zeros(data.rows, data.inputs.columns);
  const scores = new Float32Array(data.rows).map((_, row) => {
    const { centres, units } = state.classes[argmax(rowOf(logits, row))];
    // A ReLU network grows surer far from its training rows, so the distance to them is added.
    let beyond = 0;
    rowOf(rows, row).forEach((value, i) => {
      blame.values[row * blame.columns + state.inputs[i]] = ((value - centres[i]) / units[i]) ** 2;
      beyond += Math.max(0, value - state.highest[i] - MARGIN, state.lowest[i] - value - MARGIN);
    });
    return Math.log(exactDistance(rowOf(logits, row), state.cost) + beyond + LEAST_DISTANCE);
  });
  return { scores, blame };
}
