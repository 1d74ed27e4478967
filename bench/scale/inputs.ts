import type { Table } from "apache-arrow";
import { orderChunks } from "../../scripts/orders/tables.ts";
import { Random } from "../../src/stats/random.ts";
import { toTable } from "../../src/io/rows.ts";
import { writeTable } from "../../src/io/write.ts";

const FACTORS = 8;

/** Writes a CSV file of orders: 20 columns of numbers, labels, dates, codes and free text. */
export function writeOrders(path: string, rows: number): Promise<void> {
  return writeTable(path, orderChunks(rows, 1));
}

/** Writes one CSV file that holds the rows of `source` several times over. */
export async function writeRepeated(path: string, source: string, times: number): Promise<void> {
  await Deno.copyFile(source, path);
  for (let copy = 1; copy < times; copy++) {
    const file = await Deno.open(source);
    const head = new Uint8Array(4096);
    await file.read(head);
    await file.seek(head.indexOf(10) + 1, Deno.SeekMode.Start);
    await Deno.writeFile(path, file.readable, { append: true });
  }
}

/** Writes a CSV file whose columns follow a few hidden factors. Every tenth holds labels. */
export function writeWide(path: string, rows: number, columns: number): Promise<void> {
  const random = new Random(1);
  const draw = (): number[] => Array.from({ length: FACTORS }, () => random.normal());
  const loadings = Array.from({ length: columns }, draw);
  const record = (factors: number[]): object =>
    Object.fromEntries(loadings.map((loading, i) => {
      const value = loading.reduce((sum, weight, k) => sum + weight * factors[k], random.normal());
      const label = value < -1 ? "low" : value < 1 ? "middle" : "high";
      return [`x${i + 1}`, i % 10 === 9 ? label : Math.round(value * 1000) / 1000];
    }));
  function* chunks(): Iterable<Table> {
    for (let made = 0; made < rows; made += 200) {
      yield toTable(Array.from({ length: Math.min(200, rows - made) }, () => record(draw())));
    }
  }
  return writeTable(path, chunks());
}
