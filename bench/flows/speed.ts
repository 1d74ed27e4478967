import { rank } from "../../mod.ts";
import { Random } from "../../src/stats/random.ts";
import { cpuSeconds } from "../cpu_seconds.ts";
import type { Check } from "./check.ts";

const [ROWS, COLUMNS] = [10_000, 30];

/** The CPU seconds of a whole scan of numbers, each column a noisy function of the one before. */
export async function* speedCheck(): Check {
  const random = new Random(0);
  const rows = Array.from({ length: ROWS }, () => {
    let value = random.normal();
    return Object.fromEntries(
      Array.from({ length: COLUMNS }, (_, column) => {
        value = 2 * Math.sin(value) + 0.5 * random.normal();
        return [`x${column}`, value];
      }),
    );
  });
  yield ["method", "CPU seconds"];
  for (const method of ["made", "graph", "flow"]) {
    const start = cpuSeconds();
    await rank(rows, { method, workers: 0, ignoreProblems: ["all"] });
    yield [method, cpuSeconds() - start];
  }
}
