import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { progressLines } from "../../src/cli/print/progress.ts";
import { splitNames } from "../../src/cli/flags/request.ts";
import { resultGrid } from "../../src/cli/print/results.ts";
import { widthOf } from "../../src/text/terminal.ts";

Deno.test("the table of results fits the terminal, keeps its reasons whole and its cells inert", async () => {
  const name = "地域\x1b[2J and a name that goes on and on";
  const rows = Array.from(
    { length: 60 },
    (_, i) => ({ key: `鍵-${i}`, [name]: i === 0 ? 1e6 : i % 7 }),
  );
  const ranking = await rank(rows, { method: "knn", id: "key" });
  const text = resultGrid([ranking.toTable([0, 1])], "key", 60);
  assert(text.split("\n").every((line) => widthOf(line) <= 60), text);
  assert(!text.includes("\x1b"));
  assert.match(text.replace(/\s+/g, " "), /is 1,000,000; most rows have 0 to 6/);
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
