import assert from "node:assert/strict";
import { ORDERS, POSIX, shell } from "./shell.ts";

for (const out of ["out.csv", "out.parquet"]) {
  Deno.test(`Ctrl-C leaves the old ${out} and nothing else`, POSIX, async () => {
    using sh = shell();
    await sh.fit();
    sh.file(out, "old");
    // The input is more than a pipe holds and never ends, so the run is certain to be under way.
    const child = sh.start(`exec oddrow score - --model m --workers 0 --out ${out}`);
    const input = child.stdin.getWriter();
    await input.write(new TextEncoder().encode(`${ORDERS.join("\n")}\n`.repeat(20)));
    assert.match(sh.leftovers().join(), /^\.out.*tmp/);
    child.kill("SIGINT");
    const { code, stderr } = await child.output();
    await input.abort();
    assert.deepEqual([code, stderr.length, sh.read(out), sh.leftovers()], [130, 0, "old", []]);
  });

  Deno.test(`a disk without room leaves the old ${out} and nothing else`, POSIX, async () => {
    using sh = shell();
    await sh.fit();
    sh.file(out, "old");
    // A limit on the size of files fails a write half way, as a full disk does.
    const limit = "trap '' XFSZ; ulimit -f 8";
    const { code, err } = await sh.run(
      `${limit}; oddrow score orders.csv --model m --workers 0 --out ${out}`,
    );
    assert.match(err, /^error: Cannot write "out\.\w+": the file is larger than .*\n$/);
    assert.deepEqual([code, sh.read(out), sh.leftovers()], [1, "old", []]);
  });
}

Deno.test("a closed pipe ends the run quietly, even on an endless input", POSIX, async () => {
  using sh = shell();
  await sh.fit();
  const endless = `(head -1 orders.csv; yes '${ORDERS[1]}') 2> /dev/null`;
  const score = "oddrow score - --model m --workers 0 --ignore-problems all --out -";
  const { out, err } = await sh.run(`${endless} | (${score}; echo $? > status) | head -2`);
  assert.deepEqual([out.split("\n").length, err, sh.read("status")], [3, "", "0\n"]);
});

Deno.test("no output goes over an input, by any route", POSIX, async () => {
  using sh = shell();
  await sh.fit();
  const before = sh.read("orders.csv");
  await Deno.symlink("orders.csv", sh.at("link.csv"));
  for (
    const line of [
      "oddrow scan orders.csv --out link.csv",
      "oddrow fit - --out orders.csv < orders.csv",
      "oddrow score orders.csv --model m --out - >> orders.csv",
    ]
  ) {
    const { code, err } = await sh.run(line);
    assert.deepEqual([code, sh.read("orders.csv")], [2, before]);
    assert.match(err, /^error: .* input/);
  }
});

Deno.test("cells stay text in a spreadsheet and on a terminal", POSIX, async () => {
  using sh = shell();
  const rows = Array.from({ length: 60 }, (_, i) => `${-1 - i % 7},${"ab"[i % 2]}`);
  sh.file("t.csv", ["=n,\x1b[2Jkind", ...rows, "\x1b]0;title\x07,=1+1", "-3,\x9b31m"].join("\n"));
  const scan = "oddrow scan t.csv --method knn";
  const printed = await sh.run(`${scan} --out safe.csv; oddrow inspect t.csv`);
  assert.doesNotMatch(printed.out + printed.err, /[^\P{Cc}\n]/u);
  assert.ok(printed.out.includes("\\x1b]0;title\\x07"));
  assert.match(sh.read("safe.csv"), /,'=n,.*,'=1\+1\n.*,-7,a\n/s);
  assert.doesNotMatch(sh.read("safe.csv"), /(^|,)"?=/m);
  assert.match((await sh.run(`${scan} --keep-formulas --out -`)).out, /,=n,.*,=1\+1\n/s);
});
