import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { continues, loadEarlier, loadSaved } from "../../src/tui/resume/saved_review.ts";
import { scratch } from "../io/support.ts";

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

Deno.test("a saved review of version 1 opens, by its table or by its verdict file", async () => {
  for (const name of ["v1.csv", "v1.verdicts.csv"]) {
    const { choices, view } = await loadEarlier(fixture(name), undefined, ["amount", "city"]);
    assert.deepEqual([choices.rules, view.threshold, view.order], [["amount > 0"], 4.5, [1, 0, 2]]);
  }
  await assert.rejects(loadEarlier(fixture("v1.csv"), undefined, ["city"]), /reads "amount"/);
  await assert.rejects(loadEarlier(fixture("v0.csv"), undefined, []), /no saved review/);
});

Deno.test("a saved review goes on unless the flags ask for something else", async () => {
  const saved = await loadSaved(fixture("v1.verdicts.csv"));
  const same = [{}, { method: ["knn"], workers: 1 }, { exclude: ["note"] }];
  const other = [{ method: ["cells"] }, { seed: 1 }, { model: "m.oddrow" }];
  assert(same.every((choices) => continues(saved, choices)));
  assert(!other.some((choices) => continues(saved, choices)));
});

Deno.test("a saved review that is damaged counts as none", async () => {
  using folder = scratch();
  for (const text of ["", "null", '{"version":1', '{"version":1,"view":{}}']) {
    folder.file(".t.review.json", text);
    assert.equal(await loadSaved(folder.at("t.verdicts.csv")), undefined);
  }
});
