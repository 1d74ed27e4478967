import { type Matrix, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { clamp, countBelow, quantile, sorted, sum } from "../../stats/summary.ts";
import { type LabelledRows, logUniform, rowsByClass, withQuery } from "../episode.ts";
import type { Task, TaskBatch } from "../task_batch.ts";
import { FEATURES } from "../network/features.ts";
import { MAX_CLASSES, type Support } from "../network/support.ts";
import { rareSupport } from "../supports.ts";
import { twoViews } from "./mrmr.ts";
import type { ProxySource, ProxyTarget } from "./source.ts";

/** The kinds of proxy task: shaped like the task that they prepare for, or as in the paper. */
export const TASK_KINDS = ["rare", "bins"] as const;

/** One of {@link TASK_KINDS}. */
export type TaskKind = (typeof TASK_KINDS)[number];

/** The most columns in a view. */
const MAX_VIEW = 24;
/** The paper's most rows of a task, and the share of them that form its support set. */
export const TASK_SIZE = { taskRows: 200, supportShare: 0.7 };
/** The least and the greatest share of rows in a rare class. */
const TAIL_SHARES = [0.03, 0.3] as const;

interface BatchShape extends Partial<typeof TASK_SIZE> {
  readonly batch: number;
  readonly tasks: TaskKind;
}

/**
 * One step of ProFiT's Algorithm 1: a few fields, each to be predicted for the same rows from two
 * views of the other columns. The first views make the first half of the tasks.
 */
export function proxyBatch(
  { cells, correlation, targets }: ProxySource,
  shape: BatchShape,
  random: Random,
): TaskBatch {
  const { batch, tasks, taskRows, supportShare } = { ...TASK_SIZE, ...shape };
  const chosen = Array.from({ length: batch }, () => random.pick(targets));
  const widest = Math.min(MAX_VIEW, ...chosen.map(({ candidates }) => candidates.length));
  const width = Math.ceil(widest * random.uniform(0.5, 1));
  const size = Math.round(
    random.uniform(Math.min(taskRows, cells.rows) / 2, Math.min(taskRows, cells.rows)),
  );
  const shown = clamp(Math.round(supportShare * size), 2, cells.rows - 1);
  const classes = tasks === "rare" ? 2 : 2 + random.integer(MAX_CLASSES - 1);

  const pairs = chosen.map((target) => {
    const labels = tasks === "rare" ? rareClassOf(target, random) : binsOf(target, classes, random);
    const table = { cells, members: rowsByClass(labels, classes) };
    const support = tasks === "rare"
      ? rareSupport(table, shown, random)
      : labelled(labels, shown, random);
    const { query } = withQuery(support, table.members, Math.max(1, size - shown), random);
    const { candidates, relevance } = target;
    return twoViews({ correlation, relevance }, candidates, width, random).map((view): Task => {
      return {
        support: gather(cells, support, view),
        query: gather(cells, query, view),
      };
    });
  });
  return { classes, tasks: [0, 1].flatMap((view) => pairs.map((pair) => pair[view])) };
}

function labelled(labels: Uint8Array, count: number, random: Random): LabelledRows {
  const rows = [...random.sample(labels.length, count)];
  return { rows, labels: Uint8Array.from(rows, (row) => labels[row]) };
}

/** Each row's class. A category keeps its levels, the rarest merged; a number is cut at quantiles. */
export function binsOf(
  { categorical, values, ascending }: ProxyTarget,
  classes: number,
  random: Random,
): Uint8Array {
  if (categorical) return new Uint8Array(values.map((code) => Math.min(code, classes - 1)));
  const shares = Array.from({ length: classes - 1 }, () => random.uniform());
  const cuts = sorted(shares.map((share) => quantile(ascending, share)));
  // A cut at the largest value would leave nothing above it, so that value counts as above.
  const top = ascending[ascending.length - 1];
  return new Uint8Array(
    values.map((value) => value === top ? classes - 1 : countBelow(cuts, value)),
  );
}

/** 1 for the rows in one tail of a number, or in one level of a category. Both classes have rows. */
export function rareClassOf(
  { categorical, values, ascending }: ProxyTarget,
  random: Random,
): Uint8Array {
  const count = Math.ceil(logUniform(random, ...TAIL_SHARES) * values.length);
  const [low, high] = categorical
    ? Array<number>(2).fill(random.pick(values))
    : random.pick([[-Infinity, ascending[count - 1]], [
      ascending[values.length - count],
      Infinity,
    ]]);
  let labels = Uint8Array.from(values, (value) => Number(value >= low && value <= high));
  // Ties can stretch a tail over every row. Then the rows that do not tie are the rare ones.
  if (sum(labels) === labels.length) {
    labels = Uint8Array.from(values, (value) => Number(value !== (low === -Infinity ? high : low)));
  }
  if (sum(labels) === 0) labels[0] = 1;
  return sum(labels) > labels.length / 2 ? labels.map((label) => 1 - label) : labels;
}

/** Some rows of expanded `cells`, with the features of the columns in `view` only. */
function gather(cells: Matrix, { rows, labels }: LabelledRows, view: readonly number[]): Support {
  const taken = zeros(rows.length, view.length * FEATURES);
  let to = 0;
  for (const row of rows) {
    for (const column of view) {
      const from = row * cells.columns + column * FEATURES;
      for (let i = 0; i < FEATURES; i++) taken.values[to++] = cells.values[from + i];
    }
  }
  return { cells: taken, labels };
}
