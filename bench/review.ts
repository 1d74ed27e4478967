/**
 * A simulated review, over a folder of tables whose last column is 1 for an anomaly: the top rows
 * get their true labels as verdicts, and the rest are re-ranked. See docs/labels.md.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import { rank, type Ranking, readTable, Reranker } from "../mod.ts";
import { wholeNumber } from "../src/cli/flags/shared.ts";
import { descendingOrder, mean, sum } from "../src/stats/summary.ts";
import { labelled } from "./accuracy/settings.ts";
import { tablesIn } from "./accuracy/tables.ts";
import { cpuSeconds } from "./cpu_seconds.ts";

const program = new Command("bench:review")
  .argument("<folder>")
  .option("--rows <count>", "the rows reviewed", wholeNumber, 50)
  .option("--every <count>", "the verdicts between one re-ranking and the next", wholeNumber, 10)
  .option("--only <tables>", "table names, separated by commas")
  .option("--seed <number>", "the seed", wholeNumber, 0)
  .parse(Deno.args, { from: "user" });
const { rows, every, only, seed } = program.opts();
if (every < 1) program.error("--every takes a whole number from 1.");

/** The anomalies that a review finds, and the CPU seconds of its slowest re-ranking. */
async function review(ranking: Ranking, truth: Uint8Array): Promise<[number, number]> {
  using reranker = new Reranker(ranking);
  await reranker.tuned;
  const seen: number[] = [];
  let slowest = 0;
  while (seen.length < Math.min(rows, truth.length)) {
    const start = cpuSeconds();
    const scores = await reranker.scores({
      anomalies: seen.filter((row) => truth[row]),
      normals: seen.filter((row) => !truth[row]),
    });
    slowest = Math.max(slowest, cpuSeconds() - start);
    const open = descendingOrder(scores).filter((row) => !seen.includes(row));
    seen.push(...open.subarray(0, Math.min(every, rows - seen.length)));
  }
  return [sum(seen.map((row) => truth[row])), slowest];
}

console.log("| table | anomalies | found in fixed order | found with re-ranking | CPU seconds |");
console.log("|---|---|---|---|---|");
const counts: number[][] = [];
for (const { name, path } of tablesIn(program.processedArgs[0], only)) {
  const { table, truth } = labelled(await readTable(path));
  const ranking = await rank(table, { seed, workers: 0 });
  const fixed = sum(ranking.order.slice(0, rows).map((row) => truth[row]));
  const [found, seconds] = await review(ranking, truth);
  counts.push([fixed, found]);
  console.log(`| ${name} | ${sum(truth)} | ${fixed} | ${found} | ${seconds.toFixed(1)} |`);
}
const means = [0, 1].map((at) => mean(counts.map((row) => row[at])).toFixed(1));
console.log(`| mean | | ${means.join(" | ")} | |`);
