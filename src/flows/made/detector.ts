import type { Detector, FitRun, Scores } from "../../detector/contract.ts";
import { choice, integer, type ValuesOf } from "../../detector/options.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { UsageError } from "../../errors.ts";
import { Random } from "../../stats/random.ts";
import { clamp } from "../../stats/summary.ts";
import { inSlices } from "../../work.ts";
import { edgesOption, parseEdges } from "../factorised/edges.ts";
import { chowLiuTree, mutualInformation } from "../factorised/information.ts";
import { layoutRows } from "../factorised/layout.ts";
import {
  byInput,
  excessSurprises,
  fitScoring,
  rowScores,
  SCORE_OPTION,
  type Scoring,
} from "../factorised/scores.ts";
import { type TrainingData, trainingData } from "../factorised/training_data.ts";
import { columns } from "../layer.ts";
import type { FlowRun } from "../maximum_likelihood.ts";
import { SMOOTHING_OPTION, stepsOption } from "../options.ts";
import {
  breadthFirst,
  madeMasks,
  magsdeMasks,
  masdeMasks,
  type MaskSet,
  type Neighbours,
  sweep,
  undirected,
} from "./masks.ts";
import { fitMade, type Made, madeSurprises } from "./model.ts";

const OPTIONS = {
  score: SCORE_OPTION,
  masks: choice(
    "What a column is predicted from: all earlier columns, those that a graph requires (`masde`), " +
      "or its near predecessors in a chain or a grid (`magsde`)",
    ["made", "masde", "magsde"],
  ),
  edges: edgesOption("For `masde` and `magsde`, which columns depend on each other"),
  sets: integer(
    "Sets of masks that share the weights, each with its own order of columns",
    4,
    1,
    32,
  ),
  components: integer("Gaussians in each number's mixture", 3, 1, 32),
  smoothing: SMOOTHING_OPTION,
  steps: stepsOption(600),
};

type MadeValues = ValuesOf<typeof OPTIONS>;

/** A fitted `made` detector. */
export type MadeState = Made & Scoring;

/** Each hidden layer has `perColumn` units for each column, within `least` and `most`. */
const HIDDEN = { layers: 2, perColumn: 4, least: 64, most: 128 };
/** Past this many columns the outputs take nearly all the time, and the layers keep to `least`. */
const WIDE_COLUMNS = 256;

/**
 * MADE (Germain et al. 2015), with the masks of MASDE and MAGSDE (Khajenezhad et al. 2021). A row's
 * score is a sum over its cells, and each cell's blame is its term in the default score.
 */
export const made: Detector<MadeValues, MadeState> = {
  name: "made",
  about: "Predicts each column from earlier ones; true likelihoods for labels and missing values",
  options: OPTIONS,
  learnsFrom: "all",
  fit,
  score,
};

async function fit(data: Encoded, values: MadeValues, fitRun: FitRun): Promise<MadeState> {
  const run = { ...fitRun, random: new Random(fitRun.seed) };
  const training = trainingData(data, values.smoothing, run.random);
  const maskSets = await chooseMasks(training, values, run);
  const plan = { layout: training.layout, components: values.components, maskSets };
  const model = await fitMade(plan, training.split, values.steps, run);
  return { ...model, ...fitScoring(values.score, await madeSurprises(model, training.sample)) };
}

async function score(state: MadeState, data: Encoded): Promise<Scores> {
  const surprises = await madeSurprises(state, layoutRows(state.layout, data));
  const excesses = excessSurprises(state, surprises);
  return { scores: rowScores(state, surprises, excesses), blame: byInput(state.layout, excesses) };
}

async function chooseMasks(
  training: TrainingData,
  { masks, edges, sets }: MadeValues,
  run: FlowRun,
): Promise<MaskSet[]> {
  const nodes = columns(training.layout.columns.length);
  const most = nodes.length > WIDE_COLUMNS ? HIDDEN.least : HIDDEN.most;
  const units = clamp(HIDDEN.perColumn * nodes.length, HIDDEN.least, most);
  const hidden = Array<number>(HIDDEN.layers).fill(units);
  const { random } = run;
  if (masks === "made") {
    if (edges !== "learn") {
      throw new UsageError("made.edges needs masks that use a graph. Set made.masks=masde too.");
    }
    // Each order is followed by its reverse, so that both of two columns get to predict the other.
    return columns(sets).map((set) =>
      madeMasks(set % 2 === 0 ? random.shuffle(nodes) : nodes.reverse(), hidden)
    );
  }
  const graph = await graphOf(training, edges, run);
  return columns(sets).map(() =>
    masks === "masde"
      ? masdeMasks(graph, breadthFirst(graph, random), hidden, random)
      : magsdeMasks(graph, sweep(graph, random), hidden)
  );
}

async function graphOf(
  { data, layout }: TrainingData,
  edges: string,
  { random, signal }: FlowRun,
): Promise<Neighbours> {
  if (edges !== "learn") return undirected(parseEdges("made.edges", edges, layout.columns));
  const tree = chowLiuTree(await inSlices(mutualInformation(data, layout, random), signal));
  const parents: number[][] = [];
  for (const { node, parent } of tree) parents[node] = parent === undefined ? [] : [parent];
  return undirected(parents);
}
