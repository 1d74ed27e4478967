import { readTable } from "../../mod.ts";
import { takeEncoded } from "../../src/encode/encoded.ts";
import { columnNames } from "../../src/io/names.ts";
import { cellTexts } from "../../src/io/rows.ts";
import { rowOf } from "../../src/stats/matrix.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { argmax, mean, range } from "../../src/stats/summary.ts";
import { classesOf } from "../../src/tabular/wood/classes.ts";
import { classify, wood } from "../../src/tabular/wood/wood.ts";
import { encodeSets, fitWith, Means } from "./support.ts";

const VARIANTS = {
  "β = 0": { beta: 0 },
  "β = 0.1": { beta: 0.1 },
  "β = 1": { beta: 1 },
  "β = 1, binary cost": { beta: 1, cost: "binary" },
};
/** The commonest classes take turns at being held out. */
const HELD_OUT_CLASSES = 5;

/** WOOD's check: how well a class that training never saw is found, and at what cost in accuracy. */
export async function heldOutClass(path: string, column: string): Promise<void> {
  const table = await readTable(path);
  const classOf = cellTexts(table, columnNames(table).indexOf(column));
  const rows = new Random(0).shuffle(range(table.numRows));
  const byClass = [...Map.groupBy(rows, classOf)].sort(([, a], [, b]) => b.length - a.length);
  const means = new Means();
  for (const [unknown] of byClass.slice(0, HELD_OUT_CLASSES)) {
    const learnt = rows.subarray(0, rows.length >> 1).filter((row) => classOf(row) !== unknown);
    const judged = rows.subarray(rows.length >> 1);
    const truth = judged.map((row) => Number(classOf(row) === unknown));
    const [training, test] = encodeSets(table, [learnt, judged], [column]);
    const names = classesOf(training).members.map(([first]) => classOf(learnt[first]));
    const known = range(judged.length).filter((at) => !truth[at]);
    for (const [name, given] of Object.entries(VARIANTS)) {
      const state = await fitWith(wood, training, given);
      const logits = await classify(state, takeEncoded(test, known));
      const right = known.map((at, i) =>
        +(names[argmax(rowOf(logits, i))] === classOf(judged[at]))
      );
      const { auroc } = rankingQuality((await wood.score(state, test)).scores, truth);
      means.add(name, { auroc, accuracy: mean(right) });
    }
  }
  means.print();
}
