import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { readTable, scan, writeTable } from "../../mod.ts";
import { grid } from "../io/support.ts";
import { ORDERS, POSIX, shell } from "./shell.ts";

const column = async (path: string, name: string) => [...(await readTable(path)).getChild(name)!];

/** The orders as a German spreadsheet would export them. */
function messyCopy([names, ...rows]: (string | null)[][]) {
  const respell = (cell: string | null) =>
    (cell ?? "n/a")
      .replace(/^\d+\.\d\d$/, (amount) => `${Number(amount).toLocaleString("de")} €`)
      .replace(/^(\d{4})-(\d\d)-(\d\d)/, "$3.$2.$1")
      .replace(/^true$/, "WAHR").replace(/^false$/, "FALSCH");
  const lines = [names, ...rows.map((cells) => cells.map(respell))]
    .map((cells) => cells.map((cell) => ` "${cell}" ;`).join(""));
  return gzipSync(Buffer.from(`\ufeffAufträge\r\n\r\n${lines.join("\r\n")}\r\n;;\r\n`, "utf16le"));
}

Deno.test("a messy copy on standard input gets the scores of the clean one", POSIX, async () => {
  using sh = shell();
  const clean = await readTable(sh.at("orders.csv"));
  sh.file("messy", messyCopy(grid(clean)));
  // The judge reads numbers as they are written, so only the detectors' scores are the same.
  const { code, out, err } = await sh.run(
    "oddrow scan - --method knn --ignore-problems all --format json < messy",
  );
  assert.equal(code, 0, err);
  assert.match(err, /Skipped 1 line above the table: "Aufträge"/);
  const verdicts = (rows: Record<string, unknown>[]) =>
    rows.map((row) => [row.source_row, row.anomaly_score, row.anomaly_reason]);
  const expected = await scan(clean, { method: "knn", ignoreProblems: ["all"] });
  // A reason quotes a cell as it was written.
  const respelt = out.replaceAll("WAHR", "true").replaceAll("FALSCH", "false");
  assert.deepEqual(verdicts(JSON.parse(respelt)), verdicts(expected.toArray()));
});

Deno.test("a word, an infinity and a ragged row are all reported", POSIX, async () => {
  using sh = shell();
  const withPrice = (price: string) => ORDERS[1].replace("4.69", price);
  sh.file(
    "x[1].CSV",
    [...ORDERS, "SO-1,2025-01-20", withPrice("inf"), withPrice("ask")].join("\n"),
  );
  sh.file("x1.CSV", "another,file\n");
  const { out, err } = await sh.run("oddrow scan 'x[1].CSV' --method knn --format json");
  assert.match(err, /1 row with too few cells \(line 202\)/);
  const rows: Record<string, string>[] = JSON.parse(out);
  assert.equal(rows.length, 203);
  for (const word of ["inf", "ask"]) {
    const row = rows.slice(0, 3).find(({ unit_price }) => unit_price === word)!;
    assert.deepEqual([row.anomaly_flag, row.anomaly_column], [true, "unit_price"]);
    assert.ok(row.anomaly_reason.includes(word));
  }
});

Deno.test("files of several formats are scored as one table, in order", POSIX, async () => {
  using sh = shell();
  const scores = await sh.fit();
  const orders = await readTable(sh.at("orders.csv"));
  await writeTable(sh.at("a.parquet"), orders.slice(0, 50));
  await writeTable(sh.at("b.jsonl"), orders.slice(50, 120));
  await writeTable(sh.at("c.csv"), orders.slice(120));
  const { err } = await sh.run("oddrow score a.parquet b.jsonl c.csv --model m --out all.parquet");
  assert.match(err, /b.jsonl: rows 51 to 120/);
  assert.deepEqual(await column(sh.at("all.parquet"), "anomaly_score"), scores);
  assert.deepEqual(await column(sh.at("all.parquet"), "source_row"), scores.map((_, i) => i + 1));

  const absent = await sh.run("oddrow score c.csv d.csv --model m --out -");
  assert.deepEqual([absent.code, absent.out], [1, ""]);
  assert.match(absent.err, /^error: Cannot read "d.csv": there is no such file/);
});

Deno.test("CSV and Arrow stream through pipes, and clashing names are kept", POSIX, async () => {
  using sh = shell();
  const scores = await sh.fit();
  const score = "oddrow score - --model m --quiet";
  const { err } = await sh.run(`${score} --format arrow < orders.csv | ${score} --out - > twice`);
  assert.equal(err, "");
  for (const name of ["anomaly_score", "input_anomaly_score"]) {
    assert.deepEqual((await column(sh.at("twice"), name)).map(Number), scores);
  }
  assert.ok(sh.read("twice").split("\n").every((line, i) => line.endsWith(ORDERS[i] ?? "")));
});

Deno.test("codes, long keys and amounts come out as they went in", POSIX, async () => {
  using sh = shell();
  const rows = Array.from(
    { length: 30 },
    (_, i) => [`0${i % 3}067`, `${2n ** 63n + BigInt(i)}`, `${i * i}.50`],
  );
  sh.file("codes.csv", ["zip,key,amount", ...rows].join("\n"));
  await sh.run("oddrow scan codes.csv --method iforest --out ranked.csv");
  const ranked = grid(await readTable(sh.at("ranked.csv"))).slice(1);
  ranked.sort((a, b) => Number(a[0]) - Number(b[0]));
  assert.deepEqual(ranked.map((cells) => cells.slice(-3)), rows);
});
