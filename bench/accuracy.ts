/**
 * Mean AUROC and average precision over folders of tables whose last column is 1 for an anomaly.
 *
 * @module
 */
import { basename } from "node:path";
import { Command, Option } from "@commander-js/extra-typings";
import { methods, readTable, type ScanOptions } from "../mod.ts";
import { repeated, wholeNumber } from "../src/cli/flags/shared.ts";
import { rankingQuality } from "../src/stats/metrics.ts";
import { mean } from "../src/stats/summary.ts";
import { labelled, scoresOf, SETTINGS } from "./accuracy/settings.ts";
import { tablesIn } from "./accuracy/tables.ts";
import { cpuSeconds } from "./cpu_seconds.ts";

const program = new Command("bench:accuracy")
  .argument("<folders...>", "each is a suite of its own, such as ADBench or OddBench")
  .addOption(
    new Option("--setting <name>", "(default: each)").choices(["dirty", "clean", "few"] as const),
  )
  .option("--method <names>", "each is tried by itself; a+b is an ensemble (default: all)")
  .option("--set <method.option=value>", "change an option", repeated)
  .option("--ignore-problems <kinds>", "separated by commas; `all` measures the detectors alone")
  .option("--only <tables>", "table names, separated by commas")
  .option("--seed <number>", "the seed", wholeNumber, 0)
  .parse(Deno.args, { from: "user" });
const flags = program.opts();
const set = (flags.set ?? []).map((text) => text.split(/=(.*)/s));

function line(name: string, [auroc, ap, seconds]: number[]): string {
  return `| ${name} | ${auroc.toFixed(3)} | ${ap.toFixed(3)} | ${seconds.toFixed(1)} |`;
}

async function measure(
  folder: string,
  setting: keyof typeof SETTINGS,
  method: string,
): Promise<string> {
  const names = method.split("+");
  const own = set.filter(([key]) => method === "auto" || names.includes(key.split(".")[0]));
  const options = {
    method: names,
    set: Object.fromEntries(own),
    seed: flags.seed,
    ignoreProblems: flags.ignoreProblems?.split(",") as ScanOptions["ignoreProblems"],
    workers: 0,
  };
  const figures: number[][] = [];
  for (const { name, path } of tablesIn(folder, flags.only)) {
    const { table, truth } = labelled(await readTable(path));
    const trial = SETTINGS[setting](truth);
    const start = cpuSeconds();
    const scores = await scoresOf(table, trial, options);
    const { auroc, ap } = rankingQuality(scores, trial.judged.map((row) => truth[row]));
    figures.push([auroc, ap, cpuSeconds() - start]);
    console.error(line(name, figures[figures.length - 1]));
  }
  return line(
    `${basename(folder)} | ${setting} | ${method}`,
    figures[0].map((_, i) => mean(figures.map((row) => row[i]))),
  );
}

console.log("| suite | setting | method | AUROC | AP | CPU seconds |\n|---|---|---|---|---|---|");
for (const setting of flags.setting ? [flags.setting] : ["dirty", "clean", "few"] as const) {
  const suited = methods().filter(({ name, needsLabels }) =>
    name === "auto" || needsLabels === (setting === "few")
  );
  for (const method of flags.method?.split(",") ?? suited.map(({ name }) => name)) {
    for (const folder of program.processedArgs[0]) {
      console.log(await measure(folder, setting, method));
    }
  }
}
