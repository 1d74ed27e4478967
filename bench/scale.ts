/**
 * Time and peak memory of whole `oddrow` processes on long and wide tables, as a Markdown table.
 *
 * @module
 */
import { join } from "node:path";
import { Command, Option } from "@commander-js/extra-typings";
import { wholeNumber } from "../src/cli/flags/shared.ts";
import { temporaryFolder } from "../src/io/files/temporary.ts";
import { formatNumber } from "../src/text/numbers.ts";
import { writeOrders, writeRepeated, writeWide } from "./scale/inputs.ts";
import { type Cost, measure } from "./scale/measure.ts";

const PARTS = ["scan", "score", "wide"] as const;
const WIDE_ROWS = 2000;

const flags = new Command("bench:scale")
  .addOption(new Option("--parts <names...>", "what to run").choices(PARTS).default([...PARTS]))
  .option("--rows <count>", "scan takes a tenth too, score ten times", wholeNumber, 1_000_000)
  .option("--columns <count>", "the columns of the wide table", wholeNumber, 1500)
  .option("--score-method <name>", "the model to score with", "auto")
  .parse(Deno.args, { from: "user" }).opts();

using folder = temporaryFolder();
Deno.addSignalListener("SIGINT", () => Deno.exit(130));
const at = (name: string): string => join(folder.path, name);
const OUTPUT = ["--out", at("out.parquet"), "--top", "0"];
const ratios: string[] = [];

async function report(name: string, shape: [number, number], ...args: string[]): Promise<Cost> {
  const cost = await measure(...args, ...OUTPUT);
  const figures = [
    ...shape.map((count) => formatNumber(count)),
    cost.seconds.toFixed(1),
    cost.cpuSeconds.toFixed(1),
    formatNumber(Math.round(cost.peakMegabytes)),
  ];
  console.log(`| ${name} | ${figures.join(" | ")} |`);
  return cost;
}

const RUNS: Record<typeof PARTS[number], () => Promise<void>> = {
  async scan() {
    const tenth = Math.ceil(flags.rows / 10);
    await writeOrders(at("tenth.csv"), tenth);
    const short = await report("`scan`", [tenth, 20], "scan", at("tenth.csv"));
    const long = await report("`scan`", [flags.rows, 20], "scan", at("orders.csv"));
    const ratio = (long.seconds / short.seconds).toFixed(1);
    ratios.push(`Ten times the rows take \`scan\` ${ratio} times as long.`);
  },
  async score() {
    const model = at("orders.oddrow");
    await measure("fit", at("orders.csv"), "--method", flags.scoreMethod, "--out", model);
    await writeRepeated(at("tenfold.csv"), at("orders.csv"), 10);
    const score = (rows: number, file: string): Promise<Cost> =>
      report(`\`score\`, ${flags.scoreMethod}`, [rows, 20], "score", at(file), "--model", model);
    const short = await score(flags.rows, "orders.csv");
    const long = await score(10 * flags.rows, "tenfold.csv");
    const ratio = (long.peakMegabytes / short.peakMegabytes).toFixed(2);
    ratios.push(`Ten times the rows take \`score\` ${ratio} times the memory.`);
  },
  async wide() {
    await writeWide(at("wide.csv"), WIDE_ROWS, flags.columns);
    await report("`scan`", [WIDE_ROWS, flags.columns], "scan", at("wide.csv"));
  },
};

if (flags.parts.some((part) => part !== "wide")) await writeOrders(at("orders.csv"), flags.rows);
console.log("| CSV to Parquet | Rows | Columns | Seconds | CPU seconds | Peak MB |");
console.log("| --- | --: | --: | --: | --: | --: |");
for (const part of flags.parts) await RUNS[part]();
console.log(`\n${ratios.join(" ")}`);
