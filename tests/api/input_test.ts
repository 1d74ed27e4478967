import assert from "node:assert/strict";
import { tableFromJSON } from "apache-arrow";
import * as oddrow from "../../mod.ts";
import { OPTION_NAMES } from "../../src/text/option_names.ts";
import { readText, scratch, times } from "../io/support.ts";
import { ROOT } from "../support/command.ts";

const QUICK = { method: "knn", workers: 0, device: "cpu" };
const ROWS = times(80, (i) => ({
  items: 1 + i % 9,
  total: 5 * (1 + i % 9) + i % 2,
  ...i % 8 === 0 && { coupon: i % 16 ? "A" : "B", refund: i / 7, returned: `2024-03-1${i % 9}` },
}));
const model = await oddrow.fit(ROWS, QUICK);

Deno.test("rows without any key are an error, not an empty result", async () => {
  await assert.rejects(model.score([{}]), /No row has any key/);
  await assert.rejects(readText("{}\n{}\n"), /no row has any key/);
  assert.equal((await model.score([])).numRows, 0);
});

Deno.test("a row that omits keys scores alone as it does beside others", async () => {
  const row = { items: 2, total: 11 };
  const scoreOf = (table) => table.toArray().find((r) => Number(r.source_row) === 1).anomaly_score;
  const beside = scoreOf(await model.score([row, ROWS[0]]));
  const [streamed] = await Array.fromAsync(model.scoreStream([[row]], QUICK));
  assert.equal(scoreOf(streamed), beside);
  assert.equal(scoreOf(await model.score([row])), beside);
  assert.equal(scoreOf(await model.score(await readText(JSON.stringify(row)))), beside);
  assert.equal((await model.rank([row])).scores[0], beside);
  const against = (rows) => oddrow.scan(rows, { ...QUICK, reference: ROWS });
  assert.equal(scoreOf(await against([row])), scoreOf(await against([row, ROWS[0]])));
});

Deno.test("a key that was never empty, a misspelt key and a lost column are refused", async () => {
  await assert.rejects(model.score([{ items: 2 }]), /lacks the column "total"/);
  await assert.rejects(model.score([{ items: 2, total: 11, cupon: "A" }]), /"cupon" meant to be/);
  await assert.rejects(model.score(tableFromJSON([{ items: 2, total: 11 }])), /lacks the columns/);
});

Deno.test("every function refuses a misspelt option, and names the right one", async () => {
  using folder = scratch();
  const [csv, out] = [folder.file("in.csv", "a\n1\n"), folder.at("out.csv")];
  const ranking = await model.rank(ROWS);
  const calls = [
    (options) => oddrow.scan(ROWS, options),
    (options) => oddrow.fit(ROWS, options),
    (options) => model.score(ROWS, options),
    (options) => model.rank(ROWS, options),
    (options) => Array.fromAsync(model.scoreStream([ROWS], options)),
    (options) => oddrow.adapt(model, [ROWS], options),
    (options) => oddrow.drift(ROWS, ROWS, options),
    (options) => oddrow.evaluate(ROWS, options),
    (options) => oddrow.synthesize(ROWS, options),
    (options) => oddrow.fitDensity([[1]], options),
    (options) => oddrow.fix(ROWS, options),
    (options) => oddrow.fixFile(csv, out, options),
    (options) => oddrow.rowFilter(ROWS, "items > 1", options),
    (options) => oddrow.readTable(csv, options),
    (options) => oddrow.readVerdicts(csv, ROWS, options),
    (options) => oddrow.writeTable(out, ranking.table, options),
    (options) => oddrow.writeReport(folder.at("r.html"), ranking, options),
    (options) => oddrow.writeWorkbook(folder.at("r.xlsx"), ranking, options),
    (options) => new oddrow.Reranker(ranking, options),
    (options) => new oddrow.StreamReport(model, options),
  ];
  for (const call of calls) {
    for (
      const [wrong, right] of [["exlcude", "exclude"], ["date_order", "dateOrder"], [
        "role",
        "roles",
      ]]
    ) {
      const message = `There is no option "${wrong}". Did you mean "${right}"?`;
      await assert.rejects(
        async () => await call({ [wrong]: 1 }),
        { name: "UsageError", message },
        `${call}`,
      );
    }
  }
});

Deno.test("one object may hold the options of several functions, and a program's own", async () => {
  using folder = scratch();
  const options = { ...QUICK, delimiter: ",", keepFormulas: true, input: "in.csv", verbose: true };
  await oddrow.writeTable(folder.at("in.csv"), await oddrow.scan(ROWS, options), options);
  assert.equal((await oddrow.readTable(folder.at("in.csv"), options)).numRows, ROWS.length);
});

Deno.test("the names of options are those of the exported types", async () => {
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["doc", "--json", "mod.ts"],
    cwd: ROOT,
  }).output();
  // `DensityOptions` picks these from the flow's settings.
  const names = new Set(["architecture", "map", "conditioner", "augment", "growth"]);
  JSON.parse(new TextDecoder().decode(stdout), (_, node) => {
    for (const { def } of /Options$/.test(node?.name) ? node.declarations ?? [] : []) {
      for (const { name } of def?.properties ?? []) names.add(name);
    }
    return node;
  });
  assert.deepEqual([...OPTION_NAMES].sort(), [...names].sort());
});
