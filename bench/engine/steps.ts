/** Times a training step of each rival, each in a process of its own. */
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Workload } from "../../src/engine/workload.ts";
import { quantile } from "../../src/stats/summary.ts";

/** Who takes part: four sets of kernels under our training loop, and PyTorch. */
export const RIVALS = {
  stock: "Stock `wasm` backend",
  simd: "oddrow, without relaxed SIMD or BLAS",
  relaxed: "oddrow, without BLAS",
  blas: "oddrow, with BLAS",
  pytorch: "PyTorch",
};

/** The name of a rival. */
export type Rival = keyof typeof RIVALS;

/** What a rival reported: its library's version, and the CPU milliseconds of a step. */
export interface Timing {
  readonly version: string;
  readonly ms: number;
}

const ROUNDS = 5;
const ROUND_MS = 300;

function start(rival: Rival, workload: Workload) {
  const script = (name: string): string => fileURLToPath(import.meta.resolve(name));
  const [command, ...args] = rival === "pytorch"
    ? [Deno.env.get("PYTHON") ?? "python3", script("./pytorch.py")]
    : [Deno.execPath(), "run", "-A", script("./oddrow.ts")];
  const child = spawn(command, [...args, JSON.stringify(workload), rival], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function read(): Promise<string> {
    const { done, value } = await lines.next();
    if (!done) return value;
    throw new Error(`${RIVALS[rival]} stopped. PYTHON must name a Python that has PyTorch.`);
  }
  function time(steps: number): Promise<number> {
    child.stdin.write(`${steps}\n`);
    return read().then(Number);
  }
  return { read, time, stop: () => child.stdin.end() };
}

/** The median over several rounds. Rivals take turns, so that a slow spell falls on them all. */
export async function timeSteps(workload: Workload): Promise<Record<Rival, Timing>> {
  using running = new DisposableStack();
  const entrants = [];
  for (const rival of Object.keys(RIVALS) as Rival[]) {
    const { read, time, stop } = start(rival, workload);
    running.defer(stop);
    const version = await read();
    // The first rounds go uncounted: they warm the compiler up, and tell how many steps fill a round.
    let steps = 2;
    for (let i = 0; i < 3; i++) steps = Math.ceil(ROUND_MS / await time(steps));
    entrants.push({ rival, version, round: () => time(steps), times: new Float64Array(ROUNDS) });
  }
  for (let i = 0; i < ROUNDS; i++) {
    for (const { round, times } of entrants) times[i] = await round();
  }
  return Object.fromEntries(
    entrants.map((
      { rival, version, times },
    ) => [rival, { version, ms: quantile(times.sort(), 0.5) }]),
  ) as Record<Rival, Timing>;
}
