/**
 * Measures the search for duplicates: on generated lists of people, or by what it reports in a folder
 * of published tables.
 *
 *     deno task bench:duplicates people [--lists N] [--seed N] [--share X]
 *     deno task bench:duplicates published FOLDER [--held-out]
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { parseArgs } from "node:util";
import { readGrid, sourcesIn, tableOf } from "../scripts/judge/tables.ts";
import { OddrowError } from "../src/errors.ts";
import { toTable } from "../src/io/rows.ts";
import type { Verdict } from "../src/rules/contract.ts";
import { mean } from "../src/stats/summary.ts";
import { people } from "./duplicates/people.ts";
import { duplicatesIn, figuresOf, isRight } from "./duplicates/search.ts";

const SIZES = [120, 600, 1200, 3000];
const BANDS = [0.5, 0.7, 0.9, 0.99];

const { values, positionals: [setting, folder] } = parseArgs({
  options: {
    lists: { type: "string", default: "40" },
    seed: { type: "string", default: "1000" },
    share: { type: "string", default: String(1 / 6) },
    "held-out": { type: "boolean", default: false },
  },
  allowPositionals: true,
});

function measurePeople(): void {
  const outcomes: { confidence: number; right: boolean }[] = [];
  const all = Array.from({ length: Number(values.lists) }, (_, at) => {
    const size = SIZES[at % SIZES.length];
    const { rows, persons } = people(size, Number(values.seed) + at, Number(values.share));
    const found = duplicatesIn(toTable(rows));
    for (const one of found) outcomes.push({ ...one, right: isRight(one, persons) });
    const figures = figuresOf(found, persons);
    console.log(
      size,
      ...Object.values(figures).map((x) => x.toFixed(3)),
      Object.keys(rows[0]).join(),
    );
    return figures;
  });
  for (const name of ["precision", "recall", "f1"] as const) {
    const own = all.map((figures) => figures[name] || 0);
    console.log(`${name}: mean ${mean(own).toFixed(3)}, least ${Math.min(...own).toFixed(3)}`);
  }
  const byBand = Map.groupBy(
    outcomes,
    ({ confidence }) => BANDS.findLast((low) => confidence >= low),
  );
  for (const low of BANDS) {
    const own = byBand.get(low) ?? [];
    console.log(
      `from ${low}: ${mean(own.map(({ right }) => +right)).toFixed(3)} of ${own.length} right`,
    );
  }
}

/** The duplicates in a table, unless it is one that oddrow refuses. */
function unlessRefused(table: Table): Verdict[] | undefined {
  try {
    return duplicatesIn(table);
  } catch (error) {
    if (!(error instanceof OddrowError)) throw error;
  }
}

async function measurePublished(): Promise<void> {
  const sources = sourcesIn(folder).filter(({ heldOut }) => heldOut === values["held-out"]);
  const shares: number[] = [];
  for (const { name, path } of sources) {
    const table = tableOf(await readGrid(path));
    const found = unlessRefused(table);
    if (found === undefined) continue;
    shares.push(found.length / table.numRows);
    for (const own of Map.groupBy(found, ({ cause }) => cause.key).values()) {
      console.log(`${name}: ${own.length} of ${table.numRows} rows; ${own[0].reason}`);
    }
  }
  const tables = `${shares.filter(Boolean).length} of ${shares.length} tables`;
  console.log(
    `${tables} have duplicates, in ${(100 * mean(shares)).toFixed(2)}% of all tables' rows`,
  );
}

if (setting === "people") measurePeople();
else if (setting === "published" && folder !== undefined) await measurePublished();
else throw new Error("Give the setting: people, or published FOLDER.");
