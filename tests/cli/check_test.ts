import assert from "node:assert/strict";
import { DOMParser } from "linkedom";
import { POSIX, shell } from "./shell.ts";

Deno.test(
  "check gives its verdict as a status, a table, JSON, JUnit XML and a page",
  POSIX,
  async () => {
    using sh = shell();
    sh.file("a.csv", 'id,"<b>&\x1b[2J"\n1,2\n2,3\n');
    sh.file("b.csv", "id,extra\n3,4\n4,5\n");
    const check = (file: string, flags = "") => sh.run(`oddrow check ${file} --history h ${flags}`);
    const first = await check("a.csv", "--as-of 2025-03-03");
    assert.equal(first.code, 0, first.err);
    assert.match(
      first.out,
      /^PASS: a.csv passes.\nChecked 2 rows of 2025-03-03 against 0 .*Not judged:/s,
    );

    const junit = await check("b.csv", "--format junit --report r.html");
    assert.equal(junit.code, 3);
    const suite = new DOMParser().parseFromString(junit.out, "text/xml").querySelector("testsuite");
    assert.equal(suite.getAttribute("failures"), "1");
    assert.equal(suite.querySelector("failure").textContent, "the column <b>&\\x1b[2J is gone");
    assert.match(
      suite.querySelector("system-out").textContent,
      /^warning: the column extra is new/,
    );
    assert.match(sh.read("r.html"), /b.csv fails.*the column &lt;b&gt;/s);

    const accepted = await check("b.csv", "--accept --format json");
    const { status, findings } = JSON.parse(accepted.out);
    assert.deepEqual([accepted.code, status, Object.keys(findings[0])], [0, "pass", [
      "kind",
      "severity",
      "column",
      "message",
    ]]);
    assert.deepEqual(sh.leftovers(), []);
  },
);

Deno.test(
  "a file with no rows fails, and a mistake in the command is no verdict",
  POSIX,
  async () => {
    using sh = shell();
    for (const content of ["", "a,b\n"]) {
      const { code, out } = await sh.run(`oddrow check ${sh.file("none.csv", content)}`);
      assert.deepEqual([code, /the batch has no rows/.test(out)], [3, true]);
    }
    for (
      const [flags, status, message] of [
        ["--history h --as-of 03/04/25", 2, /Write it as 2025-03-04/],
        ["--history h --id nope", 2, /no column "nope"/],
        ["--accept", 2, /give a history/],
        ["--history orders.csv", 1, /it is a file/],
      ]
    ) {
      const { code, err } = await sh.run(`oddrow check orders.csv ${flags}`);
      assert.equal(code, status);
      assert.match(err, message);
    }
  },
);
