import type { ColumnParents, Detector, FitRun, Scores } from "../../detector/contract.ts";
import { choice, integer, real, type ValuesOf } from "../../detector/options.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { UsageError } from "../../errors.ts";
import { Random } from "../../stats/random.ts";
import { inSlices } from "../../work.ts";
import { edgesOption, type Parents, parseEdges } from "../factorised/edges.ts";
import { mutualInformation } from "../factorised/information.ts";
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
import { type FlowRun, stageOf } from "../maximum_likelihood.ts";
import { SMOOTHING_OPTION, stepsOption } from "../options.ts";
import { SPLINE } from "../settings.ts";
import { blameOf } from "./blame.ts";
import { findCycle, topologicalOrder } from "./dag.ts";
import { fitGraphFlow, type GraphFlow, type GraphPlan, predict } from "./model.ts";
import { learnParents, MAX_LEARNT_COLUMNS, orderedParents } from "./structure.ts";

const OPTIONS = {
  score: SCORE_OPTION,
  edges: edgesOption("Each column, then the columns that it depends on"),
  parents: integer("The most parents of a column in a learnt graph", 8, 1, 64),
  sparsity: real("The nats a row that an edge must gain to be learnt", 0.01, 0, 10),
  penalty: real("The first weight of the penalty on cycles, which then grows", 1e-4, 0, 1),
  map: choice(
    "How a number is mapped; `mixed` uses splines unless the table is wide",
    ["mixed", "spline", "affine"],
  ),
  smoothing: SMOOTHING_OPTION,
  steps: stepsOption(400),
};

type GraphValues = ValuesOf<typeof OPTIONS>;

/** A fitted `graph` detector. */
export type GraphState = GraphFlow & Scoring;

/** The hidden units of each target's network. */
const HIDDEN = { usual: 16, wide: 4 };

/**
 * A graphical normalizing flow (Wehenkel and Louppe 2021): a density in which each column depends
 * on its parents in a directed acyclic graph. A row's score is a sum over its cells.
 */
export const graph: Detector<GraphValues, GraphState> = {
  name: "graph",
  about: "Learns which columns depend on which, or takes your graph; reasons name those columns",
  options: OPTIONS,
  learnsFrom: "all",
  fit,
  score,
  graph: columnParents,
};

async function fit(data: Encoded, values: GraphValues, fitRun: FitRun): Promise<GraphState> {
  const run = { ...fitRun, random: new Random(fitRun.seed) };
  const training = trainingData(data, values.smoothing, run.random);
  const { layout, split, sample } = training;
  const wide = layout.columns.length > MAX_LEARNT_COLUMNS;
  const stages = values.edges === "learn" && !wide ? 2 : 1;
  const plan: GraphPlan = {
    layout,
    parents: await chooseParents(training, values, stageOf(run, 0, stages)),
    map: values.map === "spline" || (values.map === "mixed" && !wide) ? SPLINE : "affine",
    hidden: wide ? HIDDEN.wide : HIDDEN.usual,
  };
  const model = await fitGraphFlow(plan, split, values.steps, stageOf(run, stages - 1, stages));
  return { ...model, ...fitScoring(values.score, (await predict(model, sample)).surprises) };
}

async function score(state: GraphState, data: Encoded): Promise<Scores> {
  const { layout } = state;
  const rows = layoutRows(layout, data);
  const { surprises, expected } = await predict(state, rows);
  const excesses = excessSurprises(state, surprises);
  const blame = byInput(layout, blameOf(layout, rows, excesses));
  return { scores: rowScores(state, surprises, excesses), blame, expected };
}

function columnParents({ layout: { columns }, parents }: GraphState): ColumnParents[] {
  return topologicalOrder(parents).map((node) => (
    { column: columns[node], parents: parents[node].map((parent) => columns[parent]) }
  ));
}

async function chooseParents(
  { data, layout, split }: TrainingData,
  values: GraphValues,
  run: FlowRun,
): Promise<Parents> {
  if (values.edges !== "learn") return givenParents(values.edges, layout.columns);
  const information = await inSlices(mutualInformation(data, layout, run.random), run.signal);
  return layout.columns.length > MAX_LEARNT_COLUMNS
    ? orderedParents(information, values)
    : await learnParents(layout, information, split, values, run);
}

function givenParents(edges: string, columns: readonly string[]): Parents {
  const parents = parseEdges("graph.edges", edges, columns);
  const cycle = findCycle(parents).map((node) => `"${columns[node]}"`);
  if (cycle.length === 0) return parents;
  throw new UsageError(`graph.edges has a cycle: ${cycle.join(" → ")}. Drop one of these edges.`);
}
