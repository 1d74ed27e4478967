// Trains the judge of cells on real tables with planted faults. See docs/judge.md.

import { Command } from "@commander-js/extra-typings";
import { fileURLToPath } from "node:url";
import { writeAtomically } from "../src/io/files/atomic.ts";
import { toStored } from "../src/judge/weights.ts";
import { lessonsOf, type SourcedLesson, VARIANTS } from "./judge/lessons.ts";
import { sourcesIn } from "./judge/tables.ts";
import { trainJudge } from "./judge/train.ts";

const SHIPPED = fileURLToPath(new URL("../src/judge/weights.json", import.meta.url));

const command = new Command("train:judge")
  .argument("<folder>", "real tables that are mostly right, as CSV")
  .option(
    "--checkpoints <folder>",
    "where lessons are kept; empty it when a rule changes",
    "judge.checkpoint",
  )
  .option("--variants <count>", "training tables made from each real one", Number, VARIANTS)
  .option("--seed <number>", "seed of the faults and of the trees", Number, 0)
  .option("--without <pattern>", "inputs to switch off, as a regular expression")
  .option(
    "--skip-fold <number>",
    "a further fold to keep out of training, to choose settings on",
    Number,
  )
  .option("--part <place/parts>", "only gather this part of the lessons, beside other runs")
  .option("--out <file>", "where to write the weights", SHIPPED)
  .parse(Deno.args, { from: "user" });
const { checkpoints, variants, seed, without, skipFold, part, out } = command.opts();

const started = performance.now();
const log = (text: string): void =>
  console.error(`${Math.round((performance.now() - started) / 1000)} s  ${text}`);
const [place, parts] = (part ?? "1/1").split("/").map(Number);
const sources = sourcesIn(command.args[0])
  .filter(({ heldOut, fold }, at) => !heldOut && fold !== skipFold && at % parts === place - 1);

await Deno.mkdir(checkpoints, { recursive: true });
const lessons: SourcedLesson[] = [];
for (const [at, source] of sources.entries()) {
  const own = await lessonsOf(source, { variants, seed, checkpoints });
  if (part === undefined) lessons.push(...own);
  if (at % 25 === 24) log(`${at + 1} of ${sources.length} tables`);
}
if (part === undefined) {
  const weights = trainJudge(lessons, {
    seed,
    without: without === undefined ? undefined : new RegExp(without),
    log,
  });
  await writeAtomically(out, new TextEncoder().encode(toStored(weights)));
  log(`Wrote ${out}`);
}
