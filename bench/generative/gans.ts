import { fit, readTable } from "../../mod.ts";
import { invgan } from "../../src/generative/gan/invgan/invgan.ts";
import { roundtrip } from "../../src/generative/gan/roundtrip/roundtrip.ts";
import { takeTableRows } from "../../src/io/rows.ts";
import { Random } from "../../src/stats/random.ts";
import { descendingOrder, range, sum } from "../../src/stats/summary.ts";
import { iforest } from "../../src/tabular/iforest.ts";
import { labelled } from "../accuracy/settings.ts";
import { cleanProblem, encodeSets, fitWith, labelledTables, Means } from "./support.ts";

/** The share of anomalies among the top k rows, where k is their number. It equals F1 at k. */
function precisionAtK(scores: ArrayLike<number>, truth: Uint32Array): number {
  const k = sum(truth);
  return sum(descendingOrder(scores).subarray(0, k).map((row) => truth[row])) / k;
}

/** `roundtrip` and `invgan` with each of their parts switched off. */
export async function ganParts(folder: string, only?: string): Promise<void> {
  const means = new Means();
  for await (const table of labelledTables(folder, only)) {
    const problem = cleanProblem(table);
    const pair = await fitWith(roundtrip, problem.training);
    await means.judge("roundtrip", roundtrip, pair, problem);
    await means.judge("Laplace, same σ", roundtrip, { ...pair, proposals: null }, problem);
    for (const loss of ["cycle", "adversarial"]) {
      const state = await fitWith(roundtrip, problem.training, { [loss]: 0 });
      await means.judge(`no ${loss} loss`, roundtrip, state, problem);
    }
    const state = await fitWith(invgan, problem.training);
    for (const residual of [true, false]) {
      for (const jacobian of [true, false]) {
        const name = `invgan, residual ${residual}, Jacobian ${jacobian}`;
        await means.judge(name, invgan, { ...state, residual, jacobian }, problem);
      }
    }
  }
  means.print();
}

/** Roundtrip's protocol: learn from 90% of the rows, anomalies included, and rank the rest. */
export async function precision(path: string): Promise<void> {
  const { table, truth } = labelled(await readTable(path));
  const means = new Means();
  for (const seed of range(3)) {
    const rows = new Random(seed).shuffle(range(table.numRows));
    const cut = Math.round(rows.length * 0.9);
    const sets = [rows.subarray(0, cut), rows.subarray(cut)];
    const [learnt, judged] = sets.map((set) => takeTableRows(table, set));
    const add = (name: string, scores: ArrayLike<number>): void =>
      means.add(name, { "precision at k": precisionAtK(scores, sets[1].map((row) => truth[row])) });
    for (const method of ["roundtrip", "iforest"]) {
      using model = await fit(learnt, { method, seed, workers: 0 });
      add(method, (await model.rank(judged, { workers: 0 })).scores);
    }
    const [training, test] = encodeSets(table, sets);
    const untrimmed = await fitWith(roundtrip, training, {}, { seed });
    add("roundtrip, untrimmed", (await roundtrip.score(untrimmed, test)).scores);
  }
  means.print();
}

/** InvGAN's measure: F1 over 10 splits, each of which learns from a random half of the normal rows. */
export async function f1(path: string): Promise<void> {
  const { table, truth } = labelled(await readTable(path));
  const means = new Means();
  for (const seed of range(10)) {
    const rows = new Random(seed).shuffle(range(table.numRows));
    const learnt = rows.subarray(0, rows.length >> 1).filter((row) => !truth[row]);
    const judged = rows.subarray(rows.length >> 1);
    const [training, test] = encodeSets(table, [learnt, judged]);
    const add = (name: string, { scores }: { scores: Float32Array }): void =>
      means.add(name, { F1: precisionAtK(scores, judged.map((row) => truth[row])) });
    const state = await fitWith(invgan, training, {}, { seed });
    add("invgan", await invgan.score(state, test));
    add("invgan, no residual", await invgan.score({ ...state, residual: false }, test));
    add("iforest", await iforest.score(await fitWith(iforest, training, {}, { seed }), test));
  }
  means.print();
}
