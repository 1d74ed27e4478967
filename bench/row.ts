/**
 * Measures the CPU time of scoring one row at a time, beside that of a row in a batch. The model is
 * the default for the clean orders fixture, or the one in a file.
 *
 *     deno task bench:row [--model FILE] [--rows N] [--part PART]... [TABLE]
 *
 * @module
 */
import { parseArgs } from "node:util";
import { scoringService } from "../examples/scoring_service.ts";
import { fit, loadModel, readTable } from "../mod.ts";
import { cpuSeconds } from "./cpu_seconds.ts";

const { values, positionals: [path = "fixtures/orders.csv"] } = parseArgs({
  options: {
    model: { type: "string" },
    rows: { type: "string", default: "3000" },
    part: { type: "string", multiple: true },
  },
  allowPositionals: true,
});

using model = values.model
  ? await loadModel(values.model)
  : await fit(await readTable("fixtures/orders_reference.csv"), { clean: true });
const table = (await readTable(path)).slice(0, Number(values.rows));
const rows: object[] = table.toArray().map((row) => ({ ...row.toJSON() }));
const listen = { hostname: "127.0.0.1", port: 0, onListen() {} };
await using server = Deno.serve(listen, scoringService(model));

async function post(row: object): Promise<void> {
  const request = { method: "POST", body: JSON.stringify(row) };
  const response = await fetch(`http://127.0.0.1:${server.addr.port}/score`, request);
  const text = await response.text();
  if (!response.ok) throw new Error(text);
}

const oneByOne = (score: (row: object) => Promise<unknown>) => async (): Promise<void> => {
  for (const row of rows) await score(row);
};

const PARTS: Record<string, [title: string, scoreAll: () => Promise<unknown>]> = {
  batch: ["`score`, in one batch", () => model.score(rows, { onProblems() {} })],
  row: ["`scoreRow`", oneByOne((row) => model.scoreRow(row))],
  worker: ["`scoreRow` with `workers: 1`", oneByOne((row) => model.scoreRow(row, { workers: 1 }))],
  service: ["The example service, with its client", oneByOne(post)],
};

/** The CPU time and the elapsed time of one pass over the rows, in milliseconds a row. */
async function measure(scoreAll: () => Promise<unknown>): Promise<string[]> {
  const [cpu, start] = [cpuSeconds(), performance.now()];
  await scoreAll();
  return [1000 * (cpuSeconds() - cpu), performance.now() - start]
    .map((total) => (total / rows.length).toFixed(2));
}

console.log("| Milliseconds a row | CPU, first pass | CPU, second pass | Elapsed, second pass |");
console.log("| --- | --: | --: | --: |");
for (const part of values.part ?? Object.keys(PARTS)) {
  const [title, scoreAll] = PARTS[part];
  const [cold] = await measure(scoreAll);
  console.log(`| ${[title, cold, ...await measure(scoreAll)].join(" | ")} |`);
}
