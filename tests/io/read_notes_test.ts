import assert from "node:assert/strict";
import { readTable, streamTable } from "../../mod.ts";
import { scratch } from "./support.ts";

Deno.test("a caller of the library hears once what reading skipped", async () => {
  using folder = scratch();
  const path = folder.file("gap.csv", "a,b\n1,2\n,\n3,4\n");
  for (const read of [readTable, (...args) => Array.fromAsync(streamTable(...args))]) {
    const notes = [];
    await read(path, { onNote: (note) => notes.push(note) });
    assert.equal(notes.length, 1);
    assert.match(notes[0], /every cell empty.*skipped/);
  }
});
