import { rank } from "../../mod.ts";
import { Random } from "../../src/stats/random.ts";
import { range } from "../../src/stats/summary.ts";
import { cpuSeconds } from "../cpu_seconds.ts";

const SIZE = { rows: 10_000, columns: 30, classes: 4 };

/** The processor time in which each method fits and ranks a table of 10,000 rows by 30 columns. */
export async function speed(): Promise<void> {
  const random = new Random(0);
  const table = Array.from(range(SIZE.rows), (row) => {
    const [kind, shared] = [row % SIZE.classes, random.normal()];
    const numbers = Array.from(range(SIZE.columns - 1), (column) => [
      `x${column}`,
      Math.sin(kind * column) + shared + random.normal(),
    ]);
    return { kind: `class ${kind}`, ...Object.fromEntries(numbers) };
  });
  for (const method of ["diffusion", "roundtrip", "invgan", "wood"]) {
    const start = cpuSeconds();
    await rank(table, { method, context: method === "wood" ? ["kind"] : [], workers: 0 });
    console.log(`${method}: ${(cpuSeconds() - start).toFixed(1)} s`);
  }
}
