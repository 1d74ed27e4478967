import assert from "node:assert/strict";
import { stripVTControlCharacters } from "node:util";
import { render } from "ink-testing-library";
import { loadModel, rank, readTable } from "../../mod.ts";
import { farewellLines } from "../../src/tui/farewell.ts";
import { App } from "../../src/tui/screens/app.tsx";
import { Session } from "../../src/tui/session.ts";
import { listFolder } from "../../src/tui/tasks/paths.ts";
import { scratch } from "../io/support.ts";
import { SIZE, spoiltSales, until } from "./support.ts";

const [ENTER, ESCAPE, CLEAR] = ["\r", "\x1b[27u", "\x15"];
const QUICK = { method: ["cells"], workers: 1 };
// Workers that are told to stop may outlive a test by a moment.
const test = (name, fn) => Deno.test({ name, fn, sanitizeOps: false, sanitizeResources: false });

/** The UI on a table. `type` sends keys, and waits for the screen to match. */
function start(path, choices = QUICK, verdicts?) {
  const session = new Session({ path, verdicts, choose: () => choices }, SIZE);
  const { stdin, lastFrame, unmount } = render(<App session={session} colour />);
  const screen = () => stripVTControlCharacters(lastFrame());
  return {
    session,
    async type(keys, wanted) {
      for (const key of [keys].flat()) stdin.write(key);
      await Promise.race([
        session.ended,
        until(() => wanted.test(screen()), () => `${wanted}\n${screen()}`),
      ]);
    },
    async [Symbol.asyncDispose]() {
      unmount();
      await session[Symbol.asyncDispose]();
    },
  };
}

test("from a table to verdicts, an export and a model, which then opens at the results", async () => {
  using folder = scratch();
  const path = folder.file("sales.csv", spoiltSales());
  const [out, model] = [folder.file("out.csv", "precious"), folder.at("m.oddrow")];
  const expected = await rank(await readTable(path), { ...QUICK, workers: 0 });
  {
    await using ui = start(path);
    await ui.type([], /7 of 8 columns scored/);
    await ui.type(ENTER, /1 of 300/);
    assert.deepEqual(ui.session.state.review.ranking.scores, expected.scores);
    await ui.type(["/frnace", ENTER], /\(row 100\).*\/frnace/s);
    await ui.type([ESCAPE, "ga"], /1 anomaly/);
    await ui.type(["t", ENTER, "f1"], /2 of 2 · flagged/);
    await ui.type(["e1", CLEAR, path, ENTER], /it is an\s+input/);
    await ui.type([ENTER, "e1", CLEAR, out, ENTER], /exists/);
    assert.equal(Deno.readTextFileSync(out), "precious");
    await ui.type("2", /Wrote 2 rows/);
    await ui.type(["w", CLEAR, model, ENTER], /Wrote the model/);
    await ui.type(["e2", CLEAR, folder.at("all.jsonl"), ENTER], /Wrote 300 rows/);
    await ui.type([ESCAPE, ESCAPE], /columns scored/);
    await ui.type(ENTER, /2 of 300/);
  }
  const rows = (await readTable(out)).toArray().map((
    row,
  ) => [Number(row.source_row) - 1, row.anomaly_verdict]);
  assert.deepEqual(rows, [[expected.order[0], "anomaly"], [expected.order[1], null]]);
  const all = (await readTable(folder.at("all.jsonl"))).toArray();
  assert.deepEqual(all.flatMap((row) => row.anomaly_flag ? [Number(row.anomaly_rank)] : []), [
    1,
    2,
  ]);
  assert.equal((await loadModel(model)).members[0].method, "cells");

  await using again = start(path, { model, workers: 1 });
  await again.type([], /✗ +1 .*Resumed/s);
  assert.match(
    farewellLines(again.session.state).join("\n"),
    /1 anomaly and 0 normal.*\n.*oddrow score .*--model/,
  );
});

test("Esc cancels a scan, and a scan that fails says why; both go back", async () => {
  using folder = scratch();
  const path = folder.file("sales.csv", spoiltSales());
  await using slow = start(path, {
    method: ["noise"],
    set: { "noise.steps": 100_000 },
    workers: 1,
  });
  await slow.type([], /columns scored/);
  await slow.type(ENTER, /noise loss/);
  await slow.type(ESCAPE, /\[x\] country.*Cancelled/s);

  await using failing = start(path, { ...QUICK, reference: folder.at("nowhere.csv") });
  await failing.type([], /columns scored/);
  await failing.type(ENTER, /\[x\] country.*did not work.*nowhere/s);
});

test("a table that cannot be read ends the session with the reason", async () => {
  using folder = scratch();
  await using ui = start(folder.file("empty.csv", "a,b\n"));
  await assert.rejects(ui.session.ended, /has no rows/);
});

test("a change of the table is told on opening", async () => {
  using folder = scratch();
  const path = folder.file("sales.csv", spoiltSales());
  folder.file(
    "sales.verdicts.csv",
    "source_row,verdict,row_hash,copies,table_hash\n8,anomaly,v1:0,1,v1:1\n",
  );
  await using ui = start(path);
  await ui.type([], /table has changed.*Set aside: 1 verdict/s);
  assert.equal(ui.session.state.judging.verdicts.size, 0);
});

test("verdicts that cannot be saved are told of before any work, and are not lost", async () => {
  using folder = scratch();
  await using ui = start(folder.file("sales.csv", spoiltSales()), QUICK, folder.at("gone/v.csv"));
  await ui.type([], /Verdicts cannot be saved.*Keep verdicts in/s);
  await ui.type([ESCAPE, ENTER], /1 of 300/);
  await ui.type("aoq", /2 verdicts not saved/);
  assert.match(
    farewellLines(ui.session.state).join("\n"),
    /source_row,verdict\n\d+,anomaly\n\d+,normal/,
  );
  await ui.type(["1", CLEAR, folder.at("sales.csv"), ENTER], /it is an\s+input/);
  await ui.type([CLEAR, folder.at("v.csv"), ENTER], /^(?!.*(not saved|Keep verdicts))/s);
  await until(() => ui.session.state.judging.unsaved.size === 0);
  assert.match(Deno.readTextFileSync(folder.at("v.csv")), /\n\d+,anomaly,.*\n\d+,normal,/);
});

Deno.test("a folder's tables are listed before its folders, without verdicts or hidden files", async () => {
  using folder = scratch();
  for (
    const name of ["b10.csv", "b9.parquet", "b9.verdicts.csv", ".c.csv", "d.png", "e.JSONL.gz"]
  ) folder.file(name, "x");
  Deno.mkdirSync(folder.at("a"));
  const { entries } = await listFolder(folder.path);
  assert.deepEqual(entries.map(({ name }) => name), ["b9.parquet", "b10.csv", "e.JSONL.gz", "a"]);
});
