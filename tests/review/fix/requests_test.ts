import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cleanedPathOf, fix, fixFile } from "../../../src/api/fix.ts";
import { readTable } from "../../../src/io/read.ts";
import { VerdictFile } from "../../../src/review/verdicts/verdict_file.ts";
import { grid, scratch } from "../../io/support.ts";
import { correct, fixedText } from "./support.ts";

const HEADER = "problem,kind,source_row,column,value,suggestion,reason\n";
const TABLE = `ref,zip,total,at,member,city
A1,02134,23.40,2025-01-03 14:19:00,true,München
A2,99999,234.00,2052-02-01 09:05:30,false,Munchen
A3,02139,-999.00,2025-01-20 17:40:00,true,-Ulm
A4,02140,10.00,2025-01-21 08:00:00,true,=Ulm
`;
const CLEANED = TABLE.replace(
  /A2.*/,
  "A2,02135,23.50,2025-02-01 09:05:00,true,München",
).replace("-Ulm", "=Ulm");

Deno.test("a problems file is applied as we wrote it, and as spreadsheets save it", async () => {
  const lines = (...cells) =>
    ["zip", "total", "at", "member", "city"].map((column, i) => `1,typo,2,${column},${cells[i]},\n`)
      .join("") + "2,typo,3,city,'-Ulm,'=Ulm,\n";
  const ours = HEADER + lines(
    "99999,02135",
    "234.00,23.50",
    "2052-02-01 09:05:30,2025-02-01 09:05:00",
    "false,true",
    "Munchen,München",
  );
  const american = HEADER +
    lines(
      "99999,2135",
      "234,23.5",
      "2/1/2052 9:05,2/1/2025 9:05",
      "FALSE,TRUE",
      "Munchen,MÃ¼nchen",
    );
  const german = (HEADER +
    lines(
      "99999,2135",
      "234,23_5",
      "01.02.2052 09:05,01.02.2025 09:05",
      "FALSCH,WAHR",
      "Munchen,München",
    ))
    .replaceAll(",", ";").replace("23_5", "23,5").replaceAll("\n", "\r\n");
  for (const problems of [ours, `\ufeff${american},,,,,,\n`, Buffer.from(german, "latin1")]) {
    assert.equal(await fixedText(TABLE, { problems }), CLEANED);
  }
});

Deno.test("a typed suggestion goes in as typed, unless a spreadsheet has lost its meaning", async () => {
  const apply = (line) => fixedText(TABLE, { problems: `${HEADER}${line}\n` });
  assert.equal(await apply("1,range,2,total,234.00,23.5,"), TABLE.replace("234.00", "23.5"));
  await assert.rejects(
    apply("1,range,2,zip,99999,1.23457E+15,"),
    /"1.23457E\+15" for "zip" in row 2/,
  );
  await assert.rejects(apply("1,range,1,at,2025-01-03 14:19:00,2/1/2025 9:05,"), /reorder dates/);
});

Deno.test("an empty suggestion changes nothing, unless its kind is cleared or dropped", async () => {
  const problems =
    `${HEADER}1,placeholder,3,total,-999.00,,\n2,duplicate,4,,,,\n3,range,1,zip,0,,\n`;
  assert.equal(await fixedText(TABLE, { problems }), TABLE);
  assert.equal(
    await fixedText(TABLE, { problems, clear: ["placeholder"], drop: ["duplicate"] }),
    TABLE.replace("-999.00", "").replace(/A4.*\n/, ""),
  );
  const emptied = await fixedText(TABLE, { problems: `${HEADER}1,range,2,zip,99999,(empty),\n` });
  assert.equal(emptied, TABLE.replace("99999", ""));
  assert.equal(await fixedText(TABLE, { problems: HEADER }), TABLE);
  await assert.rejects(fix([{ a: 1 }], { clear: ["placeholders"] }), /"placeholder"/);
});

Deno.test("a change that does not fit the table is refused by name, and nothing is written", async () => {
  using folder = scratch();
  const input = folder.file("in.csv", TABLE);
  for (
    const [lines, message] of [
      ["1,range,2,total,234.01,23.40,", /"total" in row 2 holds "234.00", .* made for "234.01"/],
      ["1,range,2,total,23.400,1,", /"total" in row 2 holds/],
      ["1,missing,2,city,,Ulm,", /made for an empty cell/],
      ["1,range,9,total,1,2,", /no row 9 among 4 rows/],
      ["1,range,2,sum,1,2,", /row 2 has no column "sum"/],
      ["1,duplicate,2,,,2,", /names no column/],
      ["1,range,two,total,1,2,", /"two" as its source_row/],
      ["1,typo,2,ref,A2,B,\n1,typo,2,ref,A2,C,", /"ref" in row 2 is to become both "B" and "C"/],
    ]
  ) {
    const apply = folder.file("problems.csv", `${HEADER}1,typo,1,ref,A1,B1,\n${lines}\n`);
    const log = folder.at("log.csv");
    await assert.rejects(fixFile(input, folder.at("out.csv"), { apply, log }), message);
    assert.deepEqual(folder.list(), ["in.csv", "problems.csv"]);
  }
  await assert.rejects(
    fixFile(input, folder.at("out.csv"), { apply: input }),
    /no column source_row/,
  );
});

Deno.test("no input is written over", async () => {
  using folder = scratch();
  const [input, apply] = [folder.file("in.csv", TABLE), folder.file("problems.csv", HEADER)];
  Deno.linkSync(input, folder.at("link.csv"));
  const out = folder.at("out.csv");
  for (
    const [output, log] of [[input], [folder.at("link.csv")], [apply], [out, input], [out, out]]
  ) {
    await assert.rejects(fixFile(input, output, { apply, log, anomalies: [0] }), {
      name: "UsageError",
    });
  }
  assert.equal(Deno.readTextFileSync(input), TABLE);
});

Deno.test("verdicts follow their rows, come before suggestions, and are logged", async () => {
  using folder = scratch();
  const [input, verdicts] = [folder.file("in.csv", TABLE), folder.at("verdicts.csv")];
  const file = await VerdictFile.open(verdicts, await readTable(input), {
    id: "ref",
    source: input,
  });
  await file.save([
    { kind: "verdict", row: 0, value: "unsure" },
    { kind: "verdict", row: 1, value: "anomaly" },
    { kind: "correction", row: 1, column: "total", value: { from: "234.00", to: "23.40" } },
    { kind: "verdict", row: 2, value: "anomaly" },
    { kind: "note", row: 2, value: "A test order" },
  ]);
  const shifted = TABLE.replace(/A1.*\n/, "");
  const apply = folder.file("problems.csv", `${HEADER}1,range,1,total,234.00,2.34,\n`);
  const [output, log] = [folder.at("out.csv"), folder.at("log.csv")];
  const { changes: _, ...counts } = await fixFile(folder.file("in.csv", shifted), output, {
    verdicts,
    apply,
    log,
  });
  assert.deepEqual(counts, {
    rows: 2,
    corrected: 1,
    dropped: 1,
    blanked: 0,
    unsuggested: 0,
    unappliedGuesses: 0,
  });
  assert.equal(
    Deno.readTextFileSync(output),
    shifted.replace("234.00", "23.40").replace(/A3.*\n/, ""),
  );
  const [names, first, second] = grid(await readTable(log));
  assert.deepEqual(names, ["source_row", "action", "column", "old_value", "new_value", "reason"]);
  assert.deepEqual(first, ["1", "corrected", "total", "234.00", "23.40", "Corrected in review."]);
  assert.deepEqual([second[1], JSON.parse(second[3]).total, second[5]], [
    "dropped",
    "-999.00",
    "A test order",
  ]);

  for (const changed of [TABLE.replace("234.00", "25.00"), TABLE.replace(/A2.*\n/, "")]) {
    await assert.rejects(
      fixFile(folder.file("in.csv", changed), output, { verdicts }),
      /"total" in row 2/,
    );
  }
});

Deno.test("rows in memory are fixed in a copy", async () => {
  const rows = [{ n: 1, city: "Lyon" }, { n: 2, city: "Lyno" }, { n: 3, city: "?!" }];
  const { table } = await fix(rows, {
    corrections: [correct(1, "city", "Lyno", "Lyon")],
    anomalies: [1, 2],
  });
  assert.deepEqual(table.toArray().map((row) => row.toJSON()), [rows[0], { n: 2, city: "Lyon" }]);
  await assert.rejects(fix(rows, { anomalies: [3] }), /no row 4/);
});

Deno.test("a cleaned copy is named after its input", () => {
  assert.deepEqual(
    ["a.b/orders.csv", "x.csv.gz", "parts/", "old.xls"].map(cleanedPathOf),
    ["a.b/orders.cleaned.csv", "x.cleaned.csv.gz", "parts.cleaned.parquet", "old.cleaned.xlsx"],
  );
});

Deno.test("a date is written again in its column's notation, and loses nothing", async () => {
  for (
    const [cells, saved, restored] of [
      [["03 Jan 2025", "17 Mar 2025", "20 Apr 2052"], "20-Apr-52,20-Apr-25", "20 Apr 2025"],
      [["03/01/2025", "17/03/2025", "04/05/2052"], "4/5/2052,4/5/2025", "04/05/2025"],
      [
        ["2025-01-03", "2025-03-17", "2052-05-04"],
        "2052-05-04,2025-05-04 10:30",
        "2025-05-04 10:30",
      ],
    ]
  ) {
    const table = (days) => `id,day\n${days.map((day, id) => `${id},${day}\n`).join("")}`;
    const problems = `${HEADER}1,range,3,day,${saved},\n`;
    assert.equal(await fixedText(table(cells), { problems }), table(cells.with(2, restored)));
  }
});
