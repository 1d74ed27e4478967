import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { progressLines } from "../../src/cli/print/progress.ts";
import { splitNames } from "../../src/cli/flags/request.ts";
import { resultGrid } from "../../src/cli/print/results.ts";
import { TopRows } from "../../src/cli/print/top_rows.ts";
import { widthOf } from "../../src/text/terminal.ts";

Deno.test("the table of results fits the terminal, keeps its reasons whole and its cells inert", async () => {
  const name = "地域\x1b[2J and a name that goes on and on";
  const rows = Array.from(
    { length: 60 },
    (_, i) => ({ key: `鍵-${i}`, [name]: i === 0 ? 1e6 : i % 7 }),
  );
  const ranking = await rank(rows, { method: "knn", id: "key", ignoreProblems: ["all"] });
  const text = resultGrid(
    new TopRows(2).add(ranking.results, ranking.problems).varied(),
    "key",
    60,
  );
  assert(text.split("\n").every((line) => widthOf(line) <= 60), text);
  assert(!text.includes("\x1b"));
  assert.match(text.replace(/\s+/g, " "), /is 1,000,000; most rows have 0 to 6/);
});

Deno.test("the printed rows show a cause a few times and count the rest, in a stream too", async () => {
  const rows = Array.from(
    { length: 300 },
    (_, i) => ({ a: i % 7, b: i % 11, c: i % 13 + i / 999 }),
  );
  const options = { method: "knn", workers: 0 };
  const rules = ["c < 12", "c > 0.001 or b > 0"];
  const { problems, results, model } = await rank(rows, { ...options, rules });
  const [common, rare] = problems.toSorted((a, b) => b.rows.length - a.rows.length);
  const whole = new TopRows(10).add(results, problems);
  const streamed = new TopRows(10);
  const onProblems = (found) => streamed.onProblems(found);
  const chunks = model.scoreStream([rows.slice(0, 140), rows.slice(140)], { onProblems });
  await Array.fromAsync(streamed.watch(chunks));
  for (const top of [whole, streamed]) {
    const shown = top.varied().rows.map(({ table }) => table.get(0).source_row - 1);
    const among = ({ rows }) => shown.filter((row) => rows.includes(row)).length;
    assert.deepEqual([among(common), among(rare), shown.length], [3, 1, 4]);
    assert.match(resultGrid(top.varied(), null, 80), /\nand 20 more rows: .*c < 12.*\n$/);
    assert.equal([...top.tables()].length, 10);
  }
});

Deno.test("a list of columns is split at commas, unless a name holds one", () => {
  assert.deepEqual(splitNames(["a,Price, net,b", "typo"], ["a", "b", "Price, net"]), [
    "a",
    "Price, net",
    "b",
    "typo",
  ]);
});

Deno.test("one bar stands for all the members that are learning", () => {
  const lineOf = progressLines();
  lineOf({ phase: "fit", method: "knn", step: 1, steps: 1 });
  assert.match(
    lineOf({ phase: "fit", method: "noise", step: 50, steps: 100 }),
    /█{18}░{6} {2}75% {2}noise$/,
  );
  assert.equal(lineOf({ phase: "score", step: 2000, steps: Infinity }), "Scoring  2,000 rows");
});
