/**
 * How soon the terminal UI answers a key, on a very long table and on a very wide one.
 *
 * deno task bench:triage [--rows 1000000] [--columns 500] [--method auto]
 *
 * The real session and the real Ink renderer run on a terminal of 200 × 50 that is held in memory.
 *
 * @module
 */
import { join } from "node:path";
import { parseArgs } from "node:util";
import { orderChunks } from "../scripts/orders/tables.ts";
import { Random } from "../src/stats/random.ts";
import { quantile, sorted } from "../src/stats/summary.ts";
import { temporaryFolder } from "../src/io/files/temporary.ts";
import { toTable } from "../src/io/rows.ts";
import { type Chunks, writeTable } from "../src/io/write.ts";
import { formatNumber } from "../src/text/numbers.ts";
import type { Timing } from "./triage/player.tsx";

// As in the command: React picks its build as it loads.
Deno.env.set("NODE_ENV", "production");
const { Player } = await import("./triage/player.tsx");

const [ENTER, ESCAPE, PAGE_DOWN] = ["\r", "\x1b[27u", "\x1b[6~"];
const WIDE_ROWS = 5000;

const times = (count: number, ...keys: string[]): string[] => Array(count).fill(keys).flat();

/** What is done, in this order, and the keys that do it. */
const ACTIONS: Readonly<Record<string, readonly string[]>> = {
  "Columns: move, page": [...times(10, "j"), ...times(5, PAGE_DOWN), "g"],
  "Scan": [ENTER],
  "Accept a problem, undo": times(3, "y", "u"),
  "Keep a change, undo": [ENTER, ...times(3, "d", "u"), ESCAPE],
  "Ask what would teach most": ["I", "o", "o", ESCAPE],
  "Move a row": ["\t", ...times(60, "j")],
  "Page, jump to the end": [...times(20, PAGE_DOWN), "G", "g"],
  "Scroll sideways": [...times(10, "l"), ...times(10, "L"), "0", "$", "b"],
  "Move the threshold": [...times(10, "-"), ...times(10, "+")],
  "Filter": times(3, "f", "1", ESCAPE),
  "Sort": ["$", "h", "h", "s", "s", "s"],
  "List a column's values": ["M", "h", "h", ESCAPE],
  "Search in vain": ["/", "§", ESCAPE],
  "Search in vain, a number": ["/", "9.87654321", ESCAPE],
  "Open a row, step on": [ENTER, ...times(20, "l"), ...times(5, "j"), ESCAPE],
  "Give a verdict": times(10, "a", "o"),
  "Re-rank": ["r"],
};

function wideTable(columns: number): Chunks {
  const random = new Random(1);
  return toTable(Array.from({ length: WIDE_ROWS }, () => {
    const shared = random.normal();
    const cell = (
      _: unknown,
      i: number,
    ) => [`x${i}`, Math.round(1e3 * (shared + random.normal())) / 100];
    return Object.fromEntries(Array.from({ length: columns }, cell));
  }));
}

/** For each action: the median and the longest wait for a key's frame, and the longest to finish. */
async function measure(chunks: Chunks, method: string): Promise<string[]> {
  using folder = temporaryFolder();
  const path = join(folder.path, "table.csv");
  await writeTable(path, chunks);
  await using player = await Player.open(path, { method: [method] });
  const cells: string[] = [];
  for (const keys of Object.values(ACTIONS)) {
    const timings: Timing[] = [];
    for (const key of keys) timings.push(await player.press(key));
    const answers = sorted(timings.map(({ answer }) => answer));
    const longest = (part: "stall" | "done"): number => Math.max(...timings.map((of) => of[part]));
    const figures = [quantile(answers, 0.5), answers.at(-1)!, longest("stall"), longest("done")];
    cells.push(figures.map((ms) => formatNumber(Math.round(ms))).join(" | "));
  }
  return cells;
}

const { values: { rows, columns, method } } = parseArgs({
  args: Deno.args,
  options: {
    rows: { type: "string", default: "1000000" },
    columns: { type: "string", default: "500" },
    method: { type: "string", default: "auto" },
  },
});
console.log("| Table | Keys | Answer, median | Answer, worst | Longest pause | Finished |");
console.log("| --- | --- | --: | --: | --: | --: |");
for (
  const [name, chunks] of [
    [`${formatNumber(+rows)} × 20`, () => orderChunks(+rows, 1)],
    [`${formatNumber(WIDE_ROWS)} × ${columns}`, () => wideTable(+columns)],
  ] as const
) {
  const cells = await measure(chunks(), method);
  Object.keys(ACTIONS).forEach((action, i) =>
    console.log(`| ${i === 0 ? name : ""} | ${action} | ${cells[i]} |`)
  );
}
