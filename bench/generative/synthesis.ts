import { type Encoded, takeEncoded } from "../../src/encode/encoded.ts";
import { drawAnomalies, fitSynthesizer } from "../../src/generative/synthesis/synthesis.ts";
import { columnOf, type Matrix } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { range } from "../../src/stats/summary.ts";
import { extratrees } from "../../src/tabular/fewshot/extratrees.ts";
import { SETTINGS } from "../accuracy/settings.ts";
import { encodeSets, fitWith, labelledTables, Means } from "./support.ts";

const ROWS = 200;
const SAMPLERS = {
  "synthetic": { twoBranches: true, graded: true },
  "no anomaly-only branch": { twoBranches: false, graded: true },
  "no graded mask": { twoBranches: true, graded: false },
};

/** Rows whose cells each come from another row of `data`. */
function shuffledColumns(data: Encoded, random: Random): Matrix {
  const { inputs } = takeEncoded(data, range(ROWS).map(() => 0));
  for (let column = 0; column < inputs.columns; column++) {
    const values = columnOf(data.inputs, column);
    for (let row = 0; row < ROWS; row++) {
      inputs.values[row * inputs.columns + column] = random.pick(values);
    }
  }
  return inputs;
}

/** STAGE's check: how well a classifier that learns made-up anomalies finds real, held-out ones. */
export async function synthesis(folder: string, only?: string): Promise<void> {
  const means = new Means();
  for await (const { table, truth } of labelledTables(folder, only)) {
    const { learnt, judged, told } = SETTINGS.few(truth);
    const [training, test] = encodeSets(table, [learnt, judged]);
    const problem = { training, test, truth: judged.map((row) => truth[row]) };
    const others = learnt.filter((row) => !told.includes(row));
    const judge = async (name: string, anomalies: Matrix): Promise<void> => {
      const data = takeEncoded(training, [...new Uint32Array(anomalies.rows), ...others]);
      data.inputs.values.set(anomalies.values);
      const labels = { anomalies: [...range(anomalies.rows)], normals: [] };
      await means.judge(name, extratrees, await fitWith(extratrees, data, {}, { labels }), problem);
    };
    const run = { seed: 0 };
    const synthesizer = await fitSynthesizer(training, { anomalies: [...told], normals: [] }, run);
    for (const [name, parts] of Object.entries(SAMPLERS)) {
      await judge(name, (await drawAnomalies(synthesizer, training, ROWS, run, parts)).inputs);
    }
    await judge("shuffled columns", shuffledColumns(training, new Random(0)));
    await judge("the confirmed rows themselves", takeEncoded(training, told).inputs);
  }
  means.print();
}
