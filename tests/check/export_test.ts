import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { learnRules, readTable, writeRules } from "../../mod.ts";
import { RuleChecker } from "../../src/check/rules/evaluate.ts";
import { exportRules, sqlScript } from "../../src/check/rules/export/sql.ts";
import { parseRules } from "../../src/check/rules/read.ts";
import { statementOf } from "../../src/check/rules/rule.ts";
import { openDatabase } from "../../src/io/parquet/database.ts";
import { Random } from "../../src/stats/random.ts";
import { run } from "../support/command.ts";
import { duckDbFile } from "../io/database/support.ts";
import { fixture, scratch, times } from "../io/support.ts";

/** A name that would end a quoted name in SQL, and start a tag in dbt. */
const ODD = `x"; {{ it's }} {% --`;
const CELLS = {
  a: ["0", "1", "-2.5", "0.1", "0.30000000000000004", "7", "12", "", "n/a", "many", "-"],
  b: ["0", "2", "0.2", "-1", "0.5", "3", ""],
  day: ["2025-03-02", "2025-03-03 23:30:00", "2025-03-03T23:30:00-02:00", "2999-01-01", "", "soon"],
  other: ["2025-03-02", "2025-03-04", ""],
  ok: ["true", "no", "Y", "0", "", "perhaps"],
  word: ["ab", "Ab", " ab ", "AB-12", "é🦆", "it's", "7.0", "NULL", ""],
  [ODD]: ["u", "u", "v", "{{ 1 }}", ""],
};
const EXPRESSIONS = [
  ...["==", "!=", "<", "<=", ">", ">="].flatMap((
    is,
  ) => [`a ${is} 0.3`, `a ${is} b + 0.1`, `day ${is} other`]),
  ...[
    "a / b",
    "a % b",
    "a ** b",
    "-a - -1",
    "round(a)",
    "round(a / 3, 1)",
    "min(a, b)",
    "max(a, -b)",
    "abs(a)",
  ].map((sum) => `${sum} > 0.5`),
  ...["year", "month", "day", "weekday", "hour"].map((part) => `${part}(day) % 2 == 0`),
  "day - other > 1.99",
  "day + b > '2025-03-04'",
  "day - 1 < today()",
  "a in (1, 7) or b not in [2]",
  "word in ('ab', 'it''s', '7')",
  "word > 'a' and length(word) == 2",
  "lower(word) == 'ab' or upper(word) == word",
  "contains(word, 'b') and starts_with(word, 'a') or ends_with(word, '2')",
  String.raw`matches(word, '[A-Z]{2}\-\d+|..')`,
  "ok or a > 0",
  "ok == 'yes' and not missing(a)",
  "ok + 1 > b",
  "word == null or day != null",
  "is_number(word) or is_date(word)",
  `\`${ODD}\` != '{{ 1 }}'`,
];
const TYPES = {
  a: "number",
  b: "integer",
  day: "date",
  other: "date",
  ok: "boolean",
  word: "text",
  [ODD]: "text",
};
const RULES = parseRules(
  JSON.stringify({
    version: 1,
    table: "sales.my table",
    rules: [
      ...Object.entries(TYPES).map(([column, type]) => ({ column, type, required: true })),
      { column: "word", values: ["ab", "é🦆"], severity: "warn" },
      { unique: ["a", "b", "day"] },
      { column: ODD, decided_by: ["ok", "other"], tolerate: "99%" },
      { column: "word", references: { table: "words", column: "key" } },
      ...EXPRESSIONS.map((rule) => ({ rule })),
    ],
  }),
  "r.yaml",
);
const WORDS = [{ key: "ab" }, { key: "7" }, { key: null }];

/** A table of every mix of cells, and the SQL that loads it with the types that DuckDB finds. */
function mixedTable(folder) {
  const random = new Random(1);
  const line = (cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join();
  const rows = times(
    300,
    (row) => line([`${row}`, ...Object.values(CELLS).map((cells) => random.pick(cells))]),
  );
  const path = folder.file("t.csv", [line(["n", ...Object.keys(CELLS)]), ...rows].join("\n"));
  const load = `CREATE SCHEMA sales; CREATE TABLE sales."my table" AS FROM '${path}';
    CREATE TABLE words AS FROM (VALUES ('ab'), ('7'), (NULL)) AS t(key)`;
  return { path, load };
}

/** Runs each query, whose first column numbers the rows. Gives the rules that no row breaks. */
async function assertSameRows(load, table, file, related) {
  using database = await openDatabase();
  await database.connection.run(`${load}; SET TimeZone = 'Asia/Tokyo'`);
  const checker = new RuleChecker(table, file, { related });
  const unbroken = [];
  for (const { rule, query } of exportRules(file)) {
    const rows = (await database.connection.runAndReadAll(query)).getRows().map(([n]) => Number(n));
    assert.deepEqual(rows.sort((a, b) => a - b), [...checker.brokenRows(rule)], statementOf(rule));
    if (rows.length === 0) unbroken.push(statementOf(rule));
  }
  await database.connection.run(sqlScript(exportRules(file)));
  return unbroken;
}

Deno.test("in DuckDB, every kind of rule and every operator finds the rows that we find", async () => {
  using folder = scratch();
  const { path, load } = mixedTable(folder);
  const unbroken = await assertSameRows(load, await readTable(path), RULES, [{
    name: "words",
    table: WORDS,
  }]);
  assert.deepEqual(unbroken.filter((rule) => !/type text|^other is of the type/.test(rule)), []);
});

Deno.test("so do the rules that are learnt from a table, also without their types", async () => {
  const table = await readTable(fixture("orders.csv"));
  const { rules } = await learnRules(table, { workers: 0 });
  const load = `CREATE TABLE data AS SELECT row_number() OVER () - 1, * FROM '${
    fixture("orders.csv")
  }'`;
  for (const some of [rules, rules.filter(({ test }) => test !== "type")]) {
    assert((await assertSameRows(load, table, { rules: some })).length < some.length);
  }
});

Deno.test("a reference to a column that the parent lacks is an error of the query", async () => {
  const rules = [{ column: "key", references: { table: "parent", column: "key" } }];
  const [{ query }] = exportRules(parseRules(JSON.stringify({ version: 1, rules }), "rules.yaml"));
  using database = await openDatabase(64);
  await database.connection.run(
    "CREATE TABLE data AS SELECT 7 AS key; CREATE TABLE parent AS SELECT 1 AS id",
  );
  await assert.rejects(database.connection.run(query), /"key" was selected but was not found/);
});

Deno.test("a rule that cannot be exported is listed, and one that is off is not", async () => {
  using folder = scratch();
  const items = "- rule: matches(a, '(?!x).')\n- rule: a > 0\n  severity: off\n- rule: b > 0";
  const notes = [];
  const path = folder.at("r.sql");
  await writeRules(path, parseRules(`version: 1\nrules:\n${items}`, "r"), {
    onNote: (note) => notes.push(note),
  });
  const script = Deno.readTextFileSync(path);
  assert.match(notes.join(), /^Not exported, since .*look-around.*matches\(a/);
  assert.deepEqual([script.includes(`-- ${notes[0]}`), script.match(/^SELECT/gm).length], [
    true,
    1,
  ]);
});

Deno.test("a dbt export replaces its own tests, and leaves the rest of a project alone", async () => {
  using folder = scratch();
  folder.file("dbt_project.yml", "name: mine");
  const write = (rules) => writeRules(folder.path, { table: "t", rules }, { format: "dbt" });
  await write(RULES.rules);
  folder.file("tests/oddrow_t/mine.sql", "SELECT 1");
  await write(RULES.rules.slice(0, 1));
  assert.deepEqual(
    globSync("**/*.*", { cwd: folder.path }).map((path) => path.replaceAll("\\", "/")).sort(),
    [
      "dbt_project.yml",
      "models/oddrow_t.yml",
      "tests/oddrow_t/mine.sql",
      "tests/oddrow_t/oddrow_t_a_type.sql",
    ],
  );
  assert.equal(Deno.readTextFileSync(folder.at("dbt_project.yml")), "name: mine");
});

/** The dbt program, with its DuckDB adapter. CI installs it. */
const DBT = Deno.env.get("ODDROW_TEST_DBT");

Deno.test("dbt runs the exported project, and counts the same rows", { ignore: !DBT }, async () => {
  using folder = scratch();
  const { path, load } = mixedTable(folder);
  const rules = RULES.rules.filter((rule) => rule.test !== "rule" || rule.expression.includes(ODD));
  await writeRules(folder.at("project"), { ...RULES, rules }, { format: "dbt" });
  const env = {
    ODDROW_DUCKDB: await duckDbFile(folder.at("shop.duckdb"), load),
    DO_NOT_TRACK: "1",
  };
  const { stdout } = await run(DBT, ["test", "--no-send-anonymous-usage-stats"], {
    cwd: folder.at("project"),
    env,
  });
  assert.match(stdout, /Done\. PASS/);
  const { results } = JSON.parse(
    Deno.readTextFileSync(folder.at("project/target/run_results.json")),
  );

  const checker = new RuleChecker(await readTable(path), RULES, {
    related: [{ name: "words", table: WORDS }],
  });
  const expected = rules.map((rule) => {
    const { length } = checker.brokenRows(rule);
    return length / 300 > rule.tolerate ? `${rule.severity} ${length}` : "pass 0";
  });
  assert.deepEqual(
    results.map(({ status, failures }) => `${status} ${failures}`).sort(),
    expected.sort(),
    stdout,
  );
});
