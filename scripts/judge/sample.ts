/** Chooses and weighs the examples of each stage from the lessons. */
import { contextOf, type Noise, noiseOf, type Weighed } from "../../src/judge/context.ts";
import { DISMISSED } from "../../src/judge/first_stage.ts";
import { sigmoid } from "../../src/stats/logistic.ts";
import type { Measurements } from "../../src/rules/contract.ts";
import { tally } from "../../src/schema/vocabulary.ts";
import { hashText, Random } from "../../src/stats/random.ts";
import type { Examples, Labelled } from "./boost.ts";
import type { Example, Lesson, SparseRows } from "./examples.ts";
import type { SourcedLesson } from "./lessons.ts";
import { hasFewFaults, isScattered } from "./plant.ts";
import { isPlainFault, rowWeightOf, weightOf } from "./prior.ts";
import { inputOf, type Reader } from "./reader.ts";

/**
 * The prior. Against all its variants that are spoilt at some rate, a table as it was published has the
 * weight `untouched`, a few faults in any one of its columns have the weight `few`, and a column that is
 * wrong throughout an otherwise tidy table has the weight `scattered`.
 */
const PRIOR = { untouched: 0.8, few: 0.3, scattered: 0.8 };
/** About so many right cells, and so many wrong ones, of each table are sampled. */
const SAMPLED = { right: 80, wrong: 200 };

/** A cell of a lesson, chosen as an example. */
interface Chosen {
  readonly at: number;
  readonly label: boolean;
  readonly weight: number;
}

/**
 * Samples a lesson's cells, with the weights that undo the sampling. A table's weight grows as the
 * root of its doubts, and a value's as the root of its rows, so that neither drowns out the rest.
 * `interest` adds to a right cell's chance of being chosen; a cell with a negative one never is.
 */
function sampled(lesson: SourcedLesson, interest: (cell: number) => number): Chosen[] {
  const { cells, source, variant, variants } = lesson;
  const random = new Random(hashText(source.name, variant));
  const alike = new Map<string, number>();
  const values = cells.map(({ name, key }) => `${name} ${key}`);
  for (const value of values) tally(alike, value);
  const table = (variant === 0 ? PRIOR.untouched * variants / 2 : 1) /
    Math.sqrt(1 + alike.size / 200);
  const wrong = cells.filter(({ spoilt }) => spoilt).length;
  const rowWeights = new Map(
    cells.flatMap(({ spoilt, row }, at) => spoilt ? [[row, rowWeightOf(inputOf(lesson, at))]] : []),
  );
  // A longer table has more room for a few faults.
  const planted = hasFewFaults(variant)
    ? PRIOR.few * Math.sqrt(lesson.rows / 300)
    : isScattered(variant)
    ? PRIOR.scattered
    : 1;
  return cells.flatMap(({ spoilt, row }, at) => {
    const weight = table / Math.sqrt(alike.get(values[at])!);
    const share = Math.min(
      1,
      spoilt
        ? SAMPLED.wrong / wrong
        : SAMPLED.right / (cells.length - wrong) + 2 * weight * interest(at),
    );
    if (interest(at) < 0 || random.uniform() > share) return [];
    const input = inputOf(lesson, at);
    if (!spoilt && isPlainFault(input)) return { at, label: true, weight: weight / share };
    const prior = (spoilt ? planted : 1) * (rowWeights.get(row) ?? 1) * weightOf(spoilt, input);
    return prior > 0 ? { at, label: spoilt, weight: prior * weight / share } : [];
  });
}

/**
 * How dirty a table is, for each of its cells. A spoilt variant stands for cleaner ones too, in which only
 * one column and some of the others have their faults. That is so wherever the faults are few, and
 * for plain faults at any rate, since those need no other sign that their table is dirty.
 */
function noiseFor(lesson: SourcedLesson, weighed: readonly Weighed[]): (cell: number) => Noise {
  const { cells, columns, rows, source, variant } = lesson;
  const noiseIf = (counts: (cell: Example) => boolean): Noise =>
    noiseOf(
      weighed.filter(({ first }, at) =>
        first >= DISMISSED && !cells[at].detected && !cells[at].byOthers && counts(cells[at])
      ),
      columns,
      rows,
    );
  const [all, none] = [noiseIf(() => true), noiseIf(({ spoilt }) => !spoilt)];
  const [few, random] = [hasFewFaults(variant), new Random(hashText(source.name, variant))];
  return (at) => {
    const { name, spoilt } = cells[at];
    if (!few && weightOf(true, inputOf(lesson, at)) <= 1) return all;
    const others = random.pick(few ? [0, 0, 0, 0.1, 0.3, 1] : [0, 1]);
    const own = spoilt || !few || random.uniform() < Math.max(others, PRIOR.few);
    const sides = columns.map((column) =>
      (column === name ? own : random.uniform() < others) ? all : none
    );
    const mixed = (part: "cells" | "values" | "sure"): Float64Array =>
      Float64Array.from(sides, (side, at) => side[part][at]);
    return { rows, columns, cells: mixed("cells"), values: mixed("values"), sure: mixed("sure") };
  };
}

/** The examples of the first stage, which knows nothing of the detector. */
export function firstExamples(lessons: readonly SourcedLesson[], reader: Reader): Examples {
  const hidden = reader.layout.names.flatMap((name, at) => name.startsWith("cells.") ? at : []);
  const chosen = lessons.map((lesson) =>
    sampled(lesson, (at) => lesson.cells[at].detected ? -1 : 0)
  );
  return function* () {
    for (const [place, lesson] of lessons.entries()) {
      for (const { at, label, weight } of chosen[place]) {
        const inputs = reader.read(lesson, lesson.inputs, at);
        for (const input of hidden) inputs[input] = NaN;
        yield { inputs, label, weight };
      }
    }
  };
}

/** Gives the second stage's inputs for any cell of a lesson. */
function contextsOf(lesson: SourcedLesson, odds: Float32Array): (cell: number) => Measurements {
  const { cells } = lesson;
  const weighed = cells.map((cell, at): Weighed => ({ ...cell, first: odds[at] }));
  const byRow = Map.groupBy(weighed.filter(({ first }) => first >= DISMISSED), ({ row }) => row);
  const noiseAt = noiseFor(lesson, weighed);
  return (at) => contextOf(weighed[at], byRow.get(cells[at].row) ?? [], noiseAt(at));
}

/** An example whose inputs are a row of a lesson, and a context. */
export interface InContext extends Omit<Labelled, "inputs"> {
  readonly lesson: Lesson;
  readonly rows: SparseRows;
  readonly at: number;
  readonly context: Measurements;
}

/** Such examples with their inputs. */
export function withContexts(examples: readonly InContext[], reader: Reader): Examples {
  return function* () {
    for (const { lesson, rows, at, context, label, weight, offset } of examples) {
      const inputs = reader.read(lesson, rows, at);
      reader.layout.write(inputs, "context", context);
      yield { inputs, label, weight, offset };
    }
  };
}

/** The examples of the second stage, given the log-odds of the first. */
export function secondExamples(lesson: SourcedLesson, odds: Float32Array): InContext[] {
  const [{ cells, inputs: rows }, contextAt] = [lesson, contextsOf(lesson, odds)];
  const interest = (at: number): number =>
    odds[at] >= DISMISSED || cells[at].detected ? sigmoid(odds[at]) : -1;
  return sampled(lesson, interest).map(({ at, label, weight }) => (
    { lesson, rows, at, context: contextAt(at), label, weight, offset: odds[at] }
  ));
}

/** The examples for the choice of a candidate. A cell counts as far as the judge would report it. */
export function candidateExamples(lesson: SourcedLesson, odds: Float32Array): InContext[] {
  const [{ candidates, candidateInputs: rows }, contextAt] = [lesson, contextsOf(lesson, odds)];
  return candidates.flatMap(({ cell, right }, at) => {
    const chance = sigmoid(odds[cell]);
    return chance < 0.05
      ? []
      : { lesson, rows, at, context: contextAt(cell), label: right, weight: Math.sqrt(chance) };
  });
}
