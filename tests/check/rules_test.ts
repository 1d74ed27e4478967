import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { check, fit, learnRules, rank, readRules, UsageError } from "../../mod.ts";
import { RuleChecker } from "../../src/check/rules/evaluate.ts";
import { parseRules } from "../../src/check/rules/read.ts";
import { conditionsOf, statementOf } from "../../src/check/rules/rule.ts";
import { appendRule, rulesYaml } from "../../src/check/rules/write.ts";
import { toTable } from "../../src/io/rows.ts";
import { Random } from "../../src/stats/random.ts";
import { readText, scratch, SEEDED, times } from "../io/support.ts";

const V1 = fileURLToPath(new URL("fixtures/v1.rules.yaml", import.meta.url));
const QUICK = { method: "hbos", workers: 0 };
const fileOf = (items) => parseRules(`version: 1\nrules:\n${items}`, "r.yaml");
const bare = ({ rules }) => rules.map(({ place: _place, evidence: _evidence, ...rule }) => rule);

/** Parcels with a formula, a dependency, an order, a pattern, and a column that shipped ones fill. */
function parcels(count, seed) {
  const random = new Random(seed);
  return times(count, (i) => {
    const [items, price, zip] = [
      1 + random.integer(9),
      random.integer(9000) / 100,
      random.integer(12),
    ];
    const [sent, shipped] = [Date.UTC(2025, 0, 1 + random.integer(200)), random.uniform() < 0.6];
    const days = random.integer(9);
    const dateOf = (time) => new Date(time).toISOString().slice(0, 10);
    return {
      parcel_id: `P-${1000 * seed + 10000 + i}`,
      items,
      "unit price": price,
      total: Math.round(119 * items * price) / 100,
      zip: `Z${zip}`,
      town: ["Bonn", "Ulm", "Gent", "Lyon"][zip % 4],
      start: dateOf(sent),
      end: dateOf(sent + days * 86_400_000),
      days,
      status: shipped ? "shipped" : "open",
      carrier: shipped ? random.pick(["post", "van"]) : null,
    };
  });
}

Deno.test("a rules file of format 1 finds each kind of breach", async () => {
  const table = await readText([
    "id,shop,day,paid,price,city",
    "1,007,2025-03-01,yes,3,Bonn",
    "2,007,2025-03-01,no,free,Bonn",
    "2,007,soon,maybe,4,Ulm",
    "4.5,7,2025-03-09,1,5,Gent",
    ",no,2025-03-02,0,6,",
  ].join("\n"));
  const related = [{ name: "shops", table: [{ code: "007" }, { code: "7" }] }];
  const { findings } = await check(table, {
    rulesFile: await readRules(V1),
    related,
    asOf: "2025-03-04",
  });
  assert.deepEqual(
    findings.map(({ severity, message }) =>
      `${severity} ${message.replace("; see v1.rules.yaml", "")}`
    ),
    [
      'fail 1 row breaks "id is of the type integer": row 4 ("4.5"):6',
      'fail 1 row breaks "id is required": row 5:7',
      'fail 2 rows break "id is unique": row 2 ("2"), 3 ("2"):8',
      'fail 1 row breaks "day is of the type date": row 3 ("soon"):16',
      'fail 1 row breaks "paid is of the type boolean": row 3 ("maybe"):18',
      'fail 1 row breaks "city is decided by shop": row 3 ("Ulm"):23',
      'fail 1 row breaks "shop is in shops.code": row 5 ("no"):25',
      'fail 1 row breaks "price > 0 and day < today() + 1" (20%, of 10% tolerated): row 4 ("5"):26',
      `warn 1 row breaks "shop is one of 007, no, 1.50, it's": row 4 ("7"):13`,
    ],
  );
});

Deno.test("a bad line is refused with its place", async () => {
  for (
    const [items, message] of [
      [
        "- column: a\n  requierd: true",
        /^r.yaml:4: "requierd" is unknown. Did you mean "required"/,
      ],
      ["- rule: a > 0\n- rule: a >", /^r.yaml:4: Cannot use/],
      ["- rule: a > 0\n  rule: b > 0", /^r.yaml:4: .*unique/],
      ["- rule: `a b` > 0", /^r.yaml:3: .*put it in quotes/],
      ["- rule: a > 0\n  tolerate: 5", /^r.yaml:4: "5" is no share/],
      ["- rule: a > 0\n  severity: fatal", /^r.yaml:4: "fatal" is unknown/],
      ["- column: a", /^r.yaml:3: The rule has no test/],
      ["- required: true", /^r.yaml:3: "required" needs a "column"/],
      ["- column: a\n  required: false", /^r.yaml:4: .*severity: off/],
      ["- column: a\n  values: []", /^r.yaml:4: The list is empty/],
      ["- a > 0", /^r.yaml:3: Lines such as/],
      ["- rule: a > 0\n---\n- rule: b > 0", /^r.yaml:4: .*multiple documents/],
    ]
  ) {
    assert.throws(
      () => fileOf(items),
      (error) => error instanceof UsageError && message.test(error.message),
      items,
    );
  }
  assert.throws(() => parseRules("rules: []", "r.yaml"), /version: 1/);
  assert.throws(() => parseRules("version: 2\nnews: 1", "r.yaml"), /format 2, from a newer oddrow/);

  const run = (items) => check([{ a: 1, b: "x" }], { rulesFile: fileOf(items) });
  await assert.rejects(run("- rule: a > 0\n- rule: a + b > 0"), /r.yaml:4: .*"\+" cannot take/);
  await assert.rejects(run("- rule: matches(b, '(')"), /r.yaml:3: .*the pattern is faulty/);
  await assert.rejects(
    run("- column: a\n  references: {table: t, column: id}"),
    /r.yaml:4: .*--related/,
  );
  assert.match((await run("- rule: aa > 0")).findings[0].message, /no column aa, .*r.yaml:3/);
});

Deno.test("any names and values survive the file and the expressions made of them", async () => {
  const text = fc.string({
    unit: fc.constantFrom(..."ab1 '\"`\\#:,-[{\né"),
    minLength: 1,
    maxLength: 6,
  })
    .filter((text) => text.trim() === text && text !== "-");
  await fc.assert(
    fc.property(
      text,
      fc.uniqueArray(text, { minLength: 2, maxLength: 4 }),
      (column, [other, ...values]) => {
        const rule = { test: "values", column, values, severity: "warn", tolerate: 0.0037 };
        const stated = {
          test: "rule",
          expression: conditionsOf(rule)[0],
          severity: "off",
          tolerate: 0,
        };
        const file = {
          rules: [
            { test: "type", column, type: "text", severity: "fail", tolerate: 0 },
            rule,
            stated,
          ],
        };
        assert.deepEqual(bare(parseRules(rulesYaml(file), "r")), file.rules);
        const table = toTable([...values, other].map((value) => ({ [column]: value })));
        assert.deepEqual([...new RuleChecker(table, file).brokenRows(stated)], [values.length]);
      },
    ),
    { ...SEEDED, numRuns: 150 },
  );
});

Deno.test("a list of any length is checked", async () => {
  const values = times(900, (i) => `code${i}`);
  const rulesFile = fileOf(`- column: a\n  values: [${values}]`);
  const { findings } = await check([{ a: "code0" }, { a: "code899" }, { a: "code900" }], {
    rulesFile,
  });
  assert.match(findings[0].message, /^1 row breaks .*row 3/);
});

Deno.test("learnt rules pass on their own table and on the next, and fail where a row breaks one", async (t) => {
  const own = parcels(600, 1);
  own[5].total += 40;
  const learnt = await learnRules(own, { workers: 0 });
  using model = await fit(own, QUICK);
  for (const [name, written] of [["a table", learnt], ["a model", await learnRules(model)]]) {
    await t.step(`from ${name}`, async () => {
      const rulesFile = parseRules(rulesYaml(written), "r.yaml");
      for (const table of [own, parcels(600, 2)]) {
        assert.deepEqual((await check(table, { rulesFile })).findings, []);
      }
      assert.deepEqual(
        rulesFile.rules.filter(({ tolerate }) => tolerate > 0).map((rule) =>
          /total/.test(statementOf(rule))
        ),
        [true],
      );
      for (
        const [change, rows, message] of [
          [{ parcel_id: "P-12001" }, 1, /parcel_id is unique/],
          [{ parcel_id: "p12" }, 1, /matches\(parcel_id/],
          [{ total: 0.77 }, 20, /20 rows break .*total/],
          [{ zip: "Z0", town: "Ulm" }, 1, /town is decided by zip/],
          [{ end: "2024-01-01" }, 1, /end >= start/],
          [{ days: 77 }, 1, /end - start/],
          [{ status: "shipped", carrier: null }, 1, /not missing\(carrier\) or status not in/],
          [{ status: "lost" }, 1, /status is one of/],
          [{ items: null }, 1, /items is required/],
        ]
      ) {
        const spoilt = parcels(600, 2).map((parcel, row) =>
          row < rows ? { ...parcel, ...change } : parcel
        );
        const { status, findings } = await check(spoilt, { rulesFile });
        assert.equal(status, "fail", `${message}`);
        assert.match(findings.map(({ message }) => message).join("\n"), message);
      }
    });
  }
  assert.match(rulesYaml(learnt), /# holds in 599 of 600 rows\n {2}- rule: .*total/);

  await t.step("a rule that is off hides the same learnt rule from a scan", async () => {
    const formulas = async (rulesFile) =>
      (await model.rank(own, { rulesFile, workers: 0 })).problems.filter(({ kind }) =>
        kind === "formula"
      ).length;
    const off = { rules: learnt.rules.map((rule) => ({ ...rule, severity: "off" })) };
    assert.deepEqual([await formulas(undefined), await formulas(off)], [1, 0]);
  });

  await t.step("score checks the rules about one row, and names the others", async () => {
    const [notes, rows] = [[], []];
    await model.score(own.slice(0, 50), {
      rulesFile: fileOf("- rule: parcel_id != 'P-11007'\n- unique: [zip]"),
      workers: 0,
      onNote: (note) => notes.push(note),
      onProblems: (problems) =>
        void rows.push(...problems.flatMap(({ kind, rows }) => kind === "rule" ? [...rows] : [])),
    });
    assert.deepEqual(rows, [7]);
    assert.match(notes.join(), /Not checked here.*zip is unique/);
  });
});

Deno.test("a scan lists and flags the rows that break a file's rule or a reference", async () => {
  const table = parcels(300, 3);
  const zips = times(12, (i) => ({ zip: `Z${i}`, town: ["Bonn", "Ulm", "Gent", "Lyon"][i % 4] }));
  [table[10].zip, table[20].parcel_id] = ["Z77", table[21].parcel_id];
  Object.assign(table[30], { zip: "Z1", town: "Lyon" });
  const options = {
    ...QUICK,
    related: [{ name: "zips", table: zips }],
    rulesFile: fileOf("- unique: parcel_id"),
  };
  const { problems, flags } = await rank(table, options);
  const cellsOf = (wanted) =>
    problems.filter(({ kind }) => kind === wanted).flatMap(({ cells }) => cells);
  assert.deepEqual(cellsOf("rule").map(({ row }) => row), [20, 21]);
  assert.deepEqual(
    cellsOf("reference").map(({ row, column, suggestion }) => [row, column, suggestion]).sort(),
    [
      [10, "zip", null],
      [30, "town", "Ulm"],
    ],
  );
  assert.deepEqual([10, 20, 21, 30].map((row) => flags[row]), [1, 1, 1, 1]);
  await assert.rejects(
    rank(table, { rulesFile: fileOf("- rule: totl > 0") }),
    /r.yaml:3: .*Did you mean "total"/,
  );
});

Deno.test("a rule is added to a file once, and its comments and values stay", async () => {
  using folder = scratch();
  const path = folder.file("r.yaml", Deno.readTextFileSync(V1));
  for (const _ of [1, 2]) await appendRule(path, "`a b` > 1");
  const added = { test: "rule", expression: "`a b` > 1", severity: "fail", tolerate: 0 };
  assert.deepEqual(bare(await readRules(path)), [...bare(await readRules(V1)), added]);
  assert.match(Deno.readTextFileSync(path), /^# Format 1/);
});
