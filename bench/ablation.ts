/**
 * What pre-training, fine-tuning and more labels add to the `profit` method, over a folder of tables
 * whose last column is 1 for an anomaly. See docs/methods/profit.md.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import { readTable } from "../mod.ts";
import { wholeNumber } from "../src/cli/flags.ts";
import { resolveOptions } from "../src/detector/options.ts";
import type { Weights } from "../src/engine/weights.ts";
import { fineTune } from "../src/icl/fine_tune.ts";
import { initHypernetwork } from "../src/icl/network/hypernetwork.ts";
import { pretrainedWeights } from "../src/icl/pretrained.ts";
import { fitTuned, profit } from "../src/icl/profit.ts";
import { chooseColumns } from "../src/api/columns.ts";
import { type RankingQuality, rankingQuality } from "../src/stats/metrics.ts";
import { Random } from "../src/stats/random.ts";
import { mean, range } from "../src/stats/summary.ts";
import { readFrame } from "../src/schema/read_frame.ts";
import type { Encoded } from "../src/encode/encoded.ts";
import { encode, fitEncoder } from "../src/encode/encoder.ts";
import { takeTableRows } from "../src/io/rows.ts";
import { finish } from "../src/work.ts";
import { type Labelled, labelled, SETTINGS } from "./accuracy/settings.ts";
import { tablesIn } from "./accuracy/tables.ts";

const program = new Command("bench:ablation")
  .argument("<folder>")
  .option("--only <tables>", "table names, separated by commas")
  .option("--seeds <count>", "how many seeds, each with labels of its own", wholeNumber, 3)
  .parse(Deno.args, { from: "user" });
const { only, seeds } = program.opts();

const LABELS = [1, 5, 10, 30];
const values = resolveOptions(profit.name, profit.options);
const shipped = await pretrainedWeights();

const NETWORKS: Record<string, (data: Encoded, seed: number) => Weights | Promise<Weights>> = {
  "untrained": (_, seed) => initHypernetwork(new Random(seed)),
  "pre-trained": () => shipped,
  "fine-tuned, no consistency loss": (data, seed) =>
    fineTune(shipped, data, { ...values, consistency: 0 }, { seed }),
  "fine-tuned": (data, seed) => fineTune(shipped, data, values, { seed }),
};

interface Result extends RankingQuality {
  readonly table: string;
  readonly seed: number;
  readonly network: string;
  readonly labels: number;
}

/** Every network at every number of labels. For one seed, all networks get the same supports. */
async function* resultsOn(name: string, { table, truth }: Labelled): AsyncIterable<Result> {
  const { learnt, judged } = SETTINGS.few(truth);
  const { specs } = finish(chooseColumns(takeTableRows(table, learnt), {}));
  const frames = [learnt, judged].map((rows) => readFrame(takeTableRows(table, rows), specs));
  const encoder = fitEncoder(frames[0]);
  const [training, test] = frames.map((frame) => encode(encoder, frame));
  for (const seed of range(seeds)) {
    const known = [...new Random(seed).shuffle(learnt.filter((row) => truth[row]))];
    for (const [network, make] of Object.entries(NETWORKS)) {
      const weights = await make(training, seed);
      for (const count of LABELS) {
        const labels = { anomalies: known.slice(0, count), normals: [] };
        const ensemble = await fitTuned(weights, training, values, { seed, labels, clean: false });
        const { scores } = await profit.score(ensemble, test);
        const quality = rankingQuality(scores, judged.map((row) => truth[row]));
        yield { table: name, seed, network, labels: count, ...quality };
      }
    }
  }
}

const results: Result[] = [];

function meanOf(figure: keyof RankingQuality, where: Partial<Result>): number {
  const keys = Object.keys(where) as (keyof Result)[];
  const chosen = results.filter((result) => keys.every((key) => result[key] === where[key]));
  return mean(chosen.map((result) => result[figure]));
}

function gain(where: Partial<Result>): number {
  return meanOf("ap", { ...where, network: "fine-tuned" }) -
    meanOf("ap", { ...where, network: "pre-trained" });
}

function line(name: string, cell: (labels: number) => string): string {
  return `| ${name} | ${LABELS.map(cell).join(" | ")} |`;
}

const signed = (value: number): string => `${value < 0 ? "" : "+"}${value.toFixed(3)}`;

for (const { name, path } of tablesIn(program.processedArgs[0], only)) {
  results.push(...await Array.fromAsync(resultsOn(name, labelled(await readTable(path)))));
  console.error(line(`${name}: gain in AP`, (labels) => signed(gain({ table: name, labels }))));
}

console.log(line("network", (labels) => `${labels} label${labels > 1 ? "s" : ""}`));
console.log(line("---", () => "---"));
for (const network of Object.keys(NETWORKS)) {
  const figures = (
    labels: number,
  ): number[] => [meanOf("auroc", { network, labels }), meanOf("ap", { network, labels })];
  console.log(line(network, (labels) => figures(labels).map((x) => x.toFixed(3)).join(" / ")));
}
for (const seed of range(seeds)) {
  console.log(
    line(`AP gained by fine-tuning, seed ${seed}`, (labels) => signed(gain({ seed, labels }))),
  );
}
