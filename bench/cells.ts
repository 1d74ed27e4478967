/**
 * How well wrong cells are found and mended. See docs/judge.md.
 *
 * @module
 */
import { Argument, Command } from "@commander-js/extra-typings";
import type { ScanOptions } from "../mod.ts";
import { sourcesIn } from "../scripts/judge/tables.ts";
import { fromStored, replaceShippedWeights } from "../src/judge/weights.ts";
import { calibrationTable } from "./cells/calibration.ts";
import {
  type Figures,
  isKeptApart,
  measureMessy,
  measurePair,
  measurePublished,
  type Run,
} from "./cells/measures.ts";
import { figuresLine, meansOf } from "./cells/print.ts";

const program = new Command("bench:cells")
  .addArgument(new Argument("<setting>").choices(["pairs", "published", "messy"] as const))
  .argument(
    "<folder>",
    "NAME.dirty.csv.gz beside NAME.clean.csv.gz; published tables; or tables with judged.json",
  )
  .option("--keep <share>", "pairs: the share of the errors to leave in", Number, 1)
  .option(
    "--fold <number>",
    "published: this fold, and not those that are kept out of training",
    Number,
  )
  .option("--only <pattern>", "the tables whose names match")
  .option("--apart", "pairs: only those that had no part in choosing settings")
  .option("--cipher", "pairs: change every letter for another, as if in another language")
  .option("--weights <file>", "a judge from train:judge, in place of the shipped one")
  .option("--method <names>", "the detectors", "auto")
  .option("--list", "print each problem too")
  .parse(Deno.args, { from: "user" });
const [[setting, folder], flags] = [program.processedArgs, program.opts()];

if (flags.weights) {
  replaceShippedWeights(fromStored(JSON.parse(await Deno.readTextFile(flags.weights))));
}
const options: ScanOptions = { method: flags.method, workers: 0 };
const run: Run = {
  options,
  keep: flags.keep,
  cipher: flags.cipher === true,
  list: flags.list === true,
  reported: [],
};
const sources = sourcesIn(folder).filter(({ name, fold, heldOut }) => {
  if (flags.only !== undefined && !new RegExp(flags.only).test(name)) return false;
  if (setting === "published") return flags.fold === undefined ? heldOut : fold === flags.fold;
  return setting === "messy" || name.endsWith(".dirty");
}).filter((_, at) => !flags.apart || isKeptApart(at));
const measure = { pairs: measurePair, published: measurePublished, messy: measureMessy }[setting];

const all: Figures[] = [];
for (const { name, path } of sources) {
  const figures = await measure(path, run);
  if (figures === undefined) continue;
  all.push(figures);
  console.log(figuresLine(name, figures));
}
console.log(figuresLine(`mean of ${all.length}`, meansOf(all)));
if (setting === "pairs") console.log(`\n${calibrationTable(run.reported)}`);
