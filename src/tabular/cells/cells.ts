import type { Detector, Scores } from "../../detector/contract.ts";
import { integer, type ValuesOf } from "../../detector/options.ts";
import { relatedFields } from "../../detector/related_fields.ts";
import { Pacer } from "../../work.ts";
import { columnOf, columnsOf, type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { argmax, clamp } from "../../stats/summary.ts";
import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import { fitEvening } from "./evening.ts";
import { deal, dealForTraining } from "./forest.ts";
import { guiltOf } from "./guilt.ts";
import { type CellsState, hearAll, type Hearing } from "./hearing.ts";
import { fitJudge, type Judge, type Question } from "./judge.ts";

const options = {
  trees: integer("trees that judge each cell; fewer on a wide table", 12, 1, 200),
  rows: integer("rows that trees grow on; fewer on a wide table", 8192, 3, 1e6),
  predictors: integer("columns that may predict a cell: the most correlated", 32, 1, 10_000),
};

/** Tables with more questions than this share the same work among them. */
const FULL_QUESTIONS = 24;
const LEAST = { trees: 3, rows: 512 };
/** Below this many rows, trees learn from three quarters of them rather than half. */
const FEW_ROWS = 2000;
const TREE_SHAPE = { tries: 8, leafRows: 3 };

function questionsOf({ fields, cells }: Encoded): Question[] {
  return fields.flatMap(({ levels, width }, field): Question[] => {
    if (levels > 0) return [{ field, asks: "value", levels }];
    const evening = fitEvening(columnOf(cells, field));
    const value: Question = { field, asks: "value", levels, evening };
    return width > 1 ? [value, { field, asks: "missing", levels: 2 }] : [value];
  });
}

/** The logarithm of the sum of exponentials. */
function softMaximum(nats: Float32Array): number {
  const worst = nats[argmax(nats)];
  let total = 0;
  for (let i = 0; i < nats.length; i++) total += Math.exp(nats[i] - worst);
  return worst + Math.log(total);
}

function scoreRows(state: CellsState, data: Encoded): Scores {
  const { rows, fields, inputs: { columns } } = data;
  const hear = (cells: Matrix): Hearing => hearAll(state, fields, cells);
  const hearing = hear(data.cells);
  const guilt = guiltOf(data, hearing, hear).values;
  const blame = zeros(rows, columns);
  for (let row = 0, at = 0; row < rows; row++) {
    for (const { start } of fields) {
      // A high power, since it is nearly always one cell that is wrong.
      const square = guilt[at] * guilt[at++];
      blame.values[row * columns + start] = square * square;
    }
  }
  const scores = new Float32Array(rows).map((_, row) => softMaximum(rowOf(hearing.surprises, row)));
  return { scores, blame, expected: hearing.expected };
}

/**
 * Predicts each cell from the rest of its row, with trees that never saw the row, and scores a row
 * by a soft maximum of its cells' surprises.
 */
export const cells: Detector<ValuesOf<typeof options>, CellsState> = {
  name: "cells",
  about:
    "Predicts each cell from the rest of its row. Finds the one wrong cell in an ordinary row.",
  options,
  learnsFrom: "all",
  testsCells: true,

  async fit(data, values, { seed, signal, onProgress }) {
    const pacer = new Pacer(signal);
    const random = new Random(seed);
    const questions = questionsOf(data);
    const thrift = Math.min(1, Math.sqrt(FULL_QUESTIONS / questions.length));
    const scaled = (full: number, least: number): number =>
      clamp(Math.round(full * thrift), least, full);
    const sample = takeEncoded(data, random.sample(data.rows, scaled(values.rows, LEAST.rows)));
    const few = sample.rows < FEW_ROWS && thrift > 0.5;
    const folding = { rounds: scaled(values.trees, LEAST.trees), folds: few ? 4 : 2 };
    const levels = data.fields.map((field) => field.levels);
    const training = {
      all: data.cells,
      growing: dealForTraining(sample.cells, folding),
      judged: deal(sample.cells, folding),
      lesson: { table: columnsOf(sample.cells), levels, ...TREE_SHAPE },
    };
    const related = await relatedFields(sample, values.predictors);
    const judges: Judge[] = [];
    for (const question of questions) {
      judges.push(fitJudge(question, related[question.field], training, random));
      if (!pacer.due) continue;
      onProgress?.({ step: judges.length, steps: questions.length });
      await pacer.pause();
    }
    return { ...folding, judges, firstGap: 1.5 * Math.log(data.rows) };
  },

  score: (state, data) => Promise.resolve(scoreRows(state, data)),
};
