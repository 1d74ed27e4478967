import assert from "node:assert/strict";
import { fix, readTable, readVerdicts, VerdictFile } from "../../../mod.ts";
import { scratch } from "../../io/support.ts";
import { correct, fixedText } from "./support.ts";

const csv = (...lines) => lines.map((cells) => `${cells.map((cell) => `"${cell}"`)}\n`).join("");

/** The first cell of a column, after a line whose old and new value another program has saved. */
async function restored(cells, value, suggestion, backup = "") {
  const table = csv(["id", "x"], ...cells.map((cell, i) => [`r${i}`, cell]));
  const problems = csv(["source_row", "column", "value", "suggestion", "backup"], [
    1,
    "x",
    value,
    suggestion,
    backup && `[${backup}]`,
  ]);
  return /^"r0","?(.*?)"?$/m.exec(await fixedText(table, { problems, header: 1 }))[1];
}

const ZIPS = ["02143", "02134", "02245", "10115"];
const DOLLARS = ["$10,200.00", "$11,200.50", "$950.00"];
const ACCOUNTS = ["1234567890123456700", "1234567890123456703"];
const CODES = ["11E3", "12E4", "13E2"];
const BIRTHS = ["1971-03-14", "1921-05-20", "1988-07-25"];

Deno.test("a suggestion that pandas or a spreadsheet has saved gets its column's notation back", async () => {
  for (
    const [cells, value, saved, right] of [
      [ZIPS, "2143.0", "2134.0", "02134"],
      [["", ...ZIPS], "", "2999.0", "02999"],
      [["N/A", "7", "12"], "", "9.0", "9"],
      [["2.5", "3.5", "4.0"], "2.5", "9.0", "9.0"],
      [["0.00002", "0.00003"], "2e-05", "1.5e-05", "0.000015"],
      [["false", "true"], "False", "True", "true"],
      [["+4930111", "+4930222"], "4930111", "4930333.0", "+4930333"],
      [["AB1", "CD2", "007", "EF3"], "AB1", "7.0", "007"],
      [["07:30", "08:30", "19:30"], "07:30:00 AM", "09:30:00 PM", "21:30"],
      [["", "8:30 pm", "7:15 am"], "", "21:30:00", "9:30 pm"],
      [DOLLARS, "10200", "24200", "$24,200.00"],
      [["", ...DOLLARS], "", "-7.5", "-$7.50"],
      [["1.200,50 €", "17,00 €"], "1200,5", "24200,5", "24.200,50 €"],
      [["1,200", "13,450", "12"], "1200", "24200", "24,200"],
      [["12%", "7%", "30%"], "12.00%", "15.00%", "15%"],
      [CODES, "11000", "1300", "13E2"],
      [["1.23E+05", "4.50E+03"], "1.23E+05", "2.50E+03", "2.50E+03"],
      [BIRTHS, "03/14/71", "06/15/25", "1925-06-15"],
      [ACCOUNTS, "1.23456789012346E+018", "1234567890123456724", "1234567890123456724"],
    ]
  ) assert.equal(await restored(cells, value, saved), right);
});

Deno.test("a suggestion that has lost its digits, its unit or its century is refused", async () => {
  for (
    const [cells, value, saved] of [
      [ACCOUNTS, ACCOUNTS[0], "1.2345678901234568e+18"],
      [ACCOUNTS, "1234567890123460000", "1234567890123460000"],
      [["9007199254740001", "9007199254740003"], "9007199254740001", "9007199254740992.0"],
      [["0.0000123456", "0.00002"], "1.23E-05", "4.57E-05"],
      [CODES, "11000", "2500"],
      [["030111", "0891234567", "04012345"], "30111", "30999"],
      [["$5.00", "€7.00"], "5", "9"],
      [["12%", "7%"], "12", "0.15"],
      [["", "1.200", "13.450", "2,5"], "", "1.2"],
      [["01.01.2025", "17.01.2025"], "01/01/25", "04/03/25"],
      [["35", "1-2", "3-5", "6+"], "35", "03/05/25"],
      [["MRA1", "MAR1", "SEPT2"], "MRA1", "1-Mar"],
      [[...BIRTHS, "2025-12-31"], "03/14/71", "06/15/24"],
    ]
  ) await assert.rejects(restored(cells, value, saved), /may not be what it was/, saved);
});

Deno.test("a space after each comma of a problems file is no part of a suggestion", async () => {
  const problems = "kind, source_row, column, value, suggestion\ntypo, 1, city, Bnon, Bonn\n" +
    "duplicate, 2, , , \n";
  const table = "id,city\n1,Bnon\n2,Ulm\n";
  assert.equal(await fixedText(table, { problems, drop: ["duplicate"] }), "id,city\n1,Bonn\n");
});

Deno.test("a suggestion that its column cannot restore comes back from its backup", async () => {
  for (
    const [cells, saved, right] of [
      [["1.9", "1.10", "1.1"], "1.1", "1.10"],
      [["010.1", "011.2"], "8.5", "008.5"],
      [["A1", "002", "B3"], "77.0", "0077"],
      [["20:15", "41:15"], "45:10:00", "45:10"],
      [["0.25", "(11.50)"], "-7.1", "(7.10)"],
      [ACCOUNTS, "1.2345678901234568e+18", "1234567890123456724"],
      [CODES, "2500", "25E2"],
      [CODES, "2500", "2500"],
      [["$5.00", "$7.00"], "$1,024.00", "$1,024.00"],
    ]
  ) assert.equal(await restored(cells, cells[0], saved, right), right);
  await assert.rejects(restored(["1,25", "2,5"], "1,25", "7500", "7,500"), /may not be what/);
});

Deno.test("a suggestion that a person has changed comes before its backup", async () => {
  for (
    const [cells, typed, backup, right = typed] of [
      [ZIPS, "2999", "02134", "02999"],
      [ACCOUNTS, "1234567890123456725", "1234567890123456724"],
      [["17/01/2025", "18/01/2025"], "04/03/2025", "03/04/2025"],
      [["17/01/2025", "18/01/2025"], "04/03/25", "03/04/2025", "04/03/2025"],
    ]
  ) assert.equal(await restored(cells, cells[0], typed, backup), right);
});

Deno.test("a note tells of a suggestion that is not written as the file has it", async () => {
  const notes = [];
  const problems = "source_row,column,value,suggestion\n1,zip,2143,2134\n";
  await fixedText("id,zip\nA,02143\nB,02134\n", { problems, onNote: (note) => notes.push(note) });
  assert.match(notes.at(-1), /notation of 1 new value: "2134" for "zip" in row 1 as "02134"/);
});

Deno.test("a verdict file guards its codes, and gets its notation back once it is saved", async () => {
  using folder = scratch();
  const table = await readTable(folder.file("in.csv", "id,zip,n\nA,,7\nB,02134,8\n"));
  const path = folder.at("in.verdicts.csv");
  const file = await VerdictFile.open(path, table);
  await file.save([{
    kind: "correction",
    row: 0,
    column: "zip",
    value: { from: "", to: "02999" },
  }]);
  assert.match(Deno.readTextFileSync(path), /,"""02999""",/);
  const fixed = async () => (await fix(table, { review: await readVerdicts(path, table) })).changes;
  assert.equal((await fixed())[0].after, "02999");

  const header = "source_row,verdict,corrected_column,old_value,new_value";
  Deno.writeTextFileSync(path, `${header}\n2,,zip,2134.0,2999.0\n2,,n,8.0,9.0\n`);
  assert.deepEqual((await fixed()).map(({ after }) => after), ["02999", "9"]);
});

Deno.test("a correction whose value is no text gets an error that says so", () =>
  assert.rejects(
    fix([{ n: 5 }], { corrections: [correct(0, "n", 5, "6")] }),
    /Give the value of "n" in row 1 as text, such as "5"/,
  ));
