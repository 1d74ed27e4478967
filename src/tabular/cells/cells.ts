import type { Detector, Scores } from "../../detector/contract.ts";
import { integer, type ValuesOf } from "../../detector/options.ts";
import { relatedFields } from "../../detector/related_fields.ts";
import { Pacer } from "../../engine/pacer.ts";
import { columnsOf, rowOf, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { argmax, clamp } from "../../stats/summary.ts";
import { type Encoded, type Field, takeEncoded } from "../../table/encoded.ts";
import { deal, dealForTraining, type Folding } from "./forest.ts";
import { fitJudge, hear, type Judge, type Question } from "./judge.ts";

const options = {
  trees: integer("trees that judge each cell; fewer on a wide table", 12, 1, 200),
  rows: integer("rows that trees grow on; fewer on a wide table", 8192, 3, 1e6),
  predictors: integer("columns that may predict a cell: the most correlated", 32, 1, 10_000),
};

/** A fitted cells detector. */
export interface CellsState extends Folding {
  readonly judges: readonly Judge[];
  /** The surprise of a missing number in a column that had none in training. */
  readonly firstGap: number;
}

/** Tables with more questions than this share the same work among them. */
const FULL_QUESTIONS = 24;
const LEAST = { trees: 3, rows: 512 };
/** Below this many rows, trees learn from three quarters of them rather than half. */
const FEW_ROWS = 2000;
const TREE_SHAPE = { tries: 8, leafRows: 3 };

function questionsOf(fields: readonly Field[]): Question[] {
  return fields.flatMap(({ levels, width }, field): Question[] => {
    const value = { field, asks: "value", levels } as const;
    return levels === 0 && width > 1 ? [value, { field, asks: "missing", levels: 2 }] : [value];
  });
}

/** Of two cells that contradict each other, the number that is further out is likelier wrong. */
function rarity({ levels }: Field, value: number): number {
  return 0.3 * (levels > 0 || Number.isNaN(value) ? 1.5 : Math.min(2, Math.abs(value)));
}

function scoreRows(state: CellsState, { rows, fields, cells, inputs }: Encoded): Scores {
  const dealt = deal(cells, state);
  const surprise = zeros(rows, fields.length);
  const expected = zeros(rows, fields.length);
  for (const judge of state.judges) {
    const heard = hear(judge, dealt);
    const gap = fields[judge.field].width > 1 ? 0 : state.firstGap;
    for (let row = 0, at = judge.field; row < rows; row++, at += fields.length) {
      surprise.values[at] += Number.isNaN(heard.surprises[row]) ? gap : heard.surprises[row];
      if (judge.asks === "value") expected.values[at] = heard.expected[row];
    }
  }
  const blame = zeros(rows, inputs.columns);
  const scores = new Float32Array(rows).map((_, row) => {
    const nats = rowOf(surprise, row);
    const worst = nats[argmax(nats)];
    let total = 0;
    for (let i = 0; i < fields.length; i++) {
      const guilt = nats[i] * (1 + rarity(fields[i], cells.values[row * fields.length + i]));
      blame.values[row * inputs.columns + fields[i].start] = guilt * guilt * guilt * guilt;
      total += Math.exp(nats[i] - worst);
    }
    return worst + Math.log(total);
  });
  return { scores, blame, expected };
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

  async fit(data, values, { seed, signal, onProgress }) {
    const pacer = new Pacer(signal);
    const random = new Random(seed);
    const questions = questionsOf(data.fields);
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
