import assert from "node:assert/strict";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { fixFile } from "../../../src/api/fix.ts";
import { readTable } from "../../../src/io/read.ts";
import { copyFormula, RowDeletion } from "../../../src/io/workbook/edit/references.ts";
import { grid, scratch, times } from "../../io/support.ts";
import { correct } from "./support.ts";

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MEDIA = "application/vnd.openxmlformats-officedocument.spreadsheetml";

const text = (at, value) => `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
const number = (at, value, style = 0) => `<c r="${at}" s="${style}"><v>${value}</v></c>`;
const links = (...targets) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${
    targets.map(([type, target], i) =>
      `<Relationship Id="r${i}" Type="${LINKS}/${type}" Target="${target}"/>`
    ).join("")
  }</Relationships>`;

/** A title, a header on row 2 and six rows from column B on, whose last column is filled down. */
function workbook(merged = "B1:D1") {
  const header = ["city", "day", "share", "took", "double"].map((name, i) =>
    text(`${"BCDEF"[i]}2`, name)
  );
  const rows = times(6, (i) => {
    const r = i + 3;
    const formula = i === 0
      ? '<f t="shared" ref="F3:F8" si="0">D3*2+$D$8</f>'
      : '<f t="shared" si="0"/>';
    return `<row r="${r}">${text(`B${r}`, `town${i}`)}${
      i === 2 ? text(`C${r}`, "soon") : number(`C${r}`, 45000 + i, 1)
    }` +
      `${number(`D${r}`, 0.25, 2)}${
        i === 2 ? "" : number(`E${r}`, 0.125, 3)
      }<c r="F${r}">${formula}<v>${i}</v></c></row>`;
  });
  const parts = {
    "[Content_Types].xml":
      `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${
        [["workbook", "sheet.main"], ["worksheets/a", "worksheet"], ["worksheets/b", "worksheet"], [
          "styles",
          "styles",
        ], ["calcChain", "calcChain"]]
          .map(([path, type]) =>
            `<Override PartName="/xl/${path}.xml" ContentType="${MEDIA}.${type}+xml"/>`
          ).join("")
      }</Types>`,
    "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": links(
      ["worksheet", "worksheets/a.xml"],
      ["worksheet", "worksheets/b.xml"],
      ["styles", "styles.xml"],
      ["calcChain", "calcChain.xml"],
    ),
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${LINKS}"><sheets>` +
      '<sheet name="Q1 &amp; Q2" sheetId="1" r:id="r0"/><sheet name="Sums" sheetId="2" r:id="r1"/></sheets>' +
      `<definedNames><definedName name="all">'Q1 &amp; Q2'!$B$2:$F$8</definedName></definedNames></workbook>`,
    "xl/styles.xml": `<styleSheet ${MAIN}><cellXfs>${
      [0, 14, 9, 46].map((id) => `<xf numFmtId="${id}"/>`).join("")
    }</cellXfs></styleSheet>`,
    "xl/calcChain.xml": `<calcChain ${MAIN}><c r="F8" i="1"/></calcChain>`,
    "xl/worksheets/a.xml": `<worksheet ${MAIN}><dimension ref="B1:F8"/><sheetData>` +
      `<row r="1">${text("B1", "Trips")}</row><row r="2">${header.join("")}</row>${
        rows.join("")
      }</sheetData>` +
      `<autoFilter ref="B2:F8"/><mergeCells count="1"><mergeCell ref="${merged}"/></mergeCells>` +
      '<conditionalFormatting sqref="D3:D8"><cfRule type="expression"><formula>D3&gt;1</formula></cfRule></conditionalFormatting>' +
      '<hyperlinks><hyperlink ref="B3" location="Sums!A1"/></hyperlinks></worksheet>',
    "xl/worksheets/b.xml": `<worksheet ${MAIN}><sheetData><row r="1">` +
      `<c r="A1"><f>SUM('Q1 &amp; Q2'!D3:D8)+D8</f><v>1.5</v></c></row></sheetData></worksheet>`,
    "xl/media/logo.png": "not XML",
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])),
  );
}

Deno.test("a workbook is edited in place, and what refers to its rows follows them", async () => {
  using folder = scratch();
  const [input, output, notes] = [folder.file("in.xlsx", workbook()), folder.at("out.xlsx"), []];
  await fixFile(input, output, {
    corrections: [
      correct(2, "city", "town2", "=1+1 <&>"),
      correct(2, "day", "soon", "2025-01-31"),
      correct(2, "share", "25%", "7%"),
      correct(2, "took", "", "5400"),
      correct(3, "share", "25%", ""),
    ],
    anomalies: [0, 4],
    onNote: (note) => notes.push(note),
  });
  const before = grid(await readTable(input));
  assert.deepEqual(grid(await readTable(output)), [
    before[0],
    before[2],
    ["=1+1 <&>", "2025-01-31", "7%", "5400", "2"],
    before[4].with(2, null),
    before[6],
  ]);
  const [old, parts] = [input, output].map((path) => unzipSync(Deno.readFileSync(path)));
  const sheet = strFromU8(parts["xl/worksheets/a.xml"]);
  assert.deepEqual(
    [...sheet.matchAll(/<f>(.*?)<\/f>/g)].map(([, formula]) => formula),
    ["D3*2+$D$6", "D4*2+$D$6", "D5*2+$D$6", "D6*2+$D$6"],
  );
  for (
    const kept of [
      "Trips",
      'ref="B2:F6"',
      'sqref="D3:D6"',
      ">D3&gt;1<",
      'ref="B1:D1"',
      "<v>0.0625</v>",
    ]
  ) {
    assert(sheet.includes(kept), kept);
  }
  assert(!sheet.includes("hyperlink"));
  assert.match(strFromU8(parts["xl/worksheets/b.xml"]), /!D3:D6\)\+D8</);
  assert.match(
    strFromU8(parts["xl/workbook.xml"]),
    /\$B\$2:\$F\$6.*<calcPr fullCalcOnLoad="1"\/><\/workbook>/,
  );
  for (const path of ["xl/styles.xml", "xl/media/logo.png"]) {
    assert.deepEqual(parts[path], old[path]);
  }
  assert(
    !Object.entries(parts).some(([path, bytes]) => (path + strFromU8(bytes)).includes("calcChain")),
  );
  assert.match(notes.join("\n"), /Formulas keep their old results/);
});

Deno.test("a broken formula gets a note, and a part of merged cells is not changed", async () => {
  using folder = scratch();
  const notes = [];
  await fixFile(folder.file("in.xlsx", workbook()), folder.at("out.xlsx"), {
    anomalies: [5],
    onNote: (note) => notes.push(note),
  });
  assert.match(notes.join("\n"), /5 formulas referred to a dropped row/);
  await assert.rejects(
    fixFile(folder.file("in.xlsx", workbook("B4:B5")), folder.at("out.xlsx"), { anomalies: [1] }),
    /merged cells B4:B5/,
  );
});

Deno.test("references move as they do in a spreadsheet", () => {
  const deletion = new RowDeletion("Data", [3, 4]);
  for (
    const [before, after] of [
      ["A2+A5+$B$10", "A2+A3+$B$8"],
      ["SUM(A3:A9)+SUM(A1:A4)+SUM(5:6)+SUM(A:A)", "SUM(A3:A7)+SUM(A1:A2)+SUM(3:4)+SUM(A:A)"],
      ["A3+SUM(A3:B4)", "#REF!+SUM(#REF!)"],
      ['LOG10(A5)&"A5"&T[Q5]&tax_A5&1E5', 'LOG10(A3)&"A5"&T[Q5]&tax_A5&1E5'],
      ["data!A5+Other!A5:A6+'A5 x'!A5+[1]Data!A5", "data!A3+Other!A5:A6+'A5 x'!A5+[1]Data!A5"],
    ]
  ) assert.equal(deletion.formula(before, "Data"), after);
  assert.equal(
    copyFormula("Z1+$A1+A$1+SUM(B:B)", { row: 1, column: 0 }, { row: 3, column: 1 }),
    "AA3+$A3+B$1+SUM(C:C)",
  );
});
