import assert from "node:assert/strict";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { fixFile } from "../../../mod.ts";
import { shiftDrawings } from "../../../src/io/workbook/edit/drawings.ts";
import { FormulaShifter } from "../../../src/io/workbook/edit/formulas.ts";
import { RowDeletion } from "../../../src/io/workbook/edit/references.ts";
import { correct } from "../../review/fix/support.ts";
import { scratch, writerFile } from "../support.ts";

const [DATA, INDEX] = [1, 2].map((n) => `xl/worksheets/sheet${n}.xml`);
const LINKS = "xl/worksheets/_rels/sheet1.xml.rels";

const all = (xml, pattern) => [...xml.matchAll(pattern)].map(([, found]) => found);

/** The parts of linked.xlsx after a fix. `change` alters the XML of its first sheet beforehand. */
async function fixed(options, change = (xml) => xml) {
  using folder = scratch();
  const parts = unzipSync(Deno.readFileSync(writerFile("workbooks/linked.xlsx")));
  parts[DATA] = strToU8(change(strFromU8(parts[DATA])));
  await fixFile(folder.file("in.xlsx", zipSync(parts)), folder.at("out.xlsx"), options);
  const copy = Object.entries(unzipSync(Deno.readFileSync(folder.at("out.xlsx"))));
  return Object.fromEntries(copy.map(([path, bytes]) => [path, strFromU8(bytes)]));
}

/** Where the link over each range of the first sheet leads. */
function linksOf(parts) {
  return Object.fromEntries(
    [...parts[DATA].matchAll(/<hyperlink ref="(.*?)" r:id="(.*?)"/g)].map(([, ref, id]) => [
      ref,
      new RegExp(`Id="${id}".*?Target="(.*?)"`).exec(parts[LINKS])[1],
    ]),
  );
}

Deno.test("links, page breaks, formats, sparklines and charts follow dropped rows", async () => {
  const notes = [];
  const parts = await fixed({ anomalies: [0, 1], onNote: (note) => notes.push(note) });
  assert.deepEqual(all(parts[INDEX], /location="(.*?)"/g), ["Data!A3", "Data!A2", "A5", "Data!A5"]);
  assert.equal(linksOf(parts).B2, "https://shop.test/3");
  assert.doesNotMatch(parts[LINKS], /p[12]@/);
  assert.deepEqual(all(parts[DATA], /<brk id="(\d+)"/g), ["1", "3"]);
  assert.match(parts[DATA], /<rowBreaks count="2" manualBreakCount="2">/);
  assert.deepEqual(all(parts[DATA], /<formula>(.*?)</g), ["C3&gt;C2"]);
  assert.deepEqual(all(parts[DATA], /<cfvo type="formula" val="(.*?)"/g), ["$C$5"]);
  assert.deepEqual(all(parts[DATA], /<xm:(?:f|sqref)>(.*?)</g), [
    "$C$5",
    "C2:C5",
    ...[5, 4, 3, 2].flatMap((row) => [`Data!C${row}:D${row}`, `F${row}`]),
  ]);
  assert.equal(all(parts[DATA], /(<x14:sparklineGroup) /g).length, 4);
  assert.equal(all(parts["xl/drawings/drawing1.xml"], /<xdr:row>(\d+)/g)[0], "7");
  assert.doesNotMatch(notes.join(), /#REF/);
});

Deno.test("a rule is written anew for its first row that stays", () => {
  const rule = (formula) =>
    `<x14:conditionalFormatting><x14:cfRule><xm:f>${formula}</xm:f></x14:cfRule><xm:sqref>C3:C9</xm:sqref></x14:conditionalFormatting>`;
  for (
    const [rows, before, after] of [
      [[3], "C3=Other!$A$3", "C3=Other!$A$3"],
      [[3], "C3=Other!A3", "C3=Other!A4"],
      [[3], "C3=C2", "C3=C2"],
      [[4], "C3=C4", "C3=C4"],
      [[2], "C3=$C$9", "C2=$C$8"],
      [[9], "C3=$C$9", "C3=#REF!"],
    ]
  ) {
    const shifter = new FormulaShifter(new RowDeletion("Data", rows));
    assert.equal(shifter.shift(rule(before), "Data"), rule(after));
  }
});

Deno.test("a picture moves with its row, and goes with it", () => {
  const picture = (row) =>
    `<twoCellAnchor><from><row>${row}</row><rowOff>0</rowOff></from>` +
    `<to><row>${row + 1}</row><rowOff>0</rowOff></to><pic>x</pic></twoCellAnchor>`;
  const shifted = shiftDrawings([1, 2, 5].map(picture).join(""), new RowDeletion("Data", [3]));
  assert.equal(shifted, picture(1) + picture(4));
});

Deno.test("a spilled formula outlives its first row", async () => {
  const parts = await fixed({ anomalies: [0, 1, 3] });
  assert.match(parts[DATA], /<c r="D2" cm="1"><f t="array" ref="D2:D4">C2:C4\*2<\/f><v>60</);
  assert.match(parts[INDEX], /ANCHORARRAY\(Data!D2\)/);
});

Deno.test("an edit that a spilled formula would undo is refused", async () => {
  for (const [row, value] of [[0, "20"], [2, "60"]]) {
    const corrections = [correct(row, "double", value, "7")];
    await assert.rejects(fixed({ corrections }), /Cannot change a cell of D2:D7: one formula/);
  }
  for (const formula of ["_xlfn.SEQUENCE(6)", "Index!C2:C7"]) {
    await assert.rejects(
      fixed({ anomalies: [2] }, (xml) => xml.replace("C2:C7*2", formula)),
      /Cannot drop a row of D2:D7/,
    );
  }
});

Deno.test("a link that spelled its cell follows a correction, and another gets a note", async () => {
  const notes = [];
  const corrections = [
    correct(0, "mail", "p1@gmial.test", "p1@gmail.test"),
    correct(1, "mail", "p2@gmial.test", ""),
    correct(2, "page", "order 3", "order 33"),
  ];
  const parts = await fixed({ corrections, onNote: (note) => notes.push(note) });
  const { A2, A3, B4 } = linksOf(parts);
  assert.deepEqual([A2, A3, B4], [
    "mailto:p1@gmail.test?subject=Hi",
    undefined,
    "https://shop.test/3",
  ]);
  assert.doesNotMatch(parts[LINKS], /p[12]@gmial/);
  assert.match(notes.join(), /Left the link of 1 corrected cell/);
});

Deno.test("a link over several cells stays with those that are not corrected", async () => {
  const parts = await fixed(
    { corrections: [correct(1, "mail", "p1@gmial.test", "p2@gmail.test")] },
    (xml) =>
      xml.replace(/<hyperlink ref="A[34]".*?>/g, "").replace('ref="A2"', 'ref="A2:A4"')
        .replace(/<c r="A3".*?<\/c>/, /<c r="A2".*?<\/c>/.exec(xml)[0].replace("A2", "A3")),
  );
  const { A2, A3, A4 } = linksOf(parts);
  assert.deepEqual([A2, A3, A4].map((link) => link.slice(7, -11)), [
    "p1@gmial.test",
    "p2@gmail.test",
    "p1@gmial.test",
  ]);
});
