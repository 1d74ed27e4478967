import { join } from "node:path";
import { formatNumber } from "../../src/text/numbers.ts";
import { writeOrders } from "../scale/inputs.ts";
import { measure } from "../scale/measure.ts";
import { PYOD_ENTRIES, type Request, startPyod } from "./pyod.ts";

function cell(seconds: number, megabytes: number): string {
  return `${seconds.toFixed(1)} s, ${formatNumber(Math.round(megabytes))} MB`;
}

async function timePyod(request: Request, limit: number): Promise<string> {
  console.error(`PyOD ${request.entry} ${request.table}`);
  const start = performance.now();
  using pyod = startPyod(limit);
  const megabytes = await pyod.score(request);
  const seconds = (performance.now() - start) / 1000;
  if (megabytes !== undefined) return cell(seconds, megabytes);
  return seconds < limit ? "failed" : `over ${limit} s`;
}

/**
 * Time and peak memory of whole processes on generated orders, as a Markdown table. A PyOD entry
 * is ended after `limit` seconds, and is not tried if time in proportion to its rows would be
 * twice that.
 */
export async function speedTable(
  methods: readonly string[],
  sizes: readonly number[],
  limit: number,
  scratch: string,
): Promise<string> {
  const cells = new Map<string, string[]>();
  const add = (entry: string, text: string): unknown =>
    cells.set(entry, [...cells.get(entry) ?? [], text]);
  for (const [at, rows] of sizes.entries()) {
    const [table, out] = [join(scratch, `orders_${rows}.csv`), join(scratch, "out.csv")];
    await writeOrders(table, rows);
    for (const method of methods) {
      const { seconds, peakMegabytes } = await measure(
        "scan",
        table,
        "--method",
        method,
        "--out",
        out,
      );
      add(`oddrow ${method}`, cell(seconds, peakMegabytes));
    }
    for (const entry of PYOD_ENTRIES) {
      const before = cells.get(`PyOD ${entry}`)?.at(-1);
      // Up to 10,000 rows or so, the time is that of starting Python.
      const hopeless = sizes[at - 1] > 10_000 &&
        !(parseFloat(before!) * rows / sizes[at - 1] < 2 * limit);
      add(`PyOD ${entry}`, hopeless ? "not run" : await timePyod({ entry, table, out }, limit));
    }
  }
  return [
    `| Rows | ${sizes.map((rows) => formatNumber(rows)).join(" | ")} |`,
    `|---|${sizes.map(() => "---|").join("")}`,
    ...[...cells].map(([entry, own]) => `| ${entry} | ${own.join(" | ")} |`),
  ].join("\n");
}
