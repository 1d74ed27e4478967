/**
 * Fuzzes the parsers: `deno task fuzz [ROUNDS] [TARGET...]`. The tests run round 0; this starts at
 * round 1. Each fault is printed with its seed and its input.
 *
 * @module
 */
import { formatNumber } from "../src/text/numbers.ts";
import { MINUTE } from "../src/text/time.ts";
import { type Outcome, TARGETS } from "./fuzz/run.ts";

/** A round takes about a second. One that takes this long hangs. */
const TIME_LIMIT = 2 * MINUTE;

const [rounds = "100", ...chosen] = Deno.args;
const unknown = chosen.find((name) => !Object.hasOwn(TARGETS, name));
if (!/^\d+$/.test(rounds) || unknown !== undefined) {
  console.error(`Give a number of rounds, and then any of ${Object.keys(TARGETS).join(", ")}.`);
  Deno.exit(2);
}
const worker = new Worker(new URL("./fuzz/worker.ts", import.meta.url), { type: "module" });

function runRound(name: string, round: number): Promise<Outcome> {
  const { promise, resolve, reject } = Promise.withResolvers<Outcome>();
  const timer = setTimeout(() => reject(new Error(`${name}, round ${round}, hangs`)), TIME_LIMIT);
  worker.onmessage = ({ data }) => resolve(data);
  worker.postMessage({ name, round });
  return promise.finally(() => clearTimeout(timer));
}

for (const name of chosen.length > 0 ? chosen : Object.keys(TARGETS)) {
  const totals = { read: 0, refused: 0, faults: 0 };
  for (let round = 1; round <= Number(rounds); round++) {
    const { read, refused, faults } = await runRound(name, round);
    for (const fault of faults) console.error(fault);
    totals.read += read;
    totals.refused += refused;
    totals.faults += faults.length;
  }
  const counts = Object.entries(totals).map(([what, count]) => `${formatNumber(count)} ${what}`);
  console.log(`${name}: ${counts.join(", ")}`);
  if (totals.faults > 0) Deno.exitCode = 1;
}
worker.terminate();
