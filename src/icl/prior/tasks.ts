import { type Matrix, rowOf } from "../../stats/matrix.ts";
import { mixHash, Random } from "../../stats/random.ts";
import { sum } from "../../stats/summary.ts";
import { expand, fitBasis } from "../network/basis.ts";
import { type LabelledRows, logUniform, pickWeighted, rowsByClass, withQuery } from "../episode.ts";
import { type Lesson, taskOf } from "../lesson.ts";
import { MAX_CLASSES } from "../network/support.ts";
import { causalSample } from "./causal.ts";
import { disguise } from "./disguise.ts";
import { lineageSample } from "./lineage.ts";
import { mixtureSample } from "./mixture.ts";

/** A synthetic table, expanded, with the true class of every row. */
export interface SyntheticTable {
  readonly cells: Matrix;
  readonly members: readonly (readonly number[])[];
}

const SOURCES = [lineageSample, mixtureSample, causalSample];
const SOURCE_ODDS = [0.25, 0.4, 0.35];

const ROWS = 640;
const QUERY_ROWS = 48;
/** Making a table costs more than learning from it, so this many batches of tables take turns... */
const BATCHES_IN_TURN = 16;
/** ...and each gives this many lessons, with other rows in the support, before it is replaced. */
const LESSONS_A_BATCH = 12;

/** The lessons of pre-training. Each depends on the seed and its step alone, so a run can resume. */
export function priorLessons(seed: number): (step: number) => Lesson {
  const batches: { id: number; tables: SyntheticTable[] }[] = [];
  return (step) => {
    const turn = step % BATCHES_IN_TURN;
    const id = Math.floor(step / BATCHES_IN_TURN / LESSONS_A_BATCH) * BATCHES_IN_TURN + turn;
    if (batches[turn]?.id !== id) {
      batches[turn] = { id, tables: drawBatch(new Random(mixHash(seed, 2 * id))) };
    }
    return drawLesson(batches[turn].tables, new Random(mixHash(seed, 2 * step + 1)));
  };
}

/** One table from the prior. With two classes, the second is rare. */
export function syntheticTable(columns: number, classes: number, random: Random): SyntheticTable {
  const others = Array.from(
    { length: classes - 1 },
    () =>
      Math.ceil(
        ROWS * (classes === 2 ? logUniform(random, 0.03, 0.4) : random.uniform(0.3, 1) / classes),
      ),
  );
  const shape = { columns, counts: [ROWS - sum(others), ...others] };
  const sample = SOURCES[pickWeighted(SOURCE_ODDS, random)](shape, random);
  const inputs = disguise(sample, random);
  return { cells: expand(fitBasis(inputs), inputs), members: rowsByClass(sample.labels, classes) };
}

/** Tables of one shape, fewer when they are large, so that every step costs about the same. */
function drawBatch(random: Random): SyntheticTable[] {
  const columns = Math.floor(
    random.uniform() < 0.08 ? logUniform(random, 48, 256) : logUniform(random, 2, 48),
  );
  const classes = random.uniform() < 0.85 ? 2 : 3 + random.integer(MAX_CLASSES - 2);
  const count = Math.max(2, Math.min(16, Math.round(640 / (columns * classes))));
  return Array.from({ length: count }, () => syntheticTable(columns, classes, random));
}

function drawLesson(tables: readonly SyntheticTable[], random: Random): Lesson {
  const classes = tables[0].members.length;
  const size = Math.round(
    random.uniform() < 0.1 ? logUniform(random, 12, 300) : logUniform(random, 40, 110),
  );
  const tasks = tables.map((table) => {
    const support = (classes === 2 ? rareSupport : plainSupport)(table, size, random);
    return taskOf(table.cells, withQuery(support, table.members, QUERY_ROWS, random));
  });
  return { classes, tasks };
}

/** Rows with their true classes, at least one of each. */
function plainSupport(
  { cells, members }: SyntheticTable,
  size: number,
  random: Random,
): LabelledRows {
  const truth = new Uint8Array(cells.rows);
  members.forEach((rows, label) => rows.forEach((row) => truth[row] = label));
  const first = members.map((rows) => random.pick(rows));
  const rows = [...new Set([...first, ...random.sample(cells.rows, size)])].slice(0, size);
  return { rows, labels: Uint8Array.from(rows, (row) => truth[row]) };
}

/**
 * What an analyst has: a few rows of the rare class, against rows that are merely presumed normal.
 * Sometimes the verdicts come from the top of a ranking, and so favour odd rows of both classes.
 */
function rareSupport(
  { cells, members }: SyntheticTable,
  size: number,
  random: Random,
): LabelledRows {
  const [normal, rare] = members;
  const known = Math.floor(logUniform(random, 1, Math.min(size, rare.length) / 2 + 1));
  const reviewed = random.uniform() < 0.2;
  const oddness = (row: number): number => rowOf(cells, row).reduce((total, x) => total + x * x, 0);
  const judge = (rows: readonly number[], count: number): number[] => {
    const seen = Array.from(
      random.sample(rows.length, reviewed ? 4 * count : count),
      (i) => rows[i],
    );
    if (!reviewed) return seen;
    const oddest = seen.map((row) => ({ row, oddness: oddness(row) })).sort((a, b) =>
      b.oddness - a.oddness
    );
    return oddest.slice(0, count).map(({ row }) => row);
  };
  const judged = [...judge(rare, known), ...judge(normal, reviewed ? random.integer(size / 4) : 0)];
  const pool = random.uniform() < 0.8 ? [...normal, ...rare] : normal;
  const presumed = Array.from(random.sample(pool.length, size), (i) => pool[i]);
  const rows = [...new Set([...judged, ...presumed])].slice(0, size);
  return { rows, labels: new Uint8Array(size).fill(1, 0, known) };
}
