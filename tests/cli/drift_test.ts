import assert from "node:assert/strict";
import { csvOf, gaussianRows } from "../support/tables.ts";
import { POSIX, shell } from "./shell.ts";

/** Too few rows for the flow, which these tests do not need. */
function withFiles(): ReturnType<typeof shell> {
  const sh = shell();
  const rows = (seed: number, lift: number, kind: string) =>
    csvOf(
      gaussianRows(36, 2, seed).map(({ x0, x1 }, i) => (
        { price: x0 + lift, weight: x1, kind: i % 4 ? kind : "box" }
      )),
    );
  sh.file("old.csv", rows(1, 0, "bag"));
  sh.file("same.csv", rows(2, 0, "bag"));
  sh.file("new.csv", rows(2, 3, "\x1b[31mtin"));
  return sh;
}

Deno.test(
  "drift prints a verdict, and each changed column with its histograms",
  POSIX,
  async () => {
    using sh = withFiles();
    const { code, out } = await sh.run("oddrow drift new.csv --reference old.csv");
    assert.equal(code, 0);
    for (
      const line of [
        /^Drift: new\.csv differs from old\.csv \(p /,
        /2 of 3 columns changed/,
        /^price +p .*\n +mean .* sd\).*\n +before .*[▁-█].*\n +after .*[▁-█]/m,
        /^ +bag +75% █+ +0%$/m,
        /^ +\\x1b\[31mtin +0% +75% █+$/m,
      ]
    ) assert.match(out, line);
    assert.ok(!out.includes("\x1b") && !out.includes("weight"));
  },
);

Deno.test("--fail-on-drift exits with 3 on drift alone, and the JSON says why", POSIX, async () => {
  using sh = withFiles();
  const flags = "--reference old.csv --fail-on-drift";
  const moved = await sh.run(`oddrow drift - ${flags} --exclude kind --format json < new.csv`);
  const { drifted, p, columns } = JSON.parse(moved.out);
  assert.deepEqual([moved.code, drifted, columns[0].p], [3, true, p]);
  assert.deepEqual(columns.map(({ name }: { name: string }) => name), ["price", "weight"]);

  const steady = await sh.run(`oddrow drift same.csv ${flags}`);
  assert.equal(steady.code, 0);
  assert.match(steady.out, /^No drift found/);
  assert.equal((await sh.run(`oddrow drift absent.csv ${flags}`)).code, 1);
  assert.equal((await sh.run(`oddrow drift new.csv ${flags} --columns prize`)).code, 2);
});
