import { mixHash, Random } from "../../../src/stats/random.ts";
import { clamp } from "../../../src/stats/summary.ts";
import { logUniform, withQuery } from "../../../src/icl/episode.ts";
import { type TaskBatch, taskOf } from "../../../src/icl/task_batch.ts";
import { MAX_RESIDUALS } from "../../../src/icl/network/input_layer.ts";
import { MAX_CLASSES } from "../../../src/icl/network/support.ts";
import { withResiduals } from "./residuals.ts";
import { plainSupport, rareSupport } from "../../../src/icl/supports.ts";
import { type SyntheticTable, syntheticTable } from "./table.ts";

const QUERY_ROWS = 96;
const TOKENS_A_STEP = 600;
const MAX_TABLES = 24;
/** The share of two-class tables that have the columns of a fine-tuned input layer. */
const TUNED_SHARE = 0.6;
/** Making a table costs more than learning from it, so this many groups of tables take turns... */
const GROUPS_IN_TURN = 16;
/** ...and each serves this many steps, with other rows in the support, before it is replaced. */
const STEPS_A_GROUP = 8;

/** The task batches of pre-training. Each depends on the seed and its step alone, so a run can resume. */
export function priorBatches(seed: number): (step: number) => TaskBatch {
  const groups: { id: number; tables: SyntheticTable[] }[] = [];
  return (step) => {
    const turn = step % GROUPS_IN_TURN;
    const id = Math.floor(step / GROUPS_IN_TURN / STEPS_A_GROUP) * GROUPS_IN_TURN + turn;
    if (groups[turn]?.id !== id) {
      groups[turn] = { id, tables: drawTables(new Random(mixHash(seed, 2 * id))) };
    }
    return drawBatch(groups[turn].tables, new Random(mixHash(seed, 2 * step + 1)));
  };
}

/** Tables of one shape, fewer when they are large, so that every step costs about the same. */
function drawTables(random: Random): SyntheticTable[] {
  const columns = Math.floor(
    random.uniform() < 0.06 ? logUniform(random, 48, 256) : logUniform(random, 2, 48),
  );
  const classes = random.uniform() < 0.95 ? 2 : 3 + random.integer(MAX_CLASSES - 2);
  const tuned = classes === 2 && random.uniform() < TUNED_SHARE;
  const tokens = classes * (columns + (tuned ? Math.min(columns, MAX_RESIDUALS) + 1 : 0));
  return Array.from({ length: clamp(Math.round(TOKENS_A_STEP / tokens), 1, MAX_TABLES) }, () => {
    const table = syntheticTable(columns, classes, random);
    return tuned ? withResiduals(table, random) : table;
  });
}

function drawBatch(tables: readonly SyntheticTable[], random: Random): TaskBatch {
  const classes = tables[0].members.length;
  const size = Math.round(
    random.uniform() < 0.1 ? logUniform(random, 12, 300) : logUniform(random, 60, 160),
  );
  const tasks = tables.map((table) => {
    const support = (classes === 2 ? rareSupport : plainSupport)(table, size, random);
    return taskOf(table, withQuery(support, table.members, QUERY_ROWS, random));
  });
  return { classes, tasks };
}
