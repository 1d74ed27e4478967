import assert from "node:assert/strict";
import { adapt, drift, fit, loadModel, rank, Reranker } from "../../mod.ts";
import { scratch } from "../io/support.ts";
import { reportOf } from "../report/support.ts";
import { tickets } from "../support/tables.ts";

const OPTIONS = { workers: 0, rules: ["length(ref) == 7"] };
const ROWS = tickets(200).with(9, { ...tickets(200)[9], ref: "lost" }).with(150, tickets(200)[3]);
const NOTES = [];
const RANKING = await rank(ROWS, { ...OPTIONS, onNote: (note) => NOTES.push(note) });

Deno.test("a table of IDs and text is ranked by its problems alone", async () => {
  assert.deepEqual([RANKING.model.members, RANKING.rule], [[], "with a problem"]);
  assert.match(NOTES.join(), /only IDs and text/);
  assert.deepEqual([...RANKING.order.subarray(0, 2)], [9, 150]);
  assert.deepEqual([RANKING.at(9).column, RANKING.at(150).reason], [
    "ref",
    "the row repeats row 4",
  ]);
  assert(RANKING.scores.every(Number.isFinite));
  const { rank: _, ...ordinary } = RANKING.at(0);
  assert.deepEqual(ordinary, {
    ...{ row: 0, score: 0, p: 1, flag: false },
    ...{ column: "", reason: "nothing stands out" },
  });
  assert.equal(RANKING.toTable([0]).get(0).anomaly_column, "");
  assert.deepEqual(await RANKING.explain(9), { cells: [], votes: [], neighbours: [] });
  assert.match(await reportOf(RANKING), /Rules alone/);
});

Deno.test("its model is saved, scores a row by itself, and refuses another table", async () => {
  using folder = scratch();
  for (const options of [{}, { clean: true, strict: true, alpha: 0.05 }]) {
    using fitted = await fit(tickets(600), { ...OPTIONS, ...options });
    await fitted.save(folder.at("m.oddrow"));
    using model = await loadModel(folder.at("m.oddrow"));
    const scored = await model.score(ROWS.slice(8, 11));
    assert.deepEqual([...scored.getChild("anomaly_flag")], [false, true, false]);
    assert.equal((await model.score([ROWS[9]])).get(0).anomaly_score, scored.get(1).anomaly_score);
    await assert.rejects(model.score([{ price: 3 }]), /lacks the columns/);
  }
});

Deno.test("what needs a scored column says so", async () => {
  using reranker = new Reranker(RANKING);
  for (
    const attempt of [
      () => reranker.scores({ anomalies: [9] }),
      () => adapt(RANKING.model, [ROWS]),
      () => drift(ROWS, RANKING.model),
      () => RANKING.breakdown(),
    ]
  ) await assert.rejects(attempt, /only IDs and text/);
});
