import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { fix } from "../../src/api/fix.ts";
import { readTable } from "../../src/io/read.ts";
import { labelsOf } from "../../src/review/labels.ts";
import { verdictPathOf } from "../../src/review/verdicts/format.ts";
import { readVerdicts, VerdictFile } from "../../src/review/verdicts/verdict_file.ts";
import { scratch } from "../io/support.ts";

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const judge = (row, value?) => ({ kind: "verdict", row, value });
const correct = (row, column, from, to) => ({
  kind: "correction",
  row,
  column,
  value: { from, to },
});
const verdictsOf = ({ rows }) =>
  Object.fromEntries([...rows].flatMap(([row, { verdict }]) => verdict ? [[row, verdict]] : []));
const inUse = async (file) => verdictsOf(await file.read());

async function fileOf(source, id?, path = verdictPathOf(source)) {
  return await VerdictFile.open(path, await readTable(source, { header: 1 }), { source, id });
}

/** A folder in which `open` and `openText` replace the table and open its verdict file. */
function desk() {
  const folder = scratch();
  const openText = (text, id?) => fileOf(folder.file("t.csv", text), id);
  return {
    ...folder,
    openText,
    open: (names) => openText(`name,size\n${[...names].map((name) => `${name},1\n`).join("")}`),
    text: () => Deno.readTextFileSync(folder.at("t.verdicts.csv")),
    labels: async (onNote?) =>
      labelsOf(await readTable(folder.at("t.csv")), {
        labels: await readTable(folder.at("t.verdicts.csv"), { header: 1 }),
        onNote,
      }),
  };
}

/** Twelve orders. `spell` gives a line from an order's number. */
const orders = (head, spell, numbers = [...Array(12).keys()]) =>
  [head, ...numbers.map(spell), ""].join("\n");
const HEAD = "ref,day,price,paid,city";
const order = (n) =>
  `00${n},2025-01-${10 + n}T00:00:00,${n}.50,${n % 2 === 0},${n % 3 ? "Lyon" : "NA"}`;
const ORDERS = orders(HEAD, order);
/** The same as pandas writes them, last first, with an index and the time of the export. */
const EXPORTED = orders(
  `index,${HEAD},exported_at`,
  (n, at) =>
    `${at},${n},2025-01-${10 + n},${n}.5,${n % 2 ? "False" : "True"},${n % 3 ? "Lyon" : ""},today`,
  [...Array(12).keys()].reverse(),
);

Deno.test("a file of version 1 opens, on its own table and on a changed one", async () => {
  const same = await (await fileOf(fixture("v1.csv"))).read();
  assert.deepEqual([same.tableChanged, same.moved, same.lost], [false, 0, []]);
  assert.deepEqual(verdictsOf(same), { 1: "anomaly", 2: "normal", 4: "anomaly" });

  using folder = desk();
  const [head, ...lines] = Deno.readTextFileSync(fixture("v1.csv")).split("\n");
  folder.file("t.verdicts.csv", Deno.readTextFileSync(fixture("v1.verdicts.csv")));
  const changed = await folder.openText([head, "A-0,Oslo,-1.00,gone", ...lines].join("\n"), "ref");
  const wanted = { 0: "anomaly", 2: "anomaly", 3: "normal", 5: "anomaly" };
  assert.deepEqual(await inUse(changed), wanted);
  await assert.rejects(folder.labels(), /Row 2 is not the row/);
  await changed.save();
  assert.match(folder.text(), /\n3,anomaly,,,,,,ref,A-2,/);
  assert.deepEqual(await folder.labels(), { anomalies: [0, 2, 5], normals: [3] });
});

Deno.test("a file of version 2 opens whole, and finds its rows in another export", async () => {
  const path = fixture("v2.verdicts.csv");
  const same = await readVerdicts(path, await readTable(fixture("v1.csv")));
  assert.deepEqual(verdictsOf(same), { 0: "unsure", 2: "normal", 4: "anomaly" });
  assert.equal(same.rows.get(0).note, "=ask Kim, twice\nif need be");
  assert.deepEqual([...same.rows.get(1).corrections], [
    ["amount", { from: "9000.00", to: "90.00" }],
    ["city", { from: "München", to: "" }],
  ]);
  assert.deepEqual([...same.dismissed], [["typo:city", "city has near spellings"]]);

  const later = await readVerdicts(path, [
    { ref: "A-3", city: "東京", amount: 4, note: null, batch: 2 },
    { ref: "A-1", city: "Lyon", amount: 12.5, note: null, batch: 3 },
  ]);
  assert.deepEqual(verdictsOf(later), { 0: "normal", 1: "unsure" });
  assert.deepEqual([later.rows.get(0).changed, later.rows.get(1).changed], [["amount"], []]);
  assert.deepEqual(later.lost.map(({ row, id }) => [row, id]), [[1, "A-2"], [4, undefined]]);
});

Deno.test("a file of version 3 opens whole, and is saved as it was", async () => {
  using folder = scratch();
  const text = Deno.readTextFileSync(fixture("v3.verdicts.csv"));
  const file = await fileOf(fixture("v1.csv"), "ref", folder.file("v3.csv", text));
  const { rows, values, dismissed } = await file.read();
  assert.deepEqual([0, 1, 2].flatMap((row) => [...rows.get(row).corrections.values()]), [
    { from: "12.50", to: "12.50", kind: "typed" },
    { from: "9000.00", to: "90.00", kind: "guess" },
    { from: "München", to: "Munich", kind: "suggestion" },
    { from: "", to: "0", kind: "bulk" },
  ]);
  assert.deepEqual([...values].map(([column, own]) => [column, ...own]), [
    ["city", ["Lyon", "Lyons"], ["東京", "東京"]],
    ["ref", ["007", ""]],
  ]);
  assert.deepEqual([rows.get(4).verdict, dismissed.size], ["anomaly", 1]);
  await file.save();
  assert.equal(Deno.readTextFileSync(file.path), text);
});

Deno.test("merges apply to any export, but not to a cell or a row that is decided itself", async () => {
  using folder = desk();
  const merge = { kind: "value", column: "name", from: "a", value: "A" };
  const january = await folder.open("abaa");
  await january.save([
    merge,
    correct(0, "name", "a", "A"),
    correct(2, "name", "a", "a"),
    judge(3, "anomaly"),
  ]);
  const cleaned = async (names, review) =>
    (await fix(await readTable(folder.file("n.csv", `name,size\n${[...names].join(",1\n")},1\n`)), {
      review,
    }))
      .table.toArray().map(({ name }) => name).join("");
  assert.equal(await cleaned("abaa", await january.read()), "Aba");

  await january.save([{ kind: "correction", row: 2, column: "name" }, judge(3)]);
  const february = await fileOf(folder.file("next.csv", "name,size\nc,2\na,3\n"));
  await february.save([{ kind: "value", column: "name", from: "c", value: "C" }]);
  await february.carryOver(january.path);
  assert.equal(await cleaned("cada", await february.read()), "CAdA");
  // The corrected row has gone, but its correction is made wherever the value is.
  const lost = await readVerdicts(january.path, await readTable(folder.at("next.csv")));
  assert.deepEqual([lost.lost.length, await cleaned("ca", lost)], [1, "cA"]);
});

Deno.test("a line for a value is read back exactly, and holds nothing that a program would respell", async () => {
  using folder = desk();
  const file = await folder.open("ab");
  const texts = ["12.50", "2024-01-31", "TRUE", "NA", " a", "=1", 'a,"b"\n', ""];
  await file.save(
    texts.map((from, at) => ({ kind: "value", column: "name", from, value: texts.at(at - 1) })),
  );
  const { values } = await (await folder.open("ab")).read();
  assert.deepEqual([...values.get("name")], texts.map((from, at) => [from, texts.at(at - 1)]));
  assert.doesNotMatch(folder.text(), /,(12\.50|2024-01-31|TRUE|NA),/);
});

Deno.test("a line for a value is never guessed at, and an added correction_kind is kept", async () => {
  using folder = desk();
  const file = await folder.open("ab");
  const holding = (lines) =>
    folder.file(
      "t.verdicts.csv",
      `source_row,verdict,corrected_column,old_value,new_value,correction_kind\n${lines}\n`,
    );
  for (
    const [lines, refusal] of [
      [",,name,a,A,", /not a row's number/],
      ["1,,name,a,A,value", /no source_row/],
      [",,,a,A,value", /names no corrected_column/],
      [",,name,a,A,value\n,,name,a,B,value", /both "A" and "B"/],
    ]
  ) {
    holding(lines);
    await assert.rejects(file.read(), refusal);
  }
  holding("1,,name,a,A,spelling");
  await file.save();
  assert.match(folder.text(), /,my_correction_kind\n1,.*,spelling\n$/);
});

Deno.test("verdicts are saved as --labels reads them, and nothing else is left behind", async () => {
  using folder = desk();
  const file = await folder.open("abcd");
  assert.deepEqual([await inUse(file), folder.list()], [{}, ["t.csv"]]);
  await file.save([
    judge(2, "anomaly"),
    judge(0, "normal"),
    judge(1, "normal"),
    judge(3, "unsure"),
  ]);
  await file.save([judge(1), { kind: "dismissal", key: "k", value: "a problem" }]);
  assert.match(
    folder.text(),
    /^source_row,verdict,.*\n3,anomaly,.*\n1,normal,.*\n4,unsure,.*\n,,a/,
  );
  assert.deepEqual(await folder.labels(), { anomalies: [2], normals: [0] });
  await file.save([judge(0), judge(2), judge(3)]);
  assert.deepEqual(await inUse(await folder.open("abcd")), {});
  assert.deepEqual(folder.list(), ["t.csv", "t.verdicts.csv"]);
  await assert.rejects(file.save([judge(4, "normal")]), RangeError);
  await assert.rejects(file.save([judge(0, "fine")]), /is no verdict/);
  await assert.rejects(file.save([correct(0, "sise", "1", "2")]), /no column "sise"/);
});

Deno.test("any note or correction is read back exactly, and none is a formula", async () => {
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(..."=+-@\"',;| \t\r\n\0\\1.0aé#") }),
    fc.constantFrom("NA", "007", "1.50", "-999", "1e5", "TRUE", "2025-01-01", "Total", '"a"'),
  );
  await fc.assert(
    fc.asyncProperty(text.filter(Boolean), text, text, async (note, from, to) => {
      using folder = desk();
      const edits = [
        { kind: "note", row: 1, value: note },
        correct(1, "name", from, to),
        correct(1, "size", to, from),
      ];
      const { review } = await (await folder.open("abc")).save(edits);
      const read = (await (await folder.open("abc")).read()).rows.get(1);
      assert.deepEqual([read.note, read.corrections], [note, review.rows.get(1).corrections]);
      const cells = await readTable(folder.at("t.verdicts.csv"), { header: 1 });
      for (const cell of cells.toArray().flatMap((line) => line.toArray())) {
        assert.doesNotMatch(String(cell), /^\s*([=@]|[-+][^\d.,])/);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("a file written by hand opens, and keeps the columns that were added to it", async () => {
  using folder = desk();
  folder.file(
    "t.verdicts.csv",
    '\ufeffsource_row;verdict;new_value;note\r\n2;Anomaly;"a, ""b""";\r\n3;0;;fine\r\n9;normal;;\r\n',
  );
  const file = await folder.open("abcd");
  const { rows, lost } = await file.read();
  assert.deepEqual([verdictsOf({ rows }), lost.length], [{ 1: "anomaly", 2: "normal" }, 1]);
  assert.equal(rows.get(2).note, "fine");
  await file.save([judge(1)]);
  assert.match(folder.text(), /my_new_value\n2,,.*,"a, ""b"""\n3,normal,fine.*\n,+9,normal,,\n$/);
  assert.deepEqual(await inUse(await folder.open("cbaefghij")), { 0: "normal" });
});

Deno.test("a file that is not understood is refused, and never written over", async () => {
  for (
    const text of [
      "name,size\na,1\n",
      "source_row,verdict\n1,maybe\n",
      "source_row,verdict\nfirst,normal\n",
      "source_row,verdict,row_hash\n1,normal,v9:0\n",
      "source_row,verdict,corrected_column,old_value,new_value\n1,,,a,b\n",
    ]
  ) {
    using folder = desk();
    folder.file("t.verdicts.csv", text);
    await assert.rejects((await folder.open("abc")).save([judge(2, "normal")]), /Cannot use/);
    assert.equal(folder.text(), text);
  }
});

Deno.test("in a changed table a verdict follows its row, or waits until that comes back", async () => {
  using folder = desk();
  await (await folder.open("abcd")).save([0, 1, 2].map((r) => judge(r, r ? "anomaly" : "normal")));
  const file = await folder.open("axdc");
  const notes = [];
  assert.deepEqual(await folder.labels((note) => notes.push(note)), {
    anomalies: [3],
    normals: [0],
  });
  assert.match(notes.join(), /Not used: 1 label/);
  const { tableChanged, moved, lost } = await file.read();
  assert.deepEqual([tableChanged, moved, lost.length], [true, 1, 1]);
  await file.save();
  assert.deepEqual(await inUse(await folder.open("abcd")), {
    0: "normal",
    1: "anomaly",
    2: "anomaly",
  });
  await folder.open("xyz");
  await assert.rejects(folder.labels(), /none of the rows/);
});

Deno.test("verdicts survive a round trip through pandas, with an ID column or without", async () => {
  for (const id of ["ref", undefined]) {
    using folder = desk();
    await (await folder.openText(ORDERS, id)).save([judge(0, "anomaly"), judge(4, "normal")]);
    const file = await folder.openText(EXPORTED, id);
    const review = await file.read();
    assert.deepEqual(verdictsOf(review), { 11: "anomaly", 7: "normal" });
    assert(review.rows.values().every(({ changed }) => changed.length === 0));
    assert.deepEqual(await folder.labels(), { anomalies: [11], normals: [7] });
  }
});

Deno.test("the time of the export is no change to a row", async () => {
  using folder = desk();
  const exported = (day) => orders(`${HEAD},exported_at`, (n) => `${order(n)},${day}`);
  await (await folder.openText(exported("Monday"))).save([judge(3, "anomaly")]);
  const { rows } = await (await folder.openText(exported("Tuesday"))).read();
  assert.deepEqual([rows.get(3).verdict, rows.get(3).changed], ["anomaly", []]);
});

Deno.test("a row that was altered keeps its verdict by its ID, marked until it is judged anew", async () => {
  using folder = desk();
  await (await folder.openText(ORDERS, "ref")).save([judge(4, "anomaly")]);
  const reopen = () => folder.openText(ORDERS.replace("4.50", "45.00"), "ref");
  const changed = async () => (await (await reopen()).read()).rows.get(4).changed;
  await (await reopen()).save([judge(0, "normal"), { kind: "note", row: 4, value: "why?" }]);
  assert.deepEqual(await changed(), ["price"]);
  assert.deepEqual(await folder.labels(), { anomalies: [], normals: [0] });
  await (await reopen()).save([judge(4, "normal")]);
  assert.deepEqual(await changed(), []);
});

Deno.test("an ID that only counts the rows, or that two rows share, takes no verdict elsewhere", async () => {
  using folder = desk();
  const numbered = (numbers) => orders(`n,${HEAD}`, (n, at) => `${at},${order(n)}`, numbers);
  await (await folder.openText(numbered([0, 1, 2, 3]), "n")).save([judge(1, "anomaly")]);
  assert.deepEqual(await inUse(await folder.openText(numbered([5, 6, 7, 8]), "n")), {});

  using other = desk();
  await (await other.openText("ref,a,b\nA,1,1\nA,2,1\nB,3,1\n", "ref")).save([judge(1, "anomaly")]);
  assert.deepEqual(await inUse(await other.openText("ref,a,b\nB,3,1\nA,1,1\n", "ref")), {});
});

Deno.test("a verdict on one of two identical rows does not pass to the other", async () => {
  using folder = desk();
  await (await folder.open("abac")).save([judge(2, "anomaly")]);
  for (const names of ["abc", "bca", "aabac"]) {
    assert.deepEqual(await inUse(await folder.open(names)), {});
  }
  assert.deepEqual(await inUse(await folder.open("abaca")), { 2: "anomaly" });
  assert.deepEqual(await inUse(await folder.open("xyabac")), { 4: "anomaly" });
});

Deno.test("however a table changes, no verdict is lost and none is on another row", async () => {
  const tables = fc.array(
    fc.array(fc.constantFrom(..."abcdefgh"), { minLength: 2, maxLength: 12 }),
    { minLength: 2, maxLength: 4 },
  );
  const verdictOn = (name) => name < "e" ? "anomaly" : "normal";
  await fc.assert(
    fc.asyncProperty(tables, async ([first, ...later]) => {
      using folder = desk();
      await (await folder.open(first)).save(first.map((name, row) => judge(row, verdictOn(name))));
      for (const names of later) {
        for (const [row, { verdict }] of (await (await folder.open(names)).save()).review.rows) {
          assert(first.includes(names[row]) && verdict === verdictOn(names[row]));
        }
        assert.equal(folder.text().match(/,(anomaly|normal)\b/g).length, first.length);
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("programs that save at the same moment keep each other's verdicts", async () => {
  using folder = desk();
  const names = Array.from({ length: 30 }, (_, row) => `r${row}`);
  const files = [await folder.open(names), await folder.open(names), await folder.open(names)];
  await Promise.all(files.map(async (file, first) => {
    for (let row = first; row < 30; row += 3) await file.save([judge(row, "normal")]);
  }));
  assert.equal((await folder.labels()).normals.length, 30);
});

Deno.test("an undo brings back another program's earlier verdict, and spares its later one", async () => {
  using folder = desk();
  const [ours, theirs] = [await folder.open("abc"), await folder.open("abc")];
  await theirs.save([judge(0, "normal")]);
  const { undo } = await ours.save([judge(0, "anomaly"), judge(1, "anomaly"), judge(2, "anomaly")]);
  await theirs.save([judge(1, "unsure")]);
  await ours.save(undo);
  assert.deepEqual(await inUse(theirs), { 0: "normal", 1: "unsure" });
});

Deno.test("programs on two versions of a table share a file without mixing up rows", async () => {
  using folder = desk();
  const [old, fresh] = [await folder.open("abc"), await folder.open("dca")];
  await old.save([judge(1, "anomaly"), judge(2, "normal")]);
  await fresh.save([judge(0, "anomaly")]);
  await old.save([judge(0, "normal")]);
  assert.deepEqual(await inUse(old), { 0: "normal", 1: "anomaly", 2: "normal" });
  assert.deepEqual(await inUse(fresh), { 0: "anomaly", 1: "normal", 2: "normal" });
});

Deno.test("an earlier export's review is carried over, under what has been said since", async () => {
  using folder = desk();
  await (await folder.openText(ORDERS, "ref")).save([
    judge(0, "anomaly"),
    judge(1, "anomaly"),
    { kind: "dismissal", key: "k", value: "a problem" },
  ]);
  const earlier = folder.text();
  const today = await fileOf(folder.file("today.csv", EXPORTED), "ref");
  await today.save([judge(10, "normal")]);
  for (const _ of [1, 2]) await today.carryOver(folder.at("t.verdicts.csv"));
  const review = await (await fileOf(folder.at("today.csv"))).read();
  assert.deepEqual(verdictsOf(review), { 10: "normal", 11: "anomaly" });
  assert.deepEqual([[...review.dismissed.keys()], folder.text()], [["k"], earlier]);
});
