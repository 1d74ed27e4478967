import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { openInput } from "../../src/io/formats.ts";
import { streamTable } from "../../src/io/read.ts";
import { writeTable } from "../../src/io/write.ts";
import { scratch, times } from "./support.ts";

const CHANGED = /changed while it was being read/;
const TABLE = tableFromArrays({ a: Int32Array.of(1, 2, 3), b: Int32Array.of(4, 5, 6) });

const CHANGES = {
  emptied: (path) => Deno.truncateSync(path),
  halved: (path) => Deno.truncateSync(path, Deno.statSync(path).size >> 1),
  extended: (path) => Deno.writeTextFileSync(path, "\n", { append: true }),
  rewritten(path) {
    Deno.writeFileSync(path, Deno.readFileSync(path).reverse());
    Deno.utimeSync(path, 1, 1);
  },
};

/** Reads `path`, with `change` made once it is open. */
async function readDuring(path, change) {
  using input = await openInput(path, {});
  change();
  return await Array.fromAsync(input.chunks);
}

Deno.test("a file of any format that changes after it was opened is an error", async () => {
  using folder = scratch();
  const files = { gz: gzipSync("a,b\n1,2\n"), arrows: tableToIPC(TABLE, "stream") };
  for (const format of ["csv", "jsonl", "json", "parquet", "arrow", "xlsx"]) {
    await writeTable(folder.at(`t.${format}`), TABLE);
    files[format] = Deno.readFileSync(folder.at(`t.${format}`));
  }
  for (const [format, bytes] of Object.entries(files)) {
    assert.equal((await readDuring(folder.file("in", bytes), () => {})).length, 1);
    for (const [name, change] of Object.entries(CHANGES)) {
      const path = folder.file("in", bytes);
      await assert.rejects(readDuring(path, () => change(path)), CHANGED, `${format} ${name}`);
    }
  }
});

Deno.test("a folder that gains or loses a part is an error, and other files may come", async () => {
  using folder = scratch();
  await writeTable(folder.at("1.parquet"), TABLE);
  const read = (change) => readDuring(folder.path, change);
  await read(() => folder.file("_SUCCESS", ""));
  const [first, second] = [folder.at("1.parquet"), folder.at("2.parquet")];
  await assert.rejects(read(() => Deno.copyFileSync(first, second)), CHANGED);
  await assert.rejects(read(() => Deno.removeSync(second)), CHANGED);
});

Deno.test("a stream whose file is emptied between two chunks does not just end", async () => {
  using folder = scratch();
  const path = folder.file("long.csv", `id,v\n${times(400_000, (i) => `A${i},${i}\n`).join("")}`);
  await assert.rejects(async () => {
    for await (const _ of streamTable(path)) Deno.truncateSync(path);
  }, /long.csv": it changed while/);
});
