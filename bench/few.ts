/**
 * Compares settings of the `profit` method in the `few` setting, over folders of tables whose last
 * column is 1 for an anomaly. See docs/methods/profit.md.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import { basename } from "node:path";
import { wholeNumber } from "../src/cli/flags/shared.ts";
import { resolveOptions } from "../src/detector/options.ts";
import { ensembleOdds } from "../src/icl/ensemble.ts";
import { fineTune } from "../src/icl/fine_tune.ts";
import { fitTuned, profit } from "../src/icl/profit.ts";
import { rankingQuality } from "../src/stats/metrics.ts";
import { Random } from "../src/stats/random.ts";
import { argmax, mean, range } from "../src/stats/summary.ts";
import { tablesIn } from "./accuracy/tables.ts";
import { type Split, splitOf } from "./few/tables.ts";
import { weightsOf } from "./few/weights.ts";

/**
 * Each form of child, with and without the input layer, pre-training and the paper's proxy tasks.
 * `weights` is no option of the method: it stands for `--weights` in one setting.
 */
const ABLATION = [
  "child=fixed",
  "child=generated,steps=0,weights=blind",
  "child=generated,steps=0",
  "child=generated,residuals=0",
  "child=fixed,residuals=300",
  "child=generated,steps=0,residuals=300,weights=blind",
  "child=generated,steps=0,residuals=300",
  "child=generated",
  "child=both,steps=0,residuals=300,weights=blind",
  "child=both,steps=0,residuals=300",
  "child=both",
];

const program = new Command("bench:few")
  .argument("<folders...>")
  .option("--compare <settings...>", "options of profit, as NAME=VALUE,NAME=VALUE", ABLATION)
  .option("--weights <file>", "weights or a checkpoint to use, `untrained` or `blind`")
  .option("--labels <count>", "how many anomalies are labelled", wholeNumber, 5)
  .option("--seeds <count>", "how many seeds, each with labels of its own", wholeNumber, 3)
  .option("--only <tables>", "table names, separated by commas")
  .option("--cache <folder>", "where encoded tables are kept between runs")
  .parse(Deno.args, { from: "user" });
const { compare, weights: source, labels: count, seeds, only, cache } = program.opts();
const [folders] = program.processedArgs;

/** The mean average precision over the seeds. Seed 0 labels the first anomalies, the rest any. */
async function precisionOf(setting: string, split: Split): Promise<number> {
  const { training, anomalies, test, truth } = split;
  const pairs = setting.split(",").map((pair) => pair.split("="));
  const { weights = source, ...given } = Object.fromEntries(pairs);
  const values = resolveOptions(profit.name, profit.options, given);
  // Fine-tuning reads no labels, so one run serves every seed.
  const tuned = await fineTune(await weightsOf(weights), training, values, { seed: 0 });
  const precisions = [];
  for (const seed of range(seeds)) {
    const known = seed === 0 ? anomalies : new Random(seed).shuffle([...anomalies]);
    const labels = { anomalies: known.slice(0, count), normals: [] };
    const ensemble = await fitTuned(tuned, training, values, { seed, labels, clean: false });
    precisions.push(rankingQuality(await ensembleOdds(ensemble, test.inputs), truth).ap);
  }
  return mean(precisions);
}

function line(name: string, cells: readonly (string | number)[]): string {
  const texts = cells.map((cell) => typeof cell === "number" ? cell.toFixed(3) : cell);
  return `| ${[name, ...texts].join(" | ")} |`;
}

const results: { folder: string; name: string; precisions: number[] }[] = [];
for (const folder of folders) {
  for (const { name, path } of tablesIn(folder, only)) {
    const split = await splitOf(path, cache);
    const precisions = [];
    for (const setting of compare) precisions.push(await precisionOf(setting, split));
    results.push({ folder, name, precisions });
    console.error(line(name, precisions));
  }
}

const titles = [...folders.map((folder) => basename(folder)), "all", "gain", "without the best"];
console.log(line("setting", titles));
console.log(line("---", titles.map(() => "---")));
compare.forEach((setting, at) => {
  const meanOver = (chosen: typeof results): number =>
    mean(chosen.map(({ precisions }) => precisions[at]));
  const means = folders.map((own) => meanOver(results.filter(({ folder }) => folder === own)));
  // The gain is over the line above, with and without the table that gains most.
  const gains = results.map(({ precisions }) => precisions[at] - precisions[at - 1]);
  const gained = at > 0 ? [mean(gains), mean(gains.toSpliced(argmax(gains), 1))] : ["", ""];
  console.log(line(setting, [...means, meanOver(results), ...gained]));
});
