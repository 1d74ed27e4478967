import type { Table } from "apache-arrow";
import { adapt, fit, type Model } from "../../mod.ts";
import { takeTableRows } from "../../src/io/rows.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { range } from "../../src/stats/summary.ts";
import { labelledTables, Means } from "./support.ts";

const ROUNDS = 5;
const CONFIRMED = 10;
/** A longer table is cut to this many rows. */
const MOST_ROWS = 5000;
/** Where the rows to fit on end, and where the batches do. The rest are held out. */
const SPLIT = { fitted: 0.35, batches: 0.7 };

/** Average precision on held-out rows, before and after five rounds on the rows in between. */
export async function adaptation(folder: string, only?: string): Promise<void> {
  const means = new Means();
  const run = { workers: 0 };
  for await (const { table, truth } of labelledTables(folder, only)) {
    const rows = range(Math.min(truth.length, MOST_ROWS));
    const [first, last] = Object.values(SPLIT).map((share) => Math.floor(share * rows.length));
    const [arriving, held] = [rows.subarray(first, last), rows.subarray(last)];
    const take = (chosen: Uint32Array): Table => takeTableRows(table, chosen);
    const normal = (chosen: Uint32Array): Uint32Array => chosen.filter((row) => !truth[row]);
    const precision = async (model: Model): Promise<number> => {
      const scores = (await model.score(take(held), run)).getChild("anomaly_score")!.toArray();
      return rankingQuality(scores, held.map((row) => truth[row])).ap;
    };

    const training = take(normal(rows.subarray(0, first)));
    using model = await fit(training, { ...run, clean: true, ignoreProblems: ["all"] });
    const before = await precision(model);
    const batches = Array.from(
      range(ROUNDS),
      (round) => arriving.filter((_, at) => Math.floor(at * ROUNDS / arriving.length) === round),
    );
    const confirmed = new Set(arriving.filter((row) => truth[row]).subarray(0, CONFIRMED));
    const labels = batches.map((batch) =>
      [...batch].flatMap((row, at) =>
        confirmed.has(row) ? { source_row: at + 1, verdict: "anomaly" } : []
      )
    );
    const trials = {
      "no verdicts": () => adapt(model, batches.map(take), run),
      "no anomalies in the batches": () => adapt(model, batches.map(normal).map(take), run),
      "10 confirmed anomalies": () => adapt(model, batches.map(take), { ...run, labels }),
    };
    for (const [name, trial] of Object.entries(trials)) {
      using adapted = await trial();
      const changed = adapted.members.length > model.members.length;
      const after = changed ? await precision(adapted) : before;
      console.error(`  ${name}: ${before.toFixed(3)} to ${after.toFixed(3)}`);
      means.add(name, { before, after, changed: +changed, better: +(after > before) });
    }
  }
  means.print();
}
