import assert from "node:assert/strict";
import * as XLSX from "@e965/xlsx";
import { fixFile, problemTable, readTable, writeWorkbook } from "../../mod.ts";
import { fixture, grid, scratch } from "../io/support.ts";
import { rankedOrders } from "./support.ts";

const [RED, YELLOW] = ["FFC7CE", "FFEB9C"];

Deno.test("a ranking's workbook colours the suspect cells, and lists problems that fix applies", async () => {
  using folder = scratch();
  const ranking = await rankedOrders();
  const [path, rows] = [folder.at("ranked.xlsx"), ranking.order.subarray(0, 80)];
  await writeWorkbook(path, ranking, { rows });
  const [names, ...written] = grid(await readTable(path, { sheet: "Rows" }));
  assert.deepEqual(
    written.map((row) => row.at(-4)),
    grid(ranking.toTable(rows)).slice(1).map((row) => row.at(-4)),
  );

  const sheet =
    XLSX.read(Deno.readFileSync(path), { cellStyles: true, sheetStubs: true }).Sheets.Rows;
  rows.forEach((row, place) => {
    const colours = names.map((
      name,
      c,
    ) => [name, sheet[XLSX.utils.encode_cell({ r: place + 1, c })]?.s?.fgColor?.rgb]);
    const { flag, column } = ranking.at(row);
    const wrong = ranking.problemsAt(row).map(({ column }) => [column ?? "source_row", RED]);
    const expected = wrong.length === 0 && flag ? [[column, YELLOW]] : wrong;
    assert.deepEqual(colours.filter(([, rgb]) => rgb).sort(), expected.sort());
  });

  assert.deepEqual(
    grid(await readTable(path, { sheet: "Problems" })),
    grid(problemTable(ranking.problems)),
  );
  assert.deepEqual(
    (await readTable(path, { sheet: "Summary" })).toArray()
      .map(({ problem, rows, consequence }) => [+problem, +rows, consequence]),
    ranking.problems.map(({ number, rows, consequence }) => [number, rows.length, consequence]),
  );
  const { corrected } = await fixFile(fixture("orders.csv"), folder.at("cleaned.csv"), {
    apply: path,
  });
  assert.equal(
    corrected,
    ranking.problems.flatMap(({ cells }) => cells).filter((cell) => cell.suggestion).length,
  );
  assert(corrected > 0);
});
