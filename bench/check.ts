/**
 * Measures `check` on generated histories of 60 days: how many ordinary days fail, and how many
 * incidents do. Histories with an even seed state each batch's date; the others leave it to the rows.
 *
 *     deno task bench:check [--first-seed N] [--histories N] [--verbose]
 *     deno task bench:check --size ROWS
 *
 * @module
 */
import { cpSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { check, type CheckReport } from "../mod.ts";
import { temporaryFolder } from "../src/io/files/temporary.ts";
import { dateOf, DRIVERS, INCIDENTS, type Ride, rideDays } from "./check/rides.ts";

const DAYS = 60;
/** Each incident is tried on two days of each history, after this day. */
const FIRST_INCIDENT = 21;

const { values: flags } = parseArgs({
  options: {
    "first-seed": { type: "string", default: "101" },
    histories: { type: "string", default: "20" },
    size: { type: "string" },
    verbose: { type: "boolean" },
  },
});
const results = new Map<string, { report: CheckReport; kind?: string }[]>();

async function runHistory(seed: number): Promise<void> {
  using folder = temporaryFolder();
  const history = join(folder.path, "history");
  let yesterday: Ride[] = [];
  for (const [day, today] of [...rideDays(seed, DAYS)].entries()) {
    const run = async (
      name: string,
      rides: Ride[],
      history: string,
      kind?: string,
    ): Promise<void> => {
      const asOf = seed % 2 === 0 ? dateOf(day) : undefined;
      const report = await check(rides, {
        history,
        asOf,
        related: [{ name: "drivers", table: DRIVERS }],
      });
      results.getOrInsert(name, []).push({ report, kind });
      if (flags.verbose && report.status !== (kind ? "fail" : "pass")) {
        console.error(
          seed,
          day,
          name,
          report.status,
          report.findings.map(({ message }) => message),
        );
      }
    };
    for (const [i, [name, [kind, spoil]]] of Object.entries(INCIDENTS).entries()) {
      if (day <= FIRST_INCIDENT || (day + seed + 2 * i) % 19 !== 0) continue;
      // An incident that passes must not become part of the history.
      using copy = temporaryFolder();
      cpSync(history, copy.path, { recursive: true });
      await run(name, spoil(today, yesterday), copy.path, kind);
    }
    await run("Ordinary days", today, history);
    if (results.get("Ordinary days")!.at(-1)!.report.history!.recorded) yesterday = today;
  }
}

async function measureSize(rows: number): Promise<void> {
  using folder = temporaryFolder();
  const [rides] = rideDays(0, 1, 1.5 * rows);
  await check(rides.slice(0, rows), { history: folder.path });
  const [{ name }] = Deno.readDirSync(folder.path);
  const { size } = Deno.statSync(join(folder.path, name));
  console.log(`${Math.min(rows, rides.length)} rows take ${(size / 1e6).toFixed(1)} MB.`);
}

if (flags.size !== undefined) await measureSize(Number(flags.size));
else {
  for (let i = 0; i < Number(flags.histories); i++) {
    await runHistory(Number(flags["first-seed"]) + i);
  }
  console.log("| Batch | Tried | Fail | Fail, with the cause named | Warn |");
  console.log("| --- | --: | --: | --: | --: |");
  for (const name of ["Ordinary days", ...Object.keys(INCIDENTS)]) {
    const all = results.get(name)!;
    const having = (wanted: string): typeof all =>
      all.filter(({ report }) => report.status === wanted);
    const named = having("fail").filter(({ report, kind }) =>
      report.findings.some((finding) => finding.kind === kind)
    );
    const counts = [
      all.length,
      having("fail").length,
      name in INCIDENTS ? named.length : "",
      having("warn").length,
    ];
    console.log(`| ${[name, ...counts].join(" | ")} |`);
  }
}
