/**
 * Measures the drift report on random halves of a table: as they are, with one column shifted by
 * 0.3 standard deviations, and with one strongly correlated column shuffled.
 *
 *     deno task bench:drift [--trials N] FILE...
 *
 * @module
 */
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { drift } from "../src/api/drift.ts";
import { Random } from "../src/stats/random.ts";
import { deviation, mean } from "../src/stats/summary.ts";
import { profileTable } from "../src/schema/profile.ts";
import { readTable } from "../src/io/read.ts";
import { cellTexts } from "../src/io/rows.ts";

type Row = Record<string, string | number | null>;

/** The most rows of a trial, in both halves together. */
const ROWS = 2000;
const SHIFT = 0.3;
const STRONG = 0.5;

const { values: { trials }, positionals } = parseArgs({
  options: { trials: { type: "string", default: "100" } },
  allowPositionals: true,
});

console.log("| Table | False alarms | Shift named | Shuffle named | Other columns named |");
console.log("| --- | --: | --: | --: | --: |");
for (const path of positionals) {
  const { rows, numbers } = await load(path);
  const related = numbers.filter((a) =>
    numbers.some((b) => a !== b && Math.abs(correlation(rows, a, b)) > STRONG)
  );
  const [alarms, shifts, shuffles, others]: number[][] = [[], [], [], []];
  for (let seed = 0; seed < Number(trials); seed++) {
    const random = new Random(seed);
    const drawn = Array.from(random.sample(rows.length, ROWS), (row) => rows[row]);
    const [before, after] = [drawn.splice(0, drawn.length / 2), drawn];
    const names = async (name: string, values: Row[string][]): Promise<number> => {
      const changed = after.map((row, i) => ({ ...row, [name]: values[i] }));
      const named = (await drift(changed, before, { seed })).columns.filter((c) => c.drifted);
      others.push(named.filter((column) => column.name !== name).length);
      return Number(named.some((column) => column.name === name));
    };
    alarms.push(Number((await drift(after, before, { seed })).drifted));
    if (seed % 5 !== 0) continue;

    const shifted = random.pick(numbers);
    const lift = SHIFT * deviation(present(rows, shifted).map((row) => Number(row[shifted])));
    const lifted = after.map(({ [shifted]: cell }) =>
      typeof cell === "number" ? cell + lift : cell
    );
    shifts.push(await names(shifted, lifted));
    if (related.length === 0) continue;
    const shuffled = random.pick(related);
    shuffles.push(await names(shuffled, random.shuffle(after.map((row) => row[shuffled]))));
  }
  const counts = [alarms, shifts, shuffles]
    .map((hits) => `${hits.filter(Boolean).length} of ${hits.length}`);
  console.log(`| ${[basename(path), ...counts, mean(others).toFixed(1)].join(" | ")} |`);
}

async function load(path: string): Promise<{ rows: Row[]; numbers: string[] }> {
  const table = await readTable(path);
  const profiles = profileTable(table);
  const readers = profiles.map(({ role }, column) => {
    const read = cellTexts(table, column);
    return (row: number): Row[string] => {
      const text = read(row);
      return role === "number" && text && Number.isFinite(Number(text)) ? Number(text) : text;
    };
  });
  return {
    rows: Array.from(
      { length: table.numRows },
      (_, row) => Object.fromEntries(profiles.map(({ name }, i) => [name, readers[i](row)])),
    ),
    numbers: profiles.filter(({ role }) => role === "number").map(({ name }) => name),
  };
}

function present(rows: readonly Row[], name: string): Row[] {
  return rows.filter((row) => typeof row[name] === "number");
}

function correlation(rows: readonly Row[], a: string, b: string): number {
  const both = present(present(rows, a), b);
  const [x, y] = [a, b].map((name) => both.map((row) => Number(row[name])));
  const product = mean(x.map((value, i) => value * y[i]));
  return (product - mean(x) * mean(y)) / (deviation(x) * deviation(y));
}
