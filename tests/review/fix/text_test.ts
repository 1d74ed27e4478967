import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gunzipSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { fixFile } from "../../../src/api/fix.ts";
import { grid, readText, scratch, SEEDED } from "../../io/support.ts";
import { correct, fixedBytes, fixedText } from "./support.ts";

const EXPORT = [
  "\ufeffsep=;",
  "Sales in March",
  "",
  '"city";"price";"day";"note"',
  '"Köln";1.234,50 €;01.03.2025;"two\r\nlines"',
  "",
  '"Bnon";007,0;17.03.2025;=1+1',
  '"Ulm"; 12,00 ;18.03.2025;"a ""b"""',
  ";1,00;19.03.2025;",
].join("\r\n");

Deno.test("a CSV file keeps every byte that is not corrected", async () => {
  assert.equal(await fixedText(EXPORT), EXPORT);
  const corrections = [correct(1, "city", "Bnon", "Bonn"), correct(3, "city", "", "Jena")];
  assert.equal(
    await fixedText(EXPORT, { corrections, anomalies: [0, 1] }),
    EXPORT.replace(/"Köln".*?lines"\r\n/s, "").replace("Bnon", "Bonn").replace("\n;", '\n"Jena";'),
  );
});

Deno.test("rejected rows are dropped, blanked or kept", async () => {
  const text = "a,b\n1,x\n2,y\n3,z\n";
  const after = (rejected) => fixedText(text, { anomalies: [1], rejected });
  assert.equal(await after(), "a,b\n1,x\n3,z\n");
  assert.equal(await after("blank"), "a,b\n1,x\n,\n3,z\n");
  assert.equal(await after("keep"), text);
  const single = await fixedText("a\n1\n2\n3\n", { anomalies: [1], rejected: "blank" });
  assert.equal(single, 'a\n1\n""\n3\n');
});

Deno.test("rows with too few or too many cells are corrected in the right place", async () => {
  const text = "a,b,c,d\n1,x,y,z\n2,x\n3,x,y,z,extra\n4,x,y,z\n5,x,y,z\n";
  const corrections = [correct(1, "d", "", "new"), correct(2, "d", "z,extra", "z")];
  assert.equal(
    await fixedText(text, { corrections }),
    text.replace("2,x", "2,x,,new").replace(",extra", ""),
  );
});

Deno.test("a new value is quoted in the file's own way", async () => {
  const text = 'a,b\n1,"say \\"hi\\" now"\n2,"x"\n';
  const fixed = await fixedText(text, { corrections: [correct(1, "b", "x", 'a "b" \\')] });
  assert.equal(fixed, text.replace('"x"', '"a \\"b\\" \\\\"'));
});

Deno.test("a file keeps its encoding", async () => {
  const [before, after] = ["id\tcity\n1\tKöln\n2\tKoln\n", "id\tcity\n1\tKöln\n2\tKöln\n"];
  const corrections = [correct(1, "city", "Koln", "Köln")];
  for (
    const encode of [
      (text) => Buffer.from(text, "latin1"),
      (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
      (text) => Buffer.from(text, "utf16le").swap16(),
    ]
  ) assert.deepEqual(Buffer.from(await fixedBytes(encode(before), { corrections })), encode(after));

  await assert.rejects(
    fixedBytes(Buffer.from(before, "latin1"), {
      corrections: [correct(1, "city", "Koln", "Łódź")],
    }),
    /Cannot write "Łódź" in windows-1252/,
  );
});

Deno.test("a stray byte in UTF-8, and a delimiter's byte inside a character, stay", async () => {
  const latin1 = (text) => Buffer.from(text, "latin1");
  const mixed = "a,b\n\xc3\xb6\xc3\xb6,1\n\xf6,2\n";
  const fixed = await fixedBytes(latin1(mixed), { corrections: [correct(1, "b", "2", "3")] });
  assert.deepEqual(Buffer.from(fixed), latin1(mixed.replace("2", "3")));

  // In Shift JIS, ポ is 0x83 and then the byte of "|".
  const japanese = await fixedBytes(latin1("a|b\n\x83|x|1\n\x83|y|z\n"), {
    ...{ encoding: "shift_jis", header: 1 },
    corrections: [correct(1, "b", "z", "ポ")],
  });
  assert.deepEqual(Buffer.from(japanese), latin1("a|b\n\x83|x|1\n\x83|y|\x83|\n"));
});

Deno.test("gzip is read, and written if the name asks for it", async () => {
  using folder = scratch();
  const input = folder.file("in.csv.gz", gzipSync("a,b\n1,x\n2,y\n"));
  await fixFile(input, folder.at("out.csv.gz"), { anomalies: [0] });
  assert.equal(gunzipSync(Deno.readFileSync(folder.at("out.csv.gz"))).toString(), "a,b\n2,y\n");
});

Deno.test("any text in any cell reads back as the table with just those changes", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab ,;"\n\rü\\'), maxLength: 5 });
  const row = fc.record({ cell: text, to: fc.option(text), drop: fc.boolean() });
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 1, maxLength: 6 }),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.boolean(),
    async (rows, end, json) => {
      const lines = rows.map(({ cell }, id) =>
        json ? JSON.stringify({ id, cell }) : `${id},"${cell.replaceAll('"', '""')}"`
      );
      const options = json ? {} : { header: 1, delimiter: "," };
      const fixed = await fixedBytes(["id,cell", ...lines].slice(Number(json)).join(end) + end, {
        ...options,
        corrections: rows.map(({ cell, to }, i) => correct(i, "cell", cell, to)),
        anomalies: rows.flatMap(({ drop }, i) => drop && i > 0 ? [i] : []),
      });
      const expected = rows.flatMap(({ cell, to, drop }, i) =>
        drop && i > 0 && (to ?? cell) === cell ? [] : [[String(i), to ?? cell]]
      );
      const read = grid(await readText(fixed, { ...options, allRows: true })).slice(1);
      assert.deepEqual(read.map(([id, cell]) => [id, cell ?? ""]), expected);
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 120 });
});

Deno.test("JSON keeps its layout, its spelling of numbers and its types", async () => {
  const rows = [
    '{"id": 12345678901234567890, "n": 1.50, "at": {"city": "K\\u00f6ln"}, "ok": true, "zip": "1"}',
    '{"id": 2, "n": "n/a", "at": {"city": "Bnon }"}, "ok": false, "zip": "2"}',
    '{"id": 3, "n": 1e3, "ok": true, "zip": "3"}',
    '{"id": 4, "n": 4, "at": null, "ok": true, "zip": "4"}',
  ];
  const corrections = [
    correct(1, "n", "n/a", "2.50"),
    correct(1, "at.city", "Bnon }", "Bonn"),
    correct(1, "ok", "false", "true"),
    correct(1, "zip", "2", "5"),
    correct(2, "at.city", "", "Ulm"),
    correct(2, "n", "1000", ""),
  ];
  const expected = [
    rows[0],
    '{"id": 2, "n": 2.50, "at": {"city": "Bonn"}, "ok": true, "zip": "5"}',
    '{"id": 3, "n": null, "ok": true, "zip": "3","at":{"city":"Ulm"}}',
  ];
  for (const file of [(all) => `${all.join("\n")}\n`, (all) => `[\n  ${all.join(",\n  ")}\n]`]) {
    assert.equal(await fixedText(file(rows), { corrections, anomalies: [3] }), file(expected));
    assert.equal(await fixedText(file(rows), { anomalies: [0, 2] }), file([rows[1], rows[3]]));
  }
  const commented = `${rows[0]}\n// {not a row}\n${rows[1]}\n`;
  assert.equal(await fixedText(commented, { anomalies: [0] }), `// {not a row}\n${rows[1]}\n`);
  assert.equal(await fixedText(`[${rows.join(",")}]`, { anomalies: [0, 1, 2, 3] }), "[]");
});
