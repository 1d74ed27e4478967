import assert from "node:assert/strict";
import { nonDataRows, splitData } from "../../src/io/non_data/marks.ts";
import { readingOf, readTable, sampleTable, streamTable } from "../../src/io/read.ts";
import { takeTableRows } from "../../src/io/rows.ts";
import { writeTable } from "../../src/io/write.ts";
import { grid, readText, scratch, times } from "./support.ts";

const HEADER = "city,units,price,day";
const line = (i) => `${["Bonn", "Lyon", "Oslo"][i % 3]},${1 + i % 4},${10 + i}.5,2024-03-1${i % 9}`;
const BODY = times(12, line);
const csv = (...lines) => [HEADER, ...lines.flat()].join("\n");
const marks = (table) => nonDataRows(table).map(({ row, kind }) => `${row} ${kind}`);

const UNTIDY = {
  "a totals row": [csv(BODY, "Total,30,192,"), ["12 totals"]],
  "totals in another notation": [csv(BODY, 'Summe,,"192,00",'), ["12 totals"]],
  "totals without a label": [csv(BODY, ",,192,"), ["12 totals"]],
  "totals, a mean and a source": [
    csv(BODY, "Total,30,192,", "Average,,16,", "Source: our shop"),
    ["12 totals", "13 totals", "14 footer"],
  ],
  "subtotals": [
    csv(
      BODY.slice(0, 4),
      "Q1 Total,10,48,",
      BODY.slice(4),
      "Q2 Total,20,144,",
      "Grand Total,30,192,",
    ),
    ["4 totals", "13 totals", "14 totals"],
  ],
  "a subtotal of two rows": [csv(BODY.slice(0, 2), "Subtotal,3,22,", BODY.slice(2)), ["2 totals"]],
  "units": [csv(",pieces,EUR,UTC", BODY), ["0 units"]],
  "one unit": [csv("-,-,$,-", BODY), ["0 units"]],
  "a repeated header": [csv(BODY.slice(0, 5), `\ufeff${HEADER}`, BODY.slice(5)), ["5 header"]],
  "a Markdown fence": ["```csv\n" + csv(BODY, "```"), ["12 footer"]],
  "a count of rows": [csv(BODY, "(12 rows)"), ["12 footer"]],
};

for (const [name, [text, expected]] of Object.entries(UNTIDY)) {
  Deno.test(`with ${name}, every row is kept and the data is that of the clean file`, async () => {
    const [table, clean] = [await readText(text), await readText(csv(BODY))];
    assert.deepEqual(marks(table), expected);
    assert.equal(table.numRows, BODY.length + expected.length);
    const { data } = splitData(table);
    assert.deepEqual(grid(data), grid(clean));
    assert.deepEqual(data.schema.fields, clean.schema.fields);
    assert.equal(readingOf(data).rows, BODY.length);
    assert.match(readingOf(table).notes.at(-1), /not scored.*--all-rows/);
    assert.doesNotMatch(readingOf(table).notes.join(), /too few cells/);
    assert.deepEqual(marks(await readText(text, { allRows: true })), []);
  });
}

Deno.test("odd rows of data are not taken for totals, units or remarks", async () => {
  const sexes = times(12, (i) => `${["Men", "Women", "Total"][i % 3]},${[4, 5, 9][i % 3]}`);
  for (
    const text of [
      csv(BODY, "Total Energies,2,11.5,2024-03-11"),
      csv(BODY, "Bonn,30,11.5,2024-03-11"),
      csv(BODY, "Lyo"),
      csv("Bonn,two,broken,2024-03-11", BODY),
      csv(BODY.slice(0, 5), "Total,,7.5,", BODY.slice(5)),
      ["sex,count", ...sexes].join("\n"),
      ["sex,count", ...times(90, (i) => `${i < 70 ? "Men" : "Total"},${i % 7}`)].join("\n"),
      "fruit\napple\nfruit\npear\nplum\nNote: none",
    ]
  ) assert.deepEqual(marks(await readText(text)), [], text);
});

Deno.test("a header that comes again in another order is refused", async () => {
  await assert.rejects(
    readText(csv(BODY, "price,units,city,day", "1.5,2,Bonn,2024-03-11")),
    /row 13 repeats the header with the columns in another order/,
  );
});

Deno.test("streams, samples and other formats find the same rows", async () => {
  using folder = scratch();
  const body = times(70_000, (i) => `${i % 7},${i % 2}`);
  const clean = folder.file("clean.csv", ["a,b", ...body].join("\n"));
  const path = folder.file("long.csv", ["a,b", "kg,m", ...body, "210000,35000"].join("\n"));
  const chunks = await Array.fromAsync(streamTable(path));
  assert.deepEqual(chunks.map(marks), [["0 units"], [`${70_001 - 65_536} totals`]]);
  await writeTable(folder.at("long.parquet"), chunks);
  assert.deepEqual(marks(await readTable(folder.at("long.parquet"))), ["0 units", "70001 totals"]);
  const [sample, expected] = [await sampleTable(path, 99, 1), await sampleTable(clean, 99, 1)];
  assert.deepEqual(grid(sample.table), grid(expected.table));
  assert.deepEqual(sample.rows, expected.rows.map((row) => row + 1));
});

Deno.test("marks follow their rows into a copy, and never land on other rows", async () => {
  const table = await readText(UNTIDY.units[0]);
  assert.deepEqual(marks(takeTableRows(table, [3, 0])), ["1 units"]);
  assert.deepEqual(marks(table.slice(1)), []);
});

Deno.test("a survey's second header is no data, and an odd first answer is", async () => {
  const answers = times(
    30,
    (i) =>
      [
        900 + i,
        i % 2 ? "Yes" : "No",
        i % 3 ? "Tea" : "",
        i % 4 ? "Milk" : "",
        1 + i % 5,
        1 + i % 2,
        "Bonn",
      ]
        .join(),
  );
  const survey = (first) =>
    readText(["id,Thirsty?,Drinks?,,Rank them,,City", first, ...answers].join("\n"));
  assert.deepEqual(marks(await survey(",Response,Tea,Milk,Tea,Milk,Response")), ["0 units"]);
  assert.deepEqual(marks(await survey("899,Maybe,Beer,Wine,high,low,Oslo")), []);
  assert.deepEqual(marks(await survey(",Yes,Tea,Milk,high,low,Bonn")), []);
});
