/** Synthetic tasks that pre-training never draws, by which its checkpoints are judged. */
import { ready } from "../../src/engine/device.ts";
import { tf } from "../../src/engine/tf.ts";
import { toMatrix, toParams, type Weights } from "../../src/engine/weights.ts";
import { rowOf } from "../../src/stats/matrix.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { mean } from "../../src/stats/summary.ts";
import { logUniform } from "../../src/icl/episode.ts";
import { CHILD_FORMS, type ChildForm } from "../../src/icl/network/hypernetwork.ts";
import { withResiduals } from "./prior/residuals.ts";
import { rareSupport } from "../../src/icl/supports.ts";
import { syntheticTable } from "./prior/table.ts";
import { logProbabilities, type TaskBatch, taskOf } from "../../src/icl/task_batch.ts";

/** Pre-training seeds its tables with hashes, never with this number itself. */
const SEED = 20_250_101;
const TASKS_A_BATCH = 8;
const SUPPORT_ROWS = 100;
/** The query rows of each class. */
const QUERY_ROWS = [180, 20];

/**
 * The same `count` batches every time: two classes, of which one is rare, and a few labels. Every
 * other batch has the columns of a fine-tuned input layer.
 */
export function heldOutBatches(count: number): TaskBatch[] {
  const random = new Random(SEED);
  return Array.from({ length: count }, (_, batch) => {
    const columns = Math.floor(logUniform(random, 2, 48));
    const tasks = Array.from({ length: TASKS_A_BATCH }, () => {
      const plain = syntheticTable(columns, 2, random);
      const table = batch % 2 === 0 ? plain : withResiduals(plain, random);
      const support = rareSupport(table, SUPPORT_ROWS, random);
      const rows = table.members.flatMap((own, label) => {
        const unseen = own.filter((row) => !support.rows.includes(row));
        return Array.from(
          { length: QUERY_ROWS[label] },
          () => random.pick(unseen.length > 0 ? unseen : own),
        );
      });
      const labels = new Uint8Array(rows.length).fill(1, QUERY_ROWS[0]);
      return taskOf(table, { support, query: { rows, labels } });
    });
    return { classes: 2, tasks };
  });
}

/** The mean average precision of each form of child on `batches`. */
export async function heldOutPrecision(
  weights: Weights,
  batches: readonly TaskBatch[],
): Promise<Record<ChildForm, number>> {
  await ready();
  const precisions: Record<ChildForm, number[]> = { both: [], generated: [], fixed: [] };
  for (const form of CHILD_FORMS) {
    for (const batch of batches) {
      const odds = tf.tidy(() => {
        const [normal, rare] = tf.unstack(logProbabilities(toParams(weights), batch, form), 2);
        return tf.sub(rare, normal);
      });
      const scores = await toMatrix(odds).finally(() => odds.dispose());
      batch.tasks.forEach(({ query }, task) =>
        precisions[form].push(rankingQuality(rowOf(scores, task), query.labels).ap)
      );
    }
  }
  const { both, generated, fixed } = precisions;
  return { both: mean(both), generated: mean(generated), fixed: mean(fixed) };
}
