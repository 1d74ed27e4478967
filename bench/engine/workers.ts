/** Measures how the pool's throughput grows with its workers. */
import { Pool } from "../../src/engine/pool.ts";
import { prepare, WORKLOADS } from "../../src/engine/workload.ts";
import { quantile, sorted } from "../../src/stats/summary.ts";

const ROUNDS = 5;
const JOBS = 8;
const STEPS = 100;

const run = prepare(WORKLOADS[64]);

/** What the workers run. */
export const jobs = { train: (steps: number) => run(steps) };

async function stepsPerSecond(pool: Pool<typeof jobs>): Promise<number> {
  const start = performance.now();
  await Promise.all(Array.from({ length: JOBS }, () => pool.run("train", STEPS)));
  return JOBS * STEPS * 1000 / (performance.now() - start);
}

/** The median training steps a second, by the wall clock, of one worker and of two. */
export async function timeWorkers(): Promise<[one: number, two: number]> {
  using one = new Pool<typeof jobs>(new URL(import.meta.url), { size: 1 });
  using two = new Pool<typeof jobs>(new URL(import.meta.url), { size: 2 });
  const rounds: number[][] = [];
  for (let i = 0; i <= ROUNDS; i++) {
    rounds.push([await stepsPerSecond(one), await stepsPerSecond(two)]);
  }
  // The first round starts the workers.
  const median = (i: number): number => quantile(sorted(rounds.slice(1).map((r) => r[i])), 0.5);
  return [median(0), median(1)];
}
