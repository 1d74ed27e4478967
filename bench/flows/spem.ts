import { readTable } from "../../mod.ts";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import { resolveOptions } from "../../src/detector/options.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { flow } from "../../src/flows/detector.ts";
import { logDensities } from "../../src/flows/flow.ts";
import { similarities } from "../../src/flows/spem.ts";
import { readingFrame } from "../../src/schema/read_frame.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { mean } from "../../src/stats/summary.ts";
import { finish } from "../../src/work.ts";
import { labelled, SETTINGS } from "../accuracy/settings.ts";
import { tablesIn } from "../accuracy/tables.ts";
import type { Check } from "./check.ts";

/** With a clean reference, the AUROC of SPEM and of each of its two parts, from one fitted flow. */
export async function* spemCheck(folder: string): Check {
  const values = resolveOptions("flow", flow.options, { score: "spem" });
  const figures: number[][] = [];
  yield ["table", "spem", "likelihood", "1 − λ"];
  for (const { name, path } of tablesIn(folder)) {
    const { table, truth } = labelled(await readTable(path));
    const { learnt, judged } = SETTINGS.clean(truth);
    const { specs } = finish(chooseColumns(table, {}));
    const [reference, tested] = [learnt, judged].map((rows) =>
      finish(readingFrame(table, specs, rows))
    );
    const encoder = fitEncoder(reference, { clean: true });
    const state = await flow.fit(encode(encoder, reference), values, { seed: 0, clean: true });
    const data = encode(encoder, tested);
    const scores = [
      (await flow.score(state, data)).scores,
      (await logDensities(state.flow, [data.inputs])).map((log) => -log),
      (await similarities(state.spem!, state.flow, data.inputs)).map((lambda) => 1 - lambda),
    ];
    const labels = judged.map((row) => truth[row]);
    figures.push(scores.map((own) => rankingQuality(own, labels).auroc));
    yield [name, ...figures[figures.length - 1]];
  }
  yield ["mean", ...figures[0].map((_, i) => mean(figures.map((row) => row[i])))];
}
