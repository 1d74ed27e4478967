import type { Table } from "apache-arrow";
import { Random } from "../../src/stats/random.ts";
import { deviation, mean, range } from "../../src/stats/summary.ts";
import { type ColumnSpec, readFrame } from "../../src/schema/read_frame.ts";
import type { NumberColumn } from "../../src/schema/frame.ts";
import { profileTable } from "../../src/schema/profile.ts";
import { cellTexts, toTable } from "../../src/io/rows.ts";
import type { Labelled } from "../accuracy/settings.ts";

type Row = Record<string, string | null>;
/** Spoils one cell of a row, or returns false if the row does not lend itself. */
type Fault = (rows: Row[], row: number, random: Random) => boolean;

const SHARE = 0.01;
const LEAST_FAULTS = 12;
/** A column with fewer values than this is a code rather than a measurement. */
const MEASURED = 20;
/** A column is implied by another that correlates with it this strongly. */
const IMPLIED = 0.8;

function correlation({ values: a }: NumberColumn, { values: b }: NumberColumn): number {
  const rows = [...range(a.length)].filter((row) => !Number.isNaN(a[row] + b[row]));
  const [x, y] = [a, b].map((values) => rows.map((row) => values[row]));
  return (mean(x.map((value, i) => value * y[i])) - mean(x) * mean(y)) /
    (deviation(x) * deviation(y));
}

/** A decimal point slips by two places. */
function slip({ name, values }: NumberColumn): Fault {
  return (rows, row) =>
    Boolean(values[row] && (rows[row][name] = String(+(values[row] * 100).toPrecision(12))));
}

/** A number is copied from a row in which it is at least two standard deviations away. */
function swap({ name, values }: NumberColumn): Fault {
  const far = 2 * deviation(values.filter((value) => !Number.isNaN(value)));
  return (rows, row, random) => {
    const other = random.pick(values);
    return Math.abs(other - values[row]) > far && Boolean(rows[row][name] = String(other));
  };
}

/** A label loses a letter. */
function typo(name: string): Fault {
  return (rows, row, random) => {
    const letters = [...rows[row][name] ?? ""];
    return letters.length > 4 &&
      Boolean(rows[row][name] = letters.toSpliced(random.integer(letters.length), 1).join(""));
  };
}

/** Spoils one cell in 1% of a table's rows, taking in turn each kind of fault that it allows. */
export function plant(table: Table, seed: number): Labelled {
  const profiles = profileTable(table);
  const texts = profiles.map((_, column) => cellTexts(table, column));
  const rows = Array.from(
    range(table.numRows),
    (row): Row =>
      Object.fromEntries(profiles.map(({ name }, column) => [name, texts[column](row)])),
  );
  const measured = profiles.filter(({ role, distinct }) =>
    role === "number" && distinct >= MEASURED
  );
  const numbers = readFrame(table, measured as ColumnSpec[]).columns as NumberColumn[];
  const implied = numbers.filter((a) =>
    numbers.some((b) => a !== b && Math.abs(correlation(a, b)) > IMPLIED)
  );
  const labels = profiles.map(({ name }) => name).filter((name, column) =>
    profiles[column].role === "category" && rows.some((row) => /\p{L}{5}/u.test(row[name] ?? ""))
  );
  const kinds = [numbers.map(slip), implied.map(swap), labels.map(typo)].filter(({ length }) =>
    length > 0
  );

  const random = new Random(seed);
  const truth = new Uint8Array(rows.length);
  for (let planted = 0; planted < Math.max(LEAST_FAULTS, SHARE * rows.length);) {
    const row = random.integer(rows.length);
    if (truth[row] || !random.pick(kinds[planted % kinds.length])(rows, row, random)) continue;
    truth[row] = 1;
    planted++;
  }
  return { table: toTable(rows), truth };
}
