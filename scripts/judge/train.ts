/** Trains the judge's three sets of trees on the lessons. */
import { logOdds, type Trees } from "../../src/judge/trees.ts";
import type { Weights } from "../../src/judge/weights.ts";
import { Random } from "../../src/stats/random.ts";
import { averaged, boost, datasetOf, type Examples } from "./boost.ts";
import type { SourcedLesson } from "./lessons.ts";
import { Reader } from "./reader.ts";
import {
  candidateExamples,
  firstExamples,
  type InContext,
  secondExamples,
  withContexts,
} from "./sample.ts";

const COMMON = {
  rowShare: 0.5,
  inputShare: 0.3,
  leastHessian: 3,
  penalty: 12,
};
/** How each set of trees is grown. */
const STAGES = {
  first: { ...COMMON, trees: 110, leaves: 64, rate: 0.17 },
  second: { ...COMMON, trees: 340, leaves: 64, rate: 0.09 },
  candidate: { ...COMMON, trees: 150, leaves: 32, rate: 0.15 },
};

/** More support for a rule that a cell breaks never makes it likelier to be right, nor does plain damage. */
const RISING = new RegExp(
  [
    /\.broken\w+\.(strength|against|againstShare|kappa|settledKappa|rows)$/,
    /^(filled|symbols|notation|invalid|sign)\.rows$/,
    /^spelling\.(ratio|count)$/,
    /^words\.(count|odds)$/,
    /^context\.(first|lead|column(Rate|Sure\w*|Value\w*))$/,
  ].map(({ source }) => source).join("|"),
);

/** How a run may differ from the one that made the shipped weights. */
export interface TrainingOptions {
  readonly seed: number;
  /** The inputs to switch off. */
  readonly without?: RegExp;
  log(text: string): void;
}

/** One run of training. It starts with the first stage, which the others read. */
export class Training {
  readonly reader: Reader;
  readonly first: Trees;
  readonly #random: Random;
  /** The second stage must see the first as it behaves on new tables, so each half judges the other. */
  readonly #halves: readonly Trees[];
  readonly #odds = new Map<SourcedLesson, Float32Array>();

  constructor(lessons: readonly SourcedLesson[], readonly options: TrainingOptions) {
    [this.reader, this.#random] = [new Reader(lessons, options.without), new Random(options.seed)];
    this.#halves = [0, 1].map((half) =>
      this.fit(
        "first",
        firstExamples(lessons.filter(({ source }) => source.fold % 2 === half), this.reader),
      )
    );
    this.first = averaged(this.#halves[0], this.#halves[1]);
  }

  /** The examples that `examplesOf` takes from some lessons, once the first stage has weighed them. */
  examples(
    lessons: readonly SourcedLesson[],
    examplesOf: (lesson: SourcedLesson, odds: Float32Array) => InContext[],
  ): Examples {
    const weigh = (lesson: SourcedLesson): Float32Array => {
      const trees = this.#halves[1 - lesson.source.fold % 2];
      return Float32Array.from(
        lesson.cells,
        (_, at) => logOdds(trees, this.reader.read(lesson, lesson.inputs, at)),
      );
    };
    const chosen = lessons.flatMap((lesson) =>
      examplesOf(lesson, this.#odds.getOrInsertComputed(lesson, weigh))
    );
    return withContexts(chosen, this.reader);
  }

  fit(stage: keyof typeof STAGES, examples: Examples): Trees {
    const { names } = this.reader.layout;
    // The first example names any inputs that are still to come.
    examples()[Symbol.iterator]().next();
    const data = datasetOf(examples, names.length + 24, this.#random);
    this.options.log(
      `${stage}: ${data.labels.length} examples, ${data.labels.filter(Boolean).length} positive`,
    );
    const monotone = Int8Array.from(
      { length: data.width },
      (_, at) => +(stage !== "candidate" && RISING.test(names[at] ?? "")),
    );
    return boost(data, { ...STAGES[stage], monotone }, this.#random);
  }
}

/** Trains the judge. */
export function trainJudge(lessons: readonly SourcedLesson[], options: TrainingOptions): Weights {
  const training = new Training(lessons, options);
  const second = training.fit("second", training.examples(lessons, secondExamples));
  const candidate = training.fit("candidate", training.examples(lessons, candidateExamples));
  return { inputs: training.reader.layout.names, first: training.first, second, candidate };
}
