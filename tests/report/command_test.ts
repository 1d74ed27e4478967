import assert from "node:assert/strict";
import { readTable } from "../../mod.ts";
import { ORDERS, POSIX, shell } from "../cli/shell.ts";

const QUICK = "--method iforest --workers 0";

Deno.test(
  "scan, fix and score lead from a file to a cleaned copy, a workbook and reports",
  POSIX,
  async () => {
    using sh = shell();
    const lines = ORDERS.with(1, ORDERS[1].replace(",23.45,", ",77.00,"));
    sh.file("orders.csv", `${lines.join("\r\n")}\r\n`);
    await sh.fit();
    const { code, err } = await sh.run(
      `oddrow scan "$PWD/orders.csv" ${QUICK} --out ranked.xlsx --report scan.html &&
     cat orders.csv | oddrow fix - --apply ranked.xlsx --out - --log log.csv > cleaned.csv &&
     oddrow score cleaned.csv cleaned.csv --model m --out scored.xlsx --report score.html`,
    );
    assert.equal(code, 0, err);
    assert.deepEqual(sh.read("cleaned.csv").split("\r\n").slice(0, 9), ORDERS.slice(0, 9));
    assert.match(sh.read("log.csv"), /^1,corrected,total,77.00,23.45,/m);
    assert(sh.read("scan.html").includes("77.00") && !sh.read("scan.html").includes(sh.path));
    assert.match(sh.read("score.html"), /cleaned.csv and 1 more file.*<dd>400</s);
    assert.equal((await readTable(sh.at("scored.xlsx"), { sheet: "Rows" })).numRows, 400);
    assert.deepEqual(sh.leftovers(), []);
  },
);

Deno.test("what cannot be written is refused before the work starts", POSIX, async () => {
  using sh = shell();
  await sh.fit();
  // The model would refuse this table's columns, so the message shows that nothing was scored.
  sh.file("long.csv", `n\n${"1\n".repeat(2 ** 20)}`);
  for (
    const [line, status, message] of [
      ["oddrow score long.csv --model m --out long.xlsx", 1, /A sheet holds 1,048,575 rows/],
      ["oddrow drift orders.csv --reference orders.csv --report r.pdf", 2, /End its name in .html/],
      ["oddrow fix orders.csv --out cleaned.csv", 2, /Say what to fix/],
    ]
  ) {
    const { code, err } = await sh.run(line);
    assert.equal(code, status, err);
    assert.match(err, message);
  }
});
