import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { labelsOf } from "../../../src/review/labels.ts";
import { fileFingerprint } from "../../../src/io/fingerprint.ts";
import { readTable } from "../../../src/io/read.ts";
import { verdictPathOf } from "../../../src/tui/verdicts/file.ts";
import { Ledger, verdictsOf } from "../../../src/tui/verdicts/ledger.ts";
import { Matcher } from "../../../src/tui/verdicts/match.ts";
import { scratch } from "../../io/support.ts";

const csv = (names: string[]) => `name,size\n${names.map((name) => `${name},1\n`).join("")}`;

async function ledgerOf(path: string) {
  const table = await readTable(path, { header: 1 });
  return new Ledger(verdictPathOf(path), new Matcher(table, await fileFingerprint(path)));
}

/** A folder in which `open` replaces the table and starts a session on it. */
function desk() {
  const folder = scratch();
  return {
    ...folder,
    open: (names: Iterable<string>) => ledgerOf(folder.file("t.csv", csv([...names]))),
    text: () => Deno.readTextFileSync(folder.at("t.verdicts.csv")),
    labels: async () =>
      labelsOf(await readTable(folder.at("t.csv")), {
        labels: await readTable(folder.at("t.verdicts.csv"), { header: 1 }),
      }),
  };
}

const inUse = async (ledger) => Object.fromEntries(verdictsOf((await ledger.read()).entries));

Deno.test("a verdict file of version 1 opens, on its own table and on a changed one", async () => {
  const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
  const same = await (await ledgerOf(fixture("v1.csv"))).read();
  assert.deepEqual([same.changed, same.moved, same.unmatched], [false, 0, 0]);
  assert.deepEqual(Object.fromEntries(verdictsOf(same.entries)), {
    1: "anomaly",
    2: "normal",
    4: "anomaly",
  });

  using folder = scratch();
  const [head, ...lines] = Deno.readTextFileSync(fixture("v1.csv")).split("\n");
  folder.file("t.verdicts.csv", Deno.readTextFileSync(fixture("v1.verdicts.csv")));
  const changed = await ledgerOf(
    folder.file("t.csv", [head, "A-0,Oslo,-1.00,gone", ...lines].join("\n")),
  );
  assert.deepEqual(await inUse(changed), { 0: "anomaly", 2: "anomaly", 3: "normal", 5: "anomaly" });
});

Deno.test("verdicts are saved as --labels reads them, and nothing else is left behind", async () => {
  using folder = desk();
  const ledger = await folder.open("abcd");
  assert.deepEqual([await inUse(ledger), folder.list()], [{}, ["t.csv"]]);
  await ledger.save(new Map([[2, "anomaly"], [0, "normal"], [1, "normal"]]));
  await ledger.save(new Map([[1, undefined]]));
  assert.match(folder.text(), /^source_row,verdict,.*\n3,anomaly,.*\n1,normal,.*\n$/);
  assert.deepEqual(await folder.labels(), { anomalies: [2], normals: [0] });
  await ledger.save(new Map([[0, undefined], [2, undefined]]));
  assert.deepEqual([await inUse(await folder.open("abcd")), folder.list()], [{}, [
    "t.csv",
    "t.verdicts.csv",
  ]]);
});

Deno.test("a file written by hand opens, and keeps the columns that were added to it", async () => {
  using folder = desk();
  folder.file(
    "t.verdicts.csv",
    '\ufeffsource_row;verdict;why\r\n2;Anomaly;"a, ""b"""\r\n3;0;\r\n9;normal;\r\n',
  );
  const ledger = await folder.open("abcd");
  assert.deepEqual([await inUse(ledger), (await ledger.read()).unmatched], [{
    1: "anomaly",
    2: "normal",
  }, 1]);
  await ledger.save(new Map([[1, undefined]]));
  assert.match(folder.text(), /\n2,,v1:.*,"a, ""b"""\n3,normal,v1:.*\n,{6}9,normal,\n$/);
  assert.deepEqual(await inUse(await folder.open("cbaefghij")), { 0: "normal" });
});

Deno.test("a file that is not understood is refused, and never written over", async () => {
  for (
    const text of [
      "name,size\na,1\n",
      "source_row,verdict\n1,maybe\n",
      "source_row,verdict\nfirst,normal\n",
      "source_row,verdict,row_hash\n1,normal,v9:0\n",
    ]
  ) {
    using folder = desk();
    folder.file("t.verdicts.csv", text);
    await assert.rejects((await folder.open("abc")).save(new Map([[2, "normal"]])), /Cannot use/);
    assert.equal(folder.text(), text);
  }
});

Deno.test("in a changed table a verdict follows its row, or waits until that comes back", async () => {
  using folder = desk();
  await (await folder.open("abcd")).save(new Map([[0, "normal"], [1, "anomaly"], [2, "anomaly"]]));
  const ledger = await folder.open("axdc");
  await assert.rejects(folder.labels(), /Row 2 is not the row/);
  const { changed, moved, unmatched } = await ledger.read();
  assert.deepEqual([changed, moved, unmatched], [true, 1, 1]);
  await ledger.save(new Map());
  assert.deepEqual(await folder.labels(), { anomalies: [3], normals: [0] });
  assert.deepEqual(await inUse(await folder.open("abcd")), {
    0: "normal",
    1: "anomaly",
    2: "anomaly",
  });
});

Deno.test("a verdict on one of two identical rows does not pass to the other", async () => {
  using folder = desk();
  await (await folder.open("abac")).save(new Map([[2, "anomaly"]]));
  assert.deepEqual(await inUse(await folder.open("abc")), {});
  assert.deepEqual(await inUse(await folder.open("bca")), {});
  assert.deepEqual(await inUse(await folder.open("aabac")), {});
  assert.deepEqual(await inUse(await folder.open("abaca")), { 2: "anomaly" });
  assert.deepEqual(await inUse(await folder.open("xyabac")), { 4: "anomaly" });
});

Deno.test("however a table changes, no verdict is lost and none is on another row", async () => {
  const tables = fc.array(
    fc.array(fc.constantFrom(..."abcdefgh"), { minLength: 2, maxLength: 8 }),
    { minLength: 2, maxLength: 4 },
  );
  const verdictOn = (name) => name < "e" ? "anomaly" : "normal";
  await fc.assert(
    fc.asyncProperty(tables, async ([first, ...later]) => {
      using folder = desk();
      await (await folder.open(first)).save(
        new Map(first.map((name, row) => [row, verdictOn(name)])),
      );
      for (const names of later) {
        for (const [row, verdict] of await (await folder.open(names)).save(new Map())) {
          assert(first.includes(names[row]) && verdict === verdictOn(names[row]));
        }
        assert.equal(folder.text().match(/anomaly|normal/g).length, first.length);
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("sessions that save at the same moment keep each other's verdicts", async () => {
  using folder = desk();
  const names = Array.from({ length: 30 }, (_, row) => `r${row}`);
  const ledgers = [await folder.open(names), await folder.open(names), await folder.open(names)];
  await Promise.all(ledgers.map(async (ledger, first) => {
    for (let row = first; row < 30; row += 3) await ledger.save(new Map([[row, "normal"]]));
  }));
  assert.equal((await folder.labels()).normals.length, 30);
});

Deno.test("sessions on two versions of a table share a file without mixing up rows", async () => {
  using folder = desk();
  const [old, fresh] = [await folder.open("abc"), await folder.open("dca")];
  await old.save(new Map([[1, "anomaly"], [2, "normal"]]));
  await fresh.save(new Map([[0, "anomaly"]]));
  await old.save(new Map([[0, "normal"]]));
  assert.deepEqual(await inUse(old), { 0: "normal", 1: "anomaly", 2: "normal" });
  assert.deepEqual(await inUse(fresh), { 0: "anomaly", 1: "normal", 2: "normal" });
});
