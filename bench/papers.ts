/**
 * Runs each main method under its paper's protocol and settings, on those tables of ADBench that the
 * paper reports, and prints our figures beside the paper's.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import {
  drl,
  type MatrixDetector,
  mivae,
  noiseEvaluation,
  profit,
  readTable,
  surjectiveFlow,
} from "../mod.ts";
import { repeated, wholeNumber } from "../src/cli/flags/shared.ts";
import { type Run, runExperiment } from "../src/evaluation/experiment.ts";
import { type Figures, figuresOf, meanFigures, spreadOf } from "../src/evaluation/figures.ts";
import { drawSplit, type Protocol, type Truth } from "../src/evaluation/protocols.ts";
import { cellTexts } from "../src/io/rows.ts";
import { digestOf } from "../src/pipeline/checkpoints.ts";
import { Random } from "../src/stats/random.ts";
import { mean, range } from "../src/stats/summary.ts";
import { tablesIn } from "./accuracy/tables.ts";
import { DRL, MIVAE, NOISE, PROFIT, type Published } from "./papers/published.ts";

interface Paper {
  detector(settings: object): MatrixDetector;
  readonly protocol: Protocol;
  /** The runs that the paper averages. */
  readonly seeds: number;
  readonly published: Published;
}

/** The flow's paper shares no table with ADBench. It trains on normal rows alone, as `clean` does. */
const PAPERS: Readonly<Record<string, Paper>> = {
  noise: { detector: noiseEvaluation, protocol: "clean", seeds: 10, published: NOISE },
  drl: { detector: drl, protocol: "clean", seeds: 10, published: DRL },
  mivae: { detector: mivae, protocol: "dirty", seeds: 1, published: MIVAE },
  flow: { detector: surjectiveFlow, protocol: "clean", seeds: 1, published: {} },
  profit: { detector: profit, protocol: "few", seeds: 3, published: PROFIT },
};

/** The anomalies that ProFiT's paper labels. */
const SHOTS = 5;

interface Labelled {
  readonly name: string;
  readonly rows: number[][];
  readonly truth: Truth;
}

const program = new Command("bench:papers")
  .argument("<folder>", "ADBench's tables, whose last column is 1 for an anomaly")
  .option("--method <names>", "separated by commas (default: all five)")
  .option("--only <tables>", "table names, separated by commas")
  .option("--most-rows <count>", "leave out longer tables", wholeNumber, Infinity)
  .option("--seeds <count>", "runs for each table (default: as in each paper)", wholeNumber)
  .option("--set <method.option=value>", "change one of the paper's settings", repeated)
  .option("--checkpoint <folder>", "where runs are saved and resumed", "bench-checkpoints")
  .parse(Deno.args, { from: "user" });
const flags = program.opts();

async function read({ name, path }: { name: string; path: string }): Promise<Labelled> {
  const table = await readTable(path);
  const cells = table.schema.fields.map((_, column) => cellTexts(table, column));
  const rows = Array.from(range(table.numRows), (row) => cells.map((cell) => Number(cell(row))));
  return { name, truth: Int8Array.from(rows, (row) => row.pop()!), rows };
}

function runsOf(method: string, { name, rows, truth }: Labelled): Run[] {
  const { detector, protocol, seeds } = PAPERS[method];
  const own = (flags.set ?? []).filter((text) => text.startsWith(`${method}.`))
    .map((text) => text.slice(method.length + 1).split(/=(.*)/s));
  const settings = { preset: "paper", ...Object.fromEntries(own) };
  const content = digestOf([rows, truth]);
  return Array.from(range(flags.seeds ?? seeds), (seed) => ({
    inputs: [method, settings, content, seed],
    kind: method,
    size: rows.length,
    async measure(options) {
      const { training, test, labelled } = drawSplit(protocol, truth, SHOTS, new Random(seed));
      const labels = Array.from(training, (_, place) => labelled.includes(place));
      const run = { ...options, seed, labels };
      using model = await detector(settings).fit(Array.from(training, (row) => rows[row]), run);
      const scores = await model.score(Array.from(test, (row) => rows[row]));
      console.error(`${method} on ${name}, seed ${seed}: done`);
      return figuresOf(scores, Int8Array.from(test, (row) => truth[row]));
    },
  }));
}

/** A Markdown table with a line for each table and one for their mean. */
function report(method: string, results: readonly { name: string; runs: Figures[] }[]): string {
  const { published, protocol } = PAPERS[method];
  const reported = Object.keys(published) as (keyof Figures)[];
  const metrics = reported.length > 0 ? reported : ["auroc", "ap"] as const;
  const shown = (value?: number): string => value?.toFixed(3) ?? "";
  const lines = results.map(({ name, runs }) => [
    name,
    ...metrics.flatMap((metric) => [
      [meanFigures(runs), spreadOf(runs) ?? []].flat().map((one) => shown(one[metric])).join(" ± "),
      shown(published[metric]?.[name]),
    ]),
  ]);
  const means = metrics.flatMap((metric) => [
    shown(mean(results.map(({ runs }) => meanFigures(runs)[metric]))),
    shown(published[metric] && mean(results.map(({ name }) => published[metric]![name]))),
  ]);
  const heads = [`${method}, ${protocol}`, ...metrics.flatMap((metric) => [metric, "paper"])];
  return [heads, heads.map(() => "---"), ...lines, ["Mean", ...means]]
    .map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}

const tables = (await Promise.all(tablesIn(program.processedArgs[0], flags.only).map(read)))
  .filter(({ rows }) => rows.length <= flags.mostRows)
  .sort((a, b) => a.rows.length - b.rows.length);
const plan = (flags.method?.split(",") ?? Object.keys(PAPERS)).flatMap((method) => {
  if (!(method in PAPERS)) program.error(`--method takes ${Object.keys(PAPERS).join(", ")}`);
  const [figures] = Object.values(PAPERS[method].published);
  return tables.filter(({ name }) => figures === undefined || name in figures)
    .map((table) => ({ method, name: table.name, runs: runsOf(method, table) }));
});
const outcomes = await runExperiment(plan.flatMap(({ runs }) => runs), {
  checkpoint: flags.checkpoint,
  onNote: console.error,
});
const results = plan.map((entry) => ({ ...entry, runs: outcomes.splice(0, entry.runs.length) }));
for (const [method, own] of Map.groupBy(results, ({ method }) => method)) {
  console.log(report(method, own));
}
