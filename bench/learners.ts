/**
 * Compares boosted trees with a network as the judge's second stage: both train on five folds of
 * tables and are measured on a sixth. See docs/judge.md.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import type { Examples } from "../scripts/judge/boost.ts";
import { lessonsOf, type SourcedLesson, VARIANTS } from "../scripts/judge/lessons.ts";
import { secondExamples } from "../scripts/judge/sample.ts";
import { sourcesIn } from "../scripts/judge/tables.ts";
import { Training } from "../scripts/judge/train.ts";
import { logOdds } from "../src/judge/trees.ts";
import { sigmoid } from "../src/stats/logistic.ts";
import { Random } from "../src/stats/random.ts";
import { fitNetwork } from "./learners/network.ts";

const program = new Command("bench:learners")
  .argument("<folder>", "the tables of train:judge")
  .option("--checkpoints <folder>", "its lessons", "judge.checkpoint")
  .parse(Deno.args, { from: "user" });

const MEASURED_FOLD = 2;

const lessons: SourcedLesson[] = [];
for (const source of sourcesIn(program.args[0]).filter(({ heldOut }) => !heldOut)) {
  lessons.push(...await lessonsOf(source, { ...program.opts(), variants: VARIANTS, seed: 0 }));
}
const [measured, learnt] = [true, false].map((isMeasured) =>
  lessons.filter(({ source }) => (source.fold === MEASURED_FOLD) === isMeasured)
);
const training = new Training(learnt, { seed: 0, log: console.error });
const examples = training.examples(learnt, secondExamples);
const trees = training.fit("second", examples);
const network = await fitNetwork(examples, training.reader.layout.names.length, new Random(0));

/** The log loss, F1 and the precision from a confidence of 0.9, all by the examples' weights. */
function figuresOf(tests: Examples, oddsOf: (inputs: Float32Array) => number): number[] {
  const sums = { all: 0, loss: 0, wrong: 0, reported: 0, found: 0, sure: 0, sureFound: 0 };
  for (const { inputs, label, weight, offset = 0 } of tests()) {
    const chance = sigmoid(offset + oddsOf(inputs));
    sums.all += weight;
    sums.loss -= weight * Math.log(label ? chance : 1 - chance);
    sums.wrong += weight * +label;
    sums.reported += weight * +(chance >= 0.5);
    sums.found += weight * +(chance >= 0.5 && label);
    sums.sure += weight * +(chance >= 0.9);
    sums.sureFound += weight * +(chance >= 0.9 && label);
  }
  return [
    sums.loss / sums.all,
    2 * sums.found / (sums.reported + sums.wrong),
    sums.sureFound / sums.sure,
  ];
}

const tests = training.examples(measured, secondExamples);
console.log("| Learner | Log loss | F1 | Sure |\n|---|--:|--:|--:|");
for (
  const [name, oddsOf] of [
    ["Boosted trees", (inputs: Float32Array) => logOdds(trees, inputs)],
    ["Network", (inputs: Float32Array) => network([inputs])[0]],
  ] as const
) console.log(`| ${name} | ${figuresOf(tests, oddsOf).map((one) => one.toFixed(3)).join(" | ")} |`);
