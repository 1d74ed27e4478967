import assert from "node:assert/strict";
import { VERSION } from "../../src/version.ts";
import { oddrow, ROOT, run } from "../support/command.ts";
import { csvOf, sales } from "../support/tables.ts";
import { scratch } from "../io/support.ts";

const RESULTS = "anomaly_score,anomaly_p,anomaly_flag,anomaly_column,anomaly_reason";
const rows = sales(300).map((row, i) => i === 41 ? { ...row, total: 90_000 } : row);
const OWN = Object.keys(rows[0]).join(",");

function workplace() {
  const folder = scratch();
  folder.file("sales.csv", csvOf(rows));
  return {
    ...folder,
    oddrow: (line: string, input?: string) => oddrow(line.split(" "), { cwd: folder.path, input }),
  };
}

Deno.test("scan prints the top rows, writes them all, and keeps its summary off standard output", async () => {
  using place = workplace();
  const { code, stdout, stderr } = await place.oddrow("scan sales.csv --top 3 --out ranked.csv");
  assert.equal(code, 0, stderr);
  const lines = stdout.trimEnd().split("\n");
  assert.equal(lines.length, 4);
  assert.match(
    lines[1],
    /^ +1 +42 +S-1-1041 +[\d.]+ +! +total +total is 90,000; most rows with /,
  );
  assert.match(stderr, /Read 300 rows and 8 columns.*Left out: ref .* of 300 rows stands? out/s);
  const written = Deno.readTextFileSync(place.at("ranked.csv")).trimEnd().split("\n");
  assert.deepEqual([written[0], written.length], [
    `source_row,anomaly_rank,${RESULTS},${OWN}`,
    301,
  ]);
});

Deno.test("scan reads standard input and prints one JSON array", async () => {
  using place = workplace();
  const { stdout, stderr } = await place.oddrow(
    "scan - --method knn --format json --top 2 --quiet",
    csvOf(rows),
  );
  const [first, ...rest] = JSON.parse(stdout);
  assert.deepEqual([first.source_row, first.anomaly_flag, first.total, rest.length, stderr], [
    42,
    true,
    90_000,
    1,
    "",
  ]);
});

Deno.test("a fitted model is described by inspect, and scores several files as one table", async () => {
  using place = workplace();
  place.file("clean.csv", csvOf(sales(500, 2)));
  assert.equal((await place.oddrow("fit clean.csv --clean --method cells --out m.oddrow")).code, 0);
  const described = JSON.parse((await place.oddrow("inspect m.oddrow --format json")).stdout);
  assert.deepEqual([described.rows, described.clean, described.members[0].method], [
    500,
    true,
    "cells",
  ]);

  const { stdout } = await place.oddrow(
    "score clean.csv sales.csv --model m.oddrow --out all.csv --format json --top 1",
  );
  assert.equal(JSON.parse(stdout)[0].source_row, 542);
  const [header, ...written] = Deno.readTextFileSync(place.at("all.csv")).trimEnd().split("\n");
  assert.equal(header, `source_row,${RESULTS},${OWN}`);
  assert.deepEqual(
    written.map((line) => parseInt(line)),
    Array.from({ length: 800 }, (_, i) => i + 1),
  );
});

Deno.test("eval reports each method", async () => {
  using place = workplace();
  place.file("known.csv", csvOf(rows.map((row, i) => ({ ...row, bad: +(i === 41) }))));
  const { stdout } = await place.oddrow(
    "eval known.csv --truth bad --method cells,knn --format json",
  );
  assert.deepEqual(JSON.parse(stdout).map(({ method, auroc }) => [method, auroc]), [["cells", 1], [
    "knn",
    1,
  ]]);
});

const FAILURES = [
  ["scan absent.csv", 1, /"absent.csv": there is no such file/],
  ["scan sales.csv --exclude totl", 2, /Did you mean "total"/],
  ["scan sales.csv --out sales.csv", 2, /it is an input/],
  ["scan sales.csv --top many", 2, /whole number/],
  ["score sales.csv --model sales.csv", 1, /not a model file/],
  ["score sales.csv --model -", 2, /comes from a file/],
  ["fit sales.csv --out ranked.csv", 2, /a model, not a table/],
  ["eval sales.csv --truth paid --positive Yes", 1, /never holds "Yes". Did you mean "yes"/],
  ["scna sales.csv", 2, /Did you mean scan/],
];

for (const [line, status, message] of FAILURES) {
  Deno.test(`oddrow ${line} exits with ${status} and a line or two`, async () => {
    using place = workplace();
    const { code, stdout, stderr } = await place.oddrow(line);
    assert.deepEqual([code, stdout], [status, ""]);
    assert.match(stderr, message);
    assert(stderr.trimEnd().split("\n").length <= 2, stderr);
  });
}

Deno.test("--version gives the package's version, and a command's help lists the methods", async () => {
  assert.equal(JSON.parse(Deno.readTextFileSync(`${ROOT}deno.json`)).version, VERSION);
  assert.equal((await oddrow(["--version"])).stdout, `${VERSION}\n`);
  assert.match(
    (await oddrow(["scan", "--help"])).stdout,
    /--reference.*Methods:.*iforest.*Examples:/s,
  );
});

Deno.test(
  "bash completes commands, flags and methods",
  { ignore: Deno.build.os === "windows" },
  async () => {
    const { stdout: script } = await oddrow(["completions", "bash"]);
    const tries = ["sc", "scan a.csv --ref", "fit a.csv --method i"].map((line) =>
      `COMP_WORDS=(oddrow ${line}); COMP_CWORD=${
        line.split(" ").length
      }; _oddrow; echo "\${COMPREPLY[*]}"`
    );
    const { stdout } = await run("bash", [], { input: [script, ...tries].join("\n") });
    assert.equal(stdout, "scan score\n--reference\niforest invgan\n");
  },
);
