import assert from "node:assert/strict";
import { fit, methods, OddrowError, rank, readTable, scan, UsageError } from "../../mod.ts";
import { sum } from "../../src/stats/summary.ts";
import { gaussianRows, QUICK, QUICK_NETWORKS, sales } from "../support/tables.ts";
import { fixture } from "../io/support.ts";

const column = (table, name) => [...table.getChild(name)];

Deno.test("the default scan puts the planted orders on top, and flags few others", async () => {
  const ranking = await rank(await readTable(fixture("orders.csv")));
  const planted = column(await readTable(fixture("orders_planted.csv")), "source_row");
  const findings = planted.map((row) => ranking.at(Number(row) - 1));
  assert(findings.filter(({ rank }) => rank <= 25).length >= 17);
  assert(findings.filter(({ flag }) => flag).length >= 16);
  assert(sum(ranking.flags) <= 40, `${sum(ranking.flags)} flags`);
});

Deno.test("a scan gives the result columns, then the table's own, by rank", async () => {
  const rows = sales(300);
  const ranked = await scan(rows, QUICK);
  assert.deepEqual(ranked.schema.fields.map(({ name }) => name), [
    "source_row",
    "anomaly_rank",
    "anomaly_score",
    "anomaly_p",
    "anomaly_flag",
    "anomaly_column",
    "anomaly_reason",
    ...Object.keys(rows[0]),
  ]);
  assert.deepEqual(column(ranked, "anomaly_rank"), rows.map((_, i) => i + 1));
  const scores = column(ranked, "anomaly_score");
  assert.deepEqual(scores, scores.toSorted((a, b) => b - a));
  assert.deepEqual(
    column(ranked, "ref"),
    column(ranked, "source_row").map((row) => rows[row - 1].ref),
  );
});

Deno.test("the seed decides the result, and the number of workers does not", async () => {
  const rows = sales(2100);
  const scores = async (options) => (await rank(rows, { ...QUICK, ...options })).scores;
  const alone = await scores({});
  assert.deepEqual(await scores({ workers: 2 }), alone);
  assert.notDeepEqual(await scores({ seed: 1 }), alone);
});

Deno.test("a Parquet copy gets the flags of its CSV, and the scores of its rows without a problem", async () => {
  const [csv, parquet] = await Promise.all(
    ["orders.csv", "orders.parquet"].map(async (name) => {
      const ranking = await rank(await readTable(fixture(name)), { method: "knn" });
      return [
        ranking.flags,
        ranking.scores.filter((_, row) => ranking.problemsAt(row).length === 0),
      ];
    }),
  );
  assert.deepEqual(parquet, csv);
});

Deno.test("scores keep their order far beyond the training rows, however votes are combined", async () => {
  const far = [10, 1e2, 1e4, 1e8].map((x0) => ({ x0, x1: 0 }));
  for (const combine of ["glrt", "fisher", "simes"]) {
    const { scores } = await rank(far, {
      ...QUICK_NETWORKS,
      combine,
      reference: gaussianRows(300, 2, 1),
    });
    assert(
      scores.every((score, i) => Number.isFinite(score) && !(score <= scores[i - 1])),
      combine,
    );
  }
});

Deno.test("trimming keeps a network from learning a cluster of anomalies", async () => {
  const rows = [...gaussianRows(40, 6, 1, 4), ...gaussianRows(760, 6, 2)];
  const { order } = await rank(rows, { method: "noise" });
  assert(order.subarray(0, 40).filter((row) => row < 40).length >= 38);
});

Deno.test("IDs and excluded columns stay out of the model", async () => {
  const rows = sales(200);
  const spoilt = rows.with(5, { ...rows[5], ref: "S-9-9999", quantity: 1e6 });
  const options = { method: "knn", exclude: ["quantity"] };
  const ranking = await rank(spoilt, options);
  assert.deepEqual(ranking.scores, (await rank(rows, options)).scores);
  assert.equal(ranking.model.id, "ref");
  assert.deepEqual(ranking.model.columns.filter(({ used }) => !used).map(({ name }) => name), [
    "ref",
    "quantity",
  ]);
});

Deno.test("a column that was constant is watched for a change", async () => {
  const reference = sales(200).map((row) => ({ ...row, currency: "EUR" }));
  const ranking = await rank([reference[0], { ...reference[0], currency: "USD" }], {
    ...QUICK,
    reference,
  });
  assert.equal(ranking.at(1).reason, 'currency "USD" never occurs in the reference');
  assert(ranking.scores[1] > ranking.scores[0]);
});

Deno.test("progress names every member, and ends with all rows scored", async () => {
  const events = [];
  const { model } = await rank(sales(200), { ...QUICK, onProgress: (event) => events.push(event) });
  for (const { method } of model.members) {
    const own = events.filter((event) => event.method === method);
    assert(own[0].step === 0 && own.at(-1).step === own.at(-1).steps, method);
  }
  assert.deepEqual(events.at(-1), {
    phase: "score",
    step: 200,
    steps: 200,
    device: events[0].device,
  });
});

Deno.test("an abort stops a scan with the signal's reason", async () => {
  for (const workers of [0, 2]) {
    const stop = new AbortController();
    const onProgress = ({ loss }) => loss !== undefined && stop.abort(new Error("enough"));
    const options = {
      method: "noise",
      set: { "noise.steps": 1e6 },
      workers,
      onProgress,
      signal: stop.signal,
    };
    await assert.rejects(scan(sales(200), options), /enough/);
  }
});

Deno.test("a stream gets the scores of the whole table, and a disposed model refuses work", async () => {
  const rows = sales(90, 2);
  const model = await fit(sales(200), QUICK);
  const whole = await model.score(rows);
  const chunks = await Array.fromAsync(
    model.scoreStream([rows.slice(0, 1), rows.slice(1)], { workers: 0 }),
  );
  for (const name of ["source_row", "anomaly_score", "anomaly_reason"]) {
    assert.deepEqual(chunks.flatMap((chunk) => column(chunk, name)), column(whole, name));
  }
  model[Symbol.dispose]();
  await assert.rejects(model.score(rows), /disposed/);
});

Deno.test("every method's defaults are values that its options take", async () => {
  const set = Object.fromEntries(
    methods().filter(({ name }) => name === "knn").flatMap(({ name, options }) =>
      options.map((option) => [`${name}.${option.name}`, option.default])
    ),
  );
  const rows = sales(50);
  assert.deepEqual(
    (await rank(rows, { method: "knn", set })).scores,
    (await rank(rows, { method: "knn" })).scores,
  );
});

const REFUSALS = [
  [{ exclude: ["totl"] }, UsageError, /no column "totl". Did you mean "total"/],
  [{ method: "iforst" }, UsageError, /Did you mean "iforest"/],
  [{ method: "knn", set: { "knn.k": -1 } }, UsageError, /knn.k to "-1": it takes an integer/],
  [{ method: "knn", set: { "noise.steps": 5 } }, UsageError, /methods in use are knn/],
  [{ set: { steps: 5 } }, UsageError, /method.option/],
  [{ alpha: 5 }, UsageError, /between 0 and 1/],
  [{ alpha: 0.1, fdr: 0.1 }, UsageError, /one rule/],
  [{ method: "profit" }, UsageError, /needs at least one row labelled/],
  [
    { labels: [{ source_row: 51, verdict: "anomaly" }] },
    OddrowError,
    /row 51, which does not exist/,
  ],
  [{ labels: [{ source_row: 2, verdict: "odd" }] }, OddrowError, /Row 2 is labelled "odd"/],
  [
    { labels: ["anomaly", "normal"].map((verdict) => ({ source_row: 2, verdict })) },
    OddrowError,
    /both/,
  ],
  [{ labels: [{ row: 1 }] }, OddrowError, /lack the column "source_row"/],
  [{ columns: ["ref"], ignoreProblems: ["all"] }, OddrowError, /no usable column/],
  [{ reference: sales(2) }, OddrowError, /2 clean rows: too few/],
  [{ reference: gaussianRows(9, 1, 0) }, OddrowError, /lacks the column "x0"/],
];

for (const [options, kind, message] of REFUSALS) {
  Deno.test(`a scan refuses with ${message}`, () =>
    assert.rejects(scan(sales(50), { workers: 0, ...options }), (error) => {
      assert.match(error.message, message);
      return error.constructor === kind;
    }));
}

Deno.test("the options of flow can be set without naming it, with a context or without", async () => {
  for (const options of [{}, { context: ["country"] }, { context: ["country"], clean: true }]) {
    using model = await fit(sales(60), { ...options, set: { "flow.steps": 5 }, workers: 0 });
    assert.equal(model.members.find(({ method }) => method === "flow").options.steps, 5);
  }
});
