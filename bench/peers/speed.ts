import { join } from "node:path";
import { formatNumber } from "../../src/text/numbers.ts";
import { writeOrders } from "../scale/inputs.ts";
import { measure } from "../scale/measure.ts";
import { writeRides } from "../scale/rides.ts";
import { topAgreement } from "./agreement.ts";
import { type PYOD_ENTRIES, type Request, startPyod } from "./pyod.ts";

/** What to time, and on what. */
export interface SpeedOptions {
  readonly methods: readonly string[];
  readonly peers: readonly typeof PYOD_ENTRIES[number][];
  /** The lengths of the tables of orders. The taxi rides have the last. */
  readonly sizes: readonly number[];
  /** The seconds after which a PyOD entry is ended. */
  readonly limit: number;
  /** How often each entry runs, in turn with the others. Its median time counts. */
  readonly repeats: number;
  readonly scratch: string;
}

/** What a process took. Without its memory, it did not finish. */
interface Timing {
  readonly seconds: number;
  readonly peakMegabytes?: number;
}

const [OURS, THEIRS] = ["oddrow auto", "PyOD iforest"];

async function timePyod(request: Request, limit: number): Promise<Timing> {
  console.error(`PyOD ${request.entry} ${request.table}`);
  const start = performance.now();
  using pyod = startPyod(limit);
  const peakMegabytes = await pyod.score(request);
  return { seconds: (performance.now() - start) / 1000, peakMegabytes };
}

function cell(timing: Timing | undefined, limit: number): string {
  if (timing === undefined) return "not run";
  const { seconds, peakMegabytes } = timing;
  if (peakMegabytes === undefined) return seconds < limit ? "failed" : `over ${limit} s`;
  return `${seconds.toFixed(1)} s, ${formatNumber(Math.round(peakMegabytes))} MB`;
}

/** Runs each entry in turn, again and again, and gives the median run of each. */
async function medians(
  entries: ReadonlyMap<string, () => Promise<Timing>>,
  repeats: number,
): Promise<Map<string, Timing>> {
  const runs: [string, Timing][] = [];
  for (let turn = 0; turn < repeats; turn++) {
    for (const [name, run] of entries) runs.push([name, await run()]);
  }
  return new Map(
    [...Map.groupBy(runs, ([name]) => name).values()].map((own) =>
      own.sort(([, a], [, b]) => a.seconds - b.seconds)[own.length >> 1]
    ),
  );
}

/**
 * Time and peak memory of whole processes on generated tables, as a Markdown table. A PyOD entry is
 * not tried if time in proportion to its rows would be twice the limit.
 */
export async function speedTable(options: SpeedOptions): Promise<string> {
  const { methods, peers, sizes, limit, repeats, scratch } = options;
  const [table, out, problems] = ["table", "out", "problems"].map((name) =>
    join(scratch, `${name}.csv`)
  );
  const tables = [
    ...sizes.map((rows) => ({ rows, kind: "orders", write: writeOrders })),
    { rows: sizes.at(-1)!, kind: "rides", write: writeRides },
  ];
  const columns: Map<string, Timing>[] = [];
  const agreements: string[] = [];
  for (const [at, { rows, write }] of tables.entries()) {
    await write(table, rows);
    const entries = new Map<string, () => Promise<Timing>>();
    for (const method of methods) {
      const flags = ["--method", method, "--out", out, "--problems", problems];
      entries.set(`oddrow ${method}`, () => measure("scan", table, ...flags));
    }
    for (const entry of peers) {
      const [earlier, before] = [tables[at - 1]?.rows, columns.at(-1)?.get(`PyOD ${entry}`)];
      const likely = before?.peakMegabytes ? before.seconds * rows / earlier : Infinity;
      // Up to 10,000 rows or so, the time is that of starting Python.
      if (earlier > 10_000 && likely >= 2 * limit) continue;
      entries.set(`PyOD ${entry}`, () => timePyod({ entry, table, out }, limit));
    }
    columns.push(await medians(entries, repeats));
    if (methods.includes("auto")) agreements.push(await topAgreement(table, scratch));
  }

  const names = [...columns[0].keys()];
  const ratios = columns.map((own) =>
    ((own.get(OURS)?.seconds ?? NaN) / (own.get(THEIRS)?.seconds ?? NaN)).toFixed(2)
  );
  return [
    ["", ...tables.map(({ rows, kind }) => `${formatNumber(rows)} ${kind}`)],
    ["---", ...tables.map(() => "---")],
    ...names.map((name) => [name, ...columns.map((own) => cell(own.get(name), limit))]),
    ...names.includes(OURS) && names.includes(THEIRS) ? [[`${OURS} ÷ ${THEIRS}`, ...ratios]] : [],
    ...agreements.length > 0 ? [["Top 1% as with `--exact`", ...agreements]] : [],
  ].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
