import assert from "node:assert/strict";
import { stripVTControlCharacters } from "node:util";
import { render } from "ink-testing-library";
import { loadModel, rank, readTable } from "../../mod.ts";
import { lock } from "../../src/review/verdicts/lock.ts";
import { hashText } from "../../src/stats/random.ts";
import { exitSummary } from "../../src/tui/exit_summary.ts";
import { App } from "../../src/tui/app.tsx";
import { Session } from "../../src/tui/session.ts";
import { currentRow, flaggedCount } from "../../src/tui/results/results.ts";
import { listFolder } from "../../src/tui/screens/files/state.ts";
import { sqliteFile } from "../io/database/support.ts";
import { scratch } from "../io/support.ts";
import { csvOf, sales } from "../support/tables.ts";
import { messySales, SIZE, spoiltSales, TYPOS, until, verdictsOf } from "./support.ts";

const [ENTER, TAB, ESCAPE, CLEAR] = ["\r", "\t", "\x1b[27u", "\x15"];
const QUICK = { method: ["cells"], workers: 1 };
// Workers that are told to stop may outlive a test by a moment.
const test = (name, fn) => Deno.test({ name, fn, sanitizeOps: false, sanitizeResources: false });

/** The UI on a table. `type` sends keys, and waits for the screen to match. */
function start(path, choices = QUICK, launch = {}) {
  const session = new Session({ path, ...launch, choose: () => choices }, SIZE);
  const { stdin, lastFrame, unmount } = render(<App session={session} colour />);
  const screen = () => stripVTControlCharacters(lastFrame());
  return {
    session,
    screen,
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

/** Scans, and goes to the list of all rows. */
async function toRows(ui) {
  await ui.type([], /columns scored/);
  await ui.type(ENTER, /1 of \d+ problem/);
  await ui.type(TAB, /\d of 30\d/);
}

test("a decision teaches at once; merges reach the next export", async () => {
  using folder = scratch();
  const exportOf = (seed) =>
    csvOf(
      sales(200, seed).map((sale, row) => ({
        ...sale,
        way: ["post", "van", "boat", "post", "Van"][hashText(`${row}`, seed) % 5],
      })),
    );
  const january = folder.file("january.csv", exportOf(1));
  {
    await using ui = start(january);
    await ui.type([], /columns scored/);
    await ui.type(["G", "M", "y"], /Merged 1 value in \d+ rows into van/i);
    await ui.type(["/post", ENTER], /is +post/);
    await ui.type([ESCAPE, "e", "mail", ENTER, ESCAPE, ENTER], /Ranked rows|of 200/);
    if (ui.session.state.screen === "problems") await ui.type(TAB, /\d of 200\b(?! flagged)/);
    await ui.type(["&way == 'boat'", ENTER], /· way == 'boat'/);
    const row = currentRow(ui.session.state);
    await ui.type(["#", "ask", "\x1bx", ENTER], /noted/);
    assert.equal(ui.session.state.decisions.review.rows.get(row).note, "ask");
    await ui.type(["$e", "ship", ENTER], /Learnt: .* in way/);
    assert.equal(currentRow(ui.session.state), row);
    await ui.type("u", /Learnt: \d+ cells cleared/);
    await ui.type("I", /would teach most/);
    // The next row is explained although the ranking changes meanwhile.
    await ui.type([ENTER, "d"], /is right as it is/);
    await ui.session.taught();
    await until(() => ui.session.state.results.explanations.has(currentRow(ui.session.state)));
  }
  await using ui = start(folder.file("february.csv", exportOf(2)), QUICK, { continue: january });
  await ui.type([], /2\s+merged\s+or\s+accepted\s+values/);
  await ui.type([ENTER, "w1", ENTER], /Wrote/);
  const ways = (await readTable(folder.at("february.cleaned.csv"))).toArray().map(({ way }) => way);
  assert.deepEqual([...new Set(ways)].map((way) => way.toLowerCase()).sort(), [
    "boat",
    "mail",
    "van",
  ]);
});

test("from a table to verdicts, an export and a model, which then opens at the results", async () => {
  using folder = scratch();
  const path = folder.file("sales.csv", spoiltSales());
  const [out, model] = [folder.file("out.csv", "precious"), folder.at("m.oddrow")];
  const expected = await rank(await readTable(path), { ...QUICK, workers: 0 });
  {
    await using ui = start(path);
    await toRows(ui);
    assert.deepEqual(ui.session.state.results.ranking.scores, expected.scores);
    await ui.type(["/frnace", ENTER], /\(row 100\).*\/frnace/s);
    await ui.type([ESCAPE, "ga"], /: anomaly/);
    await ui.type(["t", ENTER, "f1"], /2 of 2 · flagged/);
    await ui.type(["w4", CLEAR, path, ENTER], /it is an\s+input/);
    await ui.type([ENTER, "w4", CLEAR, out, ENTER], /exists/);
    assert.equal(Deno.readTextFileSync(out), "precious");
    await ui.type("2", /Wrote .*2 rows/);
    await ui.type(["w5", CLEAR, model, ENTER], /Wrote .*the model/);
    await ui.type(["w3", CLEAR, folder.at("all.jsonl"), ENTER], /Wrote .*300 rows/);
    await ui.type([ESCAPE, ESCAPE, ESCAPE], /columns scored/);
    await ui.type([ENTER, TAB], /2 of 300/);
    folder.file("sales.csv", spoiltSales(301));
    await ui.type(["w1", ENTER], /has changed\s+since\s+it\s+was\s+opened/);
    folder.file("sales.csv", spoiltSales());
  }
  const rows = (await readTable(out)).toArray()
    .map((row) => [Number(row.source_row) - 1, row.anomaly_verdict]);
  assert.deepEqual(rows, [[expected.order[0], "anomaly"], [expected.order[1], null]]);
  const all = (await readTable(folder.at("all.jsonl"))).toArray();
  assert.deepEqual(all.flatMap((row) => row.anomaly_flag ? [Number(row.anomaly_rank)] : []), [
    1,
    2,
  ]);
  assert.equal((await loadModel(model)).members[0].method, "cells");

  await using again = start(path, { model, workers: 1 });
  await again.type([], /✗ +1 S-1/);
  assert.match(
    exitSummary(again.session.state).join("\n"),
    /: 1 anomaly\.\n.*oddrow score .*--model/,
  );
});

test("a review reopens with its columns, threshold, order and model, without training", async () => {
  using folder = scratch();
  const path = folder.file("sales.csv", spoiltSales());
  let before;
  {
    await using ui = start(path, { ...QUICK, method: ["iforest"] });
    await ui.type([], /columns scored/);
    await ui.type("G ", /6 of 8 columns/);
    await toRows(ui);
    await ui.type(["lplz", "t5%", ENTER, "aoor"], /Re-ranked/);
    before = ui.session.state;
  }
  {
    await using ui = start(path, { workers: 1 });
    const fits = new Set();
    ui.session.subscribe(() => ui.session.state.training?.members.forEach((_, of) => fits.add(of)));
    await ui.type([], /Resumed/);
    const { state, state: { results } } = ui.session;
    assert.deepEqual([fits.size, flaggedCount(results), state.choices.exclude], [0, 15, ["days"]]);
    for (const part of ["threshold", "pinned", "hidden", "rows"]) {
      assert.deepEqual(results[part], before.results[part], part);
    }
    assert.deepEqual(
      results.ranking.toTable().toString(),
      before.results.ranking.toTable().toString(),
    );
    assert.deepEqual([verdictsOf(state), currentRow(state)], [
      verdictsOf(before),
      currentRow(before),
    ]);
  }
  await using other = start(path, { method: ["knn"] });
  await other.type([], /7 of 8 columns scored · method knn/);
  folder.file(".sales.review.oddrow", "damaged");
  await using broken = start(path, { workers: 1 });
  await broken.type([], /\[x\] country.*gone\s+or\s+altered/s);
});

test("tomorrow's export gets the model, verdicts, rules and dismissals, and shows what is new", async () => {
  using folder = scratch();
  const path = folder.file("monday.csv", csvOf(messySales()));
  {
    await using ui = start(path, { ...QUICK, method: ["iforest"] });
    await ui.type([], /columns scored/);
    await ui.type(ENTER, /1 of \d+ problem/);
    await ui.type(["/item", ENTER], /LAMP → lamp/);
    await ui.type([ESCAPE, "d", TAB, "&quantity >= 50", ENTER], /of 3 · quantity/);
    await ui.type(["f2", ENTER], /rule is added, and 3 rows break it/);
    await ui.type("a", /Rejected 3 rows/);
  }
  const records = messySales(302).map((record) => ({ ...record, exported_at: "Tuesday" }));
  records[30].total = 1;
  records[301].quantity = 77;
  const tomorrow = csvOf(records.reverse());
  const check = async (ui) => {
    await ui.type([], /Carried over from .*3 reviewed rows/s);
    const { results: { news, causes, ranking }, decisions: { review } } = ui.session.state;
    assert.deepEqual([...verdictsOf(ui.session.state).keys()].sort(), [171, 271, 281]);
    assert.deepEqual([review.rows.get(271).changed, review.dismissed.size], [["total"], 1]);
    assert(causes.some(({ key }) => review.dismissed.has(key)));
    assert.deepEqual([...causes.find(({ kind }) => kind === "rule").rows], [0, 171, 271, 281]);
    assert.deepEqual([0, 171, 301 - TYPOS[1]].map((row) => news.rows.has(row)), [
      true,
      false,
      false,
    ]);
    assert.equal(ranking.model.rows, 300);
  };
  {
    await using offered = start(folder.file("tuesday.csv", tomorrow), { workers: 1 });
    await offered.type([], /P carries over the review of monday.csv/);
    await offered.type("P", /./);
    await check(offered);
  }
  {
    await using named = start(folder.file("t.csv", tomorrow), { workers: 1 }, { continue: path });
    await check(named);
  }
  await using replaced = start(folder.file("monday.csv", tomorrow), { workers: 1 });
  await check(replaced);
});

test("with two sessions on one file, an undo brings back the other's verdict", async () => {
  using folder = scratch();
  const path = folder.file("sales.csv", spoiltSales());
  await using one = start(path, { ...QUICK, method: ["iforest"] });
  await using two = start(path, { ...QUICK, method: ["iforest"] });
  await Promise.all([one.type([], /columns scored/), two.type([], /columns scored/)]);
  await Promise.all([toRows(one), toRows(two)]);
  await one.type("o", /: normal/);
  await two.type("au", /Undone/);
  await until(() => two.session.state.decisions.unsaved.length === 0);
  assert.deepEqual([...verdictsOf(two.session.state).values()], ["normal"]);
  assert.match(Deno.readTextFileSync(folder.at("sales.verdicts.csv")), /^.*\n\d+,normal,.*\n$/);
});

test("a decision is drawn only once it is on disk", async () => {
  using folder = scratch();
  await using ui = start(folder.file("sales.csv", spoiltSales()), {
    ...QUICK,
    method: ["iforest"],
  });
  await toRows(ui);
  const path = folder.at("sales.verdicts.csv");
  {
    using _ = await lock(path);
    await ui.type("a", /Saving…|: anomaly/);
    assert.doesNotMatch(ui.screen(), /anomaly|✗/);
  }
  await ui.type([], /: anomaly/);
  assert.match(Deno.readTextFileSync(path), /,anomaly,/);
});

test("a workbook's sheet is asked for, and each sheet has a verdict file of its own", async () => {
  using folder = scratch();
  const path = folder.at("book.xlsx");
  Deno.copyFileSync(new URL("../io/writers/workbooks/report.xlsx", import.meta.url), path);
  await using ui = start(path);
  await ui.type([], /Which sheet/);
  const { sheet, sheets } = ui.session.state.source;
  const other = sheets.findLastIndex((name) => name !== sheet && name !== "Empty");
  await ui.type(`${other + 1}`, new RegExp(`book.xlsx · ${sheets[other]}.*columns? scored`, "s"));
  const { decisions, choices } = ui.session.state;
  assert.deepEqual([decisions.path, choices.sheet], [
    `${path}.${sheets[other]}.verdicts.csv`,
    sheets[other],
  ]);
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
  await ui.type([], /table has changed.*Set aside: 1 row/s);
  assert.equal(verdictsOf(ui.session.state).size, 0);
});

test("verdicts that cannot be saved are told of before any work, and are not lost", async () => {
  using folder = scratch();
  await using ui = start(folder.file("sales.csv", spoiltSales()), QUICK, {
    verdicts: folder.at("gone/v.csv"),
  });
  await ui.type([], /Verdicts cannot be saved.*Keep verdicts in/s);
  await ui.type(ESCAPE, /columns scored/);
  await toRows(ui);
  await ui.type("aoq", /2 decisions not saved/);
  assert.match(
    exitSummary(ui.session.state).join("\n"),
    /source_row,verdict.*\n\d+,anomaly.*\n\d+,normal/,
  );
  await ui.type(["1", CLEAR, folder.at("sales.csv"), ENTER], /it is an\s+input/);
  await ui.type([CLEAR, folder.at("v.csv"), ENTER], /^(?!.*(not saved|Keep verdicts))/s);
  await until(() => ui.session.state.decisions.unsaved.length === 0);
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

test("a database's tables are offered, and each has its own verdicts and cleaned copy", async () => {
  using folder = scratch();
  const rows = messySales();
  const path = sqliteFile(folder.at("shop.db"), "", { early: rows.slice(0, 50), sales: rows });
  await using ui = start(path);
  await ui.type([], /Choose a table.*early.*sales/s);
  await ui.type(ENTER, /shop.db#early.*columns scored/s);
  await ui.type(["S", "2"], /shop.db#sales.*columns scored/s);
  assert.equal(ui.session.state.decisions.path, folder.at("shop.sales.db.verdicts.csv"));
  await toRows(ui);
  await ui.type("a", /: anomaly/);
  await ui.type(["w", "1", ENTER], /cleaned.parquet: 299 rows/);
  assert.equal((await readTable(folder.at("shop.sales.cleaned.parquet"))).numRows, 299);
});

test("a rule that is added is saved in the rules file, whose rules the next session checks", async () => {
  using folder = scratch();
  const path = folder.file("sales.csv", csvOf(messySales()));
  const rulesFile = folder.at("rules.yaml");
  {
    await using ui = start(path, { ...QUICK, rulesFile });
    await toRows(ui);
    await ui.type(["&quantity >= 50", ENTER], /of 3 · quantity/);
    await ui.type(["f2", CLEAR, "quantity < 50", ENTER], /The rule is saved in/);
  }
  assert.match(Deno.readTextFileSync(rulesFile), /^ {2}- rule: quantity < 50$/m);
  await using ui = start(folder.file("next.csv", csvOf(messySales())), { ...QUICK, rulesFile });
  await ui.type([], /Enter scan/);
  await ui.type(ENTER, /"quantity < 50" does not hold/);
});
