/**
 * Compares boosted trees with a network as the judge's learner, on the same first-stage examples: both
 * train on five folds of tables and are measured on a sixth. See docs/judge.md.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import { boost, type Dataset, datasetOf } from "../scripts/judge/boost.ts";
import { lessonsOf, type SourcedLesson } from "../scripts/judge/lessons.ts";
import { sourcesIn } from "../scripts/judge/tables.ts";
import { firstExamples, Reader, STAGES } from "../scripts/judge/train.ts";
import { initMlp, mlp } from "../src/engine/layers.ts";
import { cosine } from "../src/engine/schedules.ts";
import { tf } from "../src/engine/tf.ts";
import { train } from "../src/engine/train.ts";
import { toParams } from "../src/engine/weights.ts";
import { logOdds } from "../src/judge/trees.ts";
import { rankingQuality } from "../src/stats/metrics.ts";
import { Random } from "../src/stats/random.ts";
import { countBelow, dot, sum } from "../src/stats/summary.ts";

const program = new Command("bench:learners")
  .argument("<folder>", "the tables of train:judge")
  .option("--checkpoints <folder>", "its lessons", "judge.checkpoint")
  .option("--variants <count>", "training tables made from each real one", Number, 3)
  .parse(Deno.args, { from: "user" });

const MEASURED_FOLD = 2;
const NETWORK = { hidden: [96, 48], batch: 256, epochs: 6, rate: 2e-3 };

const sources = sourcesIn(program.args[0]).filter(({ heldOut }) => !heldOut);
const lessons: SourcedLesson[] = [];
for (const source of sources) {
  lessons.push(...await lessonsOf(source, { ...program.opts(), seed: 0 }));
}
const [measured, training] = [true, false].map((isMeasured) =>
  lessons.filter(({ source }) => (source.fold === MEASURED_FOLD) === isMeasured)
);
const [reader, random] = [new Reader(lessons, /^(candidate|cells)\./), new Random(0)];
const width = reader.layout.names.length;
const data = datasetOf(firstExamples(training, reader), width, random);
const tests = Array.from(
  firstExamples(measured, reader)(),
  (one) => ({ ...one, inputs: one.inputs.slice(0, width) }),
);

function report(name: string, odds: ArrayLike<number>): void {
  const losses = tests.map(({ label }, at) => Math.log1p(Math.exp(label ? -odds[at] : odds[at])));
  const weights = tests.map(({ weight }) => weight);
  const { ap } = rankingQuality(odds, tests.map(({ label }) => +label));
  console.log(
    `| ${name} | ${(dot(losses, weights) / sum(weights)).toFixed(4)} | ${ap.toFixed(3)} |`,
  );
}

/** The network reads each input as its bin's rank from -1 to 1, beside a 1 where it is present. */
function networkInputs(
  { edges }: Dataset,
  count: number,
  binOf: (row: number, input: number) => number,
): tf.Tensor2D {
  const values = new Float32Array(count * 2 * width);
  for (let row = 0; row < count; row++) {
    for (let input = 0; input < width; input++) {
      const bin = binOf(row, input);
      if (bin > 0) {
        values.set([2 * (bin - 1) / (edges[input].length || 1) - 1, 1], 2 * (row * width + input));
      }
    }
  }
  return tf.tensor2d(values, [count, 2 * width]);
}

console.log("| Learner | Log loss | Average precision |\n|---|--:|--:|");
const trees = boost(data, { ...STAGES.second, monotone: new Int8Array(width) }, random);
report("Boosted trees", tests.map(({ inputs }) => logOdds(trees, inputs)));

const weights = await train({
  weights: initMlp("judge", [2 * width, ...NETWORK.hidden, 1], random),
  steps: Math.ceil(NETWORK.epochs * data.labels.length / NETWORK.batch),
  optimizer: { rate: cosine(NETWORK.rate), weightDecay: 0.05, decoupled: true },
  loss(params) {
    const rows = random.sample(data.labels.length, NETWORK.batch);
    const odds = mlp(
      params,
      "judge",
      networkInputs(data, rows.length, (at, input) => data.bins[input][rows[at]]),
      "relu",
    );
    const [signs, scales] = [
      (row: number) => 1 - 2 * data.labels[row],
      (row: number) => data.weights[row],
    ]
      .map((of) => tf.tensor2d(Float32Array.from(rows, of), [rows.length, 1]));
    return tf.mean(tf.mul(scales, tf.softplus(tf.mul(signs, odds))));
  },
});
const binOf = (row: number, input: number): number =>
  Number.isNaN(tests[row].inputs[input])
    ? 0
    : 1 + countBelow(data.edges[input], tests[row].inputs[input]);
report(
  "Network",
  await mlp(toParams(weights), "judge", networkInputs(data, tests.length, binOf), "relu").data(),
);
