import assert from "node:assert/strict";
import { checkColumns, expandWildcards } from "../../src/cli/flags/score_inputs.ts";
import { scratch } from "../io/support.ts";

Deno.test("the columns of every file are checked before any is scored", async () => {
  using folder = scratch();
  const [a, b, c] = ["x,y", "y,x,z", "y,z"].map((names, i) => folder.file(`${i}.csv`, names));
  const columns = [{ name: "x", used: true }, { name: "w", used: false }];
  await checkColumns([a, "-", b], columns, { alike: false });
  await assert.rejects(checkColumns([a, b], columns, { alike: true }), /1\.csv" has "z"/);
  await assert.rejects(checkColumns([a, c], columns, { alike: false }), /2\.csv: .* lacks .*"x"/);
});

Deno.test("wildcards are expanded on Windows alone", () => {
  using folder = scratch();
  const parts = ["p[1]_1.csv", "p[1]_2.csv"].map((name) => folder.file(name, ""));
  const names = [folder.at("p[1]_*.csv"), folder.at("none?")];
  assert.deepEqual(expandWildcards(names, "windows"), [...parts, names[1]]);
  assert.deepEqual(expandWildcards(names, "linux"), names);
});
