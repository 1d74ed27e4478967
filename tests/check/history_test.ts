import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { dateOf, DRIVERS, INCIDENTS, rideDays } from "../../bench/check/rides.ts";
import { check, readTable, writeTable } from "../../mod.ts";
import { toTable } from "../../src/io/rows.ts";
import { oddrow } from "../support/command.ts";
import { scratch, times } from "../io/support.ts";

/** Three weeks are recorded. Day 22 is a Tuesday. */
const TODAY = 22;
const DAYS = [...rideDays(7, TODAY + 4, 250)];
const related = [{ name: "drivers", table: DRIVERS }];
const messagesOf = ({ findings }) => findings.map(({ message }) => message).join("\n");
const kindsOf = ({ findings }) => findings.map(({ severity, kind }) => `${severity} ${kind}`);

Deno.test("against three weeks of batches", async (t) => {
  using folder = scratch();
  const base = folder.at("base");
  const ordinary = [];
  for (const [day, rides] of DAYS.slice(0, TODAY).entries()) {
    ordinary.push(await check(rides, { history: base, asOf: dateOf(day), related }));
  }
  let copies = 0;
  /** Checks batches against a copy of the history. */
  const fork = () => {
    const history = folder.at(`copy${copies++}`);
    cpSync(base, history, { recursive: true });
    const run = (rides, day = TODAY, options = {}) =>
      check(rides, { history, asOf: dateOf(day), related, ...options });
    return Object.assign(run, { history, files: () => [...Deno.readDirSync(history)].length });
  };

  await t.step("ordinary days pass, and the first say what they cannot judge", () => {
    assert.deepEqual(new Set(ordinary.map(({ status }) => status)), new Set(["pass"]));
    assert.match(ordinary[3].unjudged.join(), /The row count.*takes 7 earlier/);
    assert.match(ordinary[9].unjudged.join(), /usual on a Wednesday/);
    assert.deepEqual(ordinary.at(-1).unjudged, []);
  });

  await t.step("each incident fails with its cause, and is not recorded", async () => {
    const messages = {};
    const run = fork();
    for (const [name, [kind, spoil]] of Object.entries(INCIDENTS)) {
      const report = await run(spoil(DAYS[TODAY], DAYS[TODAY - 1]));
      assert(kindsOf(report).includes(`fail ${kind}`), `${name}: ${messagesOf(report)}`);
      messages[name] = messagesOf(report);
    }
    assert.equal(run.files(), TODAY);
    const [, low, high] = /^\d+ rows; Tuesdays have (\d+) to (\d+)$/.exec(
      messages["Half of the rows"],
    );
    assert(+low < DAYS[TODAY].length && DAYS[TODAY].length < +high);
    assert.match(messages["Metres for kilometres"], /km is 1,000 times as large as usual/);
    assert.match(messages["20 of yesterday's rows again"], /20 rows were in the last batch/);
    assert.match(
      messages["A column gone half empty"],
      /payment is empty in 50% of the rows; usually 0%/,
    );
    assert.match(
      messages["Orphan keys in 2% of the rows"],
      /driver_id is not in drivers.id .*"77"/,
    );
  });

  await t.step("so do old dates, reused keys, doubled rows, and another type", async () => {
    const run = fork();
    const today = DAYS[TODAY];
    const changed = (change) => today.map((ride, row) => ({ ...ride, ...change(ride, row) }));
    const old = changed(({ started }) => ({ started: dateOf(TODAY - 1) + started.slice(10) }));
    for (
      const [rides, options, message] of [
        [old, {}, /no newer than those of the batch of 2025-01-27/],
        [old, { asOf: undefined }, /no newer than those of the batch of 2025-01-27/],
        [
          changed((_, row) => row < 9 && { ride_id: DAYS[3][row].ride_id }),
          {},
          /9 rows have the ride_id of a different row in the batch of 2025-01-09/,
        ],
        [[...today, ...today.slice(0, 9)], {}, /9 rows repeat another of this batch/],
        [
          changed(({ km }) => ({ km: km > 3 ? "far" : "near" })),
          {},
          /km holds text; it held numbers/,
        ],
        [
          changed(({ km }, row) => ({ km: row % 5 ? `${km}` : "error" })),
          {},
          /km is no number in 20%/,
        ],
        [
          changed(({ payment }) => ({ payment: payment.replace("cash", "card") })),
          {},
          /payment is "cash" in 0%/,
        ],
      ]
    ) {
      const report = await run(rides, TODAY, options);
      assert.equal(report.status, "fail", `${message}`);
      assert.match(messagesOf(report), message);
    }
  });

  await t.step("a wrong date lets no batch through in silence", async () => {
    const today = DAYS[TODAY];
    const future = today.map((ride) => ({ ...ride, started: `2035${ride.started.slice(4)}` }));
    const undated = today.map((ride) => ({ ...ride, started: null }));
    for (
      const [rides, asOf, status, message] of [
        [future, dateOf(TODAY), "fail", /rows are of 2035-01-28, 10 years newer than usual/],
        [future, undefined, "fail", /of 2035-01-28, too long after the last, of 2025-01-27/],
        [undated, undefined, "fail", /no row has a date in started/],
        [future, "2035-01-28", "warn", /too long after the last/],
        [today, "2024-01-28", "warn", /the history starts on 2025-01-06/],
      ]
    ) {
      const report = await fork()(rides, TODAY, { asOf });
      assert.match(messagesOf(report), message);
      assert.equal(report.status, status, messagesOf(report));
    }
  });

  await t.step("a named column that no batch has had is a mistake", async () => {
    const run = fork();
    for (const options of [{ id: "kms" }, { time: "kms" }, { columns: ["kms", "fare"] }]) {
      await assert.rejects(run(DAYS[TODAY], TODAY, options), /no column "kms".*"km"/);
    }
    const lost = DAYS[TODAY].map(({ km: _km, ...ride }) => ride);
    assert.match(messagesOf(await run(lost, TODAY, { columns: ["km", "fare"] })), /km is gone/);
  });

  await t.step("other rows that take a recorded batch's place are noted", async () => {
    const [run, notes] = [fork(), []];
    const onNote = (note) => /takes their place/.test(note) && notes.push(note);
    await run(DAYS[TODAY - 1], TODAY - 1, { onNote });
    assert.equal(notes.length, 0);
    await run(DAYS[TODAY - 1].slice(1), TODAY - 1, { onNote });
    assert.equal(notes.length, 1);
  });

  await t.step("a new label and a new column warn until they are accepted", async () => {
    const run = fork();
    const grown = (day) =>
      DAYS[day].map((ride, row) => ({
        ...ride,
        payment: row % 6 ? ride.payment : "crypto",
        seats: row % 3,
      }));
    for (const day of [TODAY, TODAY + 1]) {
      const report = await run(grown(day), day);
      assert.deepEqual(kindsOf(report), ["warn schema", "warn label"]);
      assert.match(messagesOf(report), /payment has a new label in \d+ rows: "crypto"/);
    }
    const accepted = await run(grown(TODAY + 1), TODAY + 1, { accept: true, asOf: undefined });
    assert.deepEqual([accepted.status, accepted.findings.length, run.files()], [
      "pass",
      2,
      TODAY + 2,
    ]);
    assert.deepEqual((await run(grown(TODAY + 2), TODAY + 2)).findings, []);
  });

  await t.step("a new unit is normal once it is accepted", async () => {
    const run = fork();
    const [, inMetres] = INCIDENTS["Metres for kilometres"];
    await run(inMetres(DAYS[TODAY]), TODAY, { accept: true });
    for (const day of [TODAY + 1, TODAY + 2]) {
      assert.equal((await run(inMetres(DAYS[day]), day)).status, "pass");
    }
    assert.match(messagesOf(await run(DAYS[TODAY + 3], TODAY + 3)), /km is 1,000 times as small/);
  });

  await t.step(
    "a second run of a date takes the place of the first, in any file format",
    async () => {
      const run = fork();
      const path = folder.at("yesterday.csv");
      await writeTable(path, toTable(DAYS[TODAY - 1].toReversed()));
      const again = await readTable(path);
      assert.deepEqual([(await run(again, TODAY - 1)).status, run.files()], ["pass", TODAY]);
      assert.match(
        messagesOf(await run(again, TODAY, { asOf: undefined })),
        /all \d+ rows .* --as-of 2025-01-27/,
      );
    },
  );

  await t.step("of two runs at once with the same rows, the second sees the first", async () => {
    const { history, files } = fork();
    const path = folder.at("today.parquet");
    await writeTable(path, toTable(DAYS[TODAY]));
    const runs = await Promise.all(times(2, () => oddrow(["check", path, "--history", history])));
    assert.deepEqual([runs.map(({ code }) => code).sort(), files()], [[0, 3], TODAY + 1]);
  });

  await t.step("a damaged file or one of a newer format is named", async () => {
    const run = fork();
    const path = `${run.history}/${dateOf(5)}.0001.batch`;
    const bytes = Buffer.from(Deno.readFileSync(path));
    const edited = (from, to) => Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");
    for (
      const [content, message] of [
        [bytes.subarray(0, -1), /01-11.0001.batch": it is damaged/],
        [edited('"rows":', '"roes":'), /it is damaged/],
        [edited('"version":1', '"version":9'), /format 9, from a newer oddrow/],
      ]
    ) {
      Deno.writeFileSync(path, content);
      await assert.rejects(run(DAYS[TODAY]), message);
    }
  });
});

Deno.test("a full export, whose rows come again each day, passes until it stops changing", async () => {
  using folder = scratch();
  const run = (day, rows = 40 + day) =>
    check(times(rows, (id) => ({ id, size: 1 + id % 7 })), {
      history: folder.path,
      asOf: dateOf(day),
    });
  for (let day = 0; day < 12; day++) assert.deepEqual((await run(day)).findings, []);
  assert.deepEqual(kindsOf(await run(12, 51)), ["fail freshness"]);
});

Deno.test("a weekday that is always empty may be so", async () => {
  using folder = scratch();
  const run = (day, accept) => check([], { history: folder.path, asOf: dateOf(day), accept });
  for (const day of [6, 13]) await run(day, true);
  assert.deepEqual([(await run(19)).status, (await run(20)).status], ["fail", "pass"]);
});

Deno.test("a history of format 1 still knows its rows, keys and labels, and its model opens", async () => {
  using folder = scratch();
  cpSync(fileURLToPath(new URL("fixtures/v1", import.meta.url)), folder.path, { recursive: true });
  const sale = (day, i) => ({
    sale: `S${day}-${100 + i}`,
    sold: `2025-03-0${day} 10:${String(i).padStart(2, "0")}`,
    item: ["pen", "ink"][i % 2],
    price: 1.5 + i % 11,
  });
  const report = await check([
    ...times(40, (i) => sale(4, i)),
    ...times(10, (i) => sale(3, i)),
    ...times(10, (i) => ({ ...sale(4, i), sale: sale(1, i).sale, item: "cap" })),
  ], { history: folder.path });
  assert.deepEqual(messagesOf(report).split("\n"), [
    "10 rows were in the last batch",
    "10 rows have the sale of a different row in earlier batches",
    'item has a new label in 10 rows: "cap"',
  ]);
  assert.doesNotMatch(report.unjudged.join(), /no model/);
});

Deno.test("dates that rise by chance, and the tail of an open list, raise no alarm", async () => {
  using folder = scratch();
  const reports = [];
  for (const [day, year] of [1960, 1970, 1980, 1990, 1950].entries()) {
    const people = times(30, (i) => ({
      born: `${year}-01-${String(i + 1).padStart(2, "0")}`,
      town: i === 0 && day % 2 === 0 ? `Village ${day}` : ["Bonn", "Ulm"][i % 2],
    }));
    reports.push(await check(people, { history: folder.path, asOf: dateOf(day) }));
  }
  assert.deepEqual(reports.flatMap(messagesOf).join(""), "");
  assert.match(reports[4].unjudged.join(), /born does not keep pace/);
});

Deno.test("a folder fails if any of its files stops in the middle of a row", async () => {
  using folder = scratch();
  for (const name of ["1.csv", "2.csv", "3.csv"]) folder.file(name, "a,b,c\n1,2,3\n4,5,6\n");
  assert.equal((await check(await readTable(folder.path))).status, "pass");
  folder.file("2.csv", "a,b,c\n1,2,3\n4,5");
  assert.match(messagesOf(await check(await readTable(folder.path))), /middle of a row/);
});
