import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { fit, fix, fixFile, problemTable, rank, readTable, writeTable } from "../../../mod.ts";
import { toTable } from "../../../src/io/rows.ts";
import { withRowIdentities } from "../../../src/review/fix/row_identity.ts";
import { scratch, SEEDED } from "../../io/support.ts";
import { fixedText } from "./support.ts";

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const text = (name) => Deno.readTextFileSync(fixture(name));
const [TABLE, CLEANED] = [text("v1.csv"), text("v1.cleaned.csv")];
const ALL = { clear: ["placeholder"], drop: ["duplicate"] };

function reversed(csv) {
  const [header, ...lines] = csv.trimEnd().split("\n");
  return [header, ...lines.reverse(), ""].join("\n");
}

/** The header of a problems file, and those of its lines that match. */
function only(problems, pattern) {
  return problems.split("\n").filter((line, i) => i === 0 || pattern.test(line)).join("\n") + "\n";
}

Deno.test("problems files of each version apply, the first with a note that it has no identities", async () => {
  for (const [version, noted] of [["v1", [/6 lines without a row_identity/]], ["v2", []]]) {
    const notes = [];
    const problems = text(`${version}.problems.csv`);
    const onNote = (note) => notes.push(note);
    assert.equal(await fixedText(TABLE, { problems, ...ALL, onNote }), CLEANED);
    assert.equal(notes.length, noted.length);
    noted.forEach((pattern, i) => assert.match(notes[i], pattern));
  }
});

Deno.test("lines follow their rows into a sorted table, and can be applied in stages", async () => {
  const problems = text("v2.problems.csv");
  const sorted = await fixedText(reversed(TABLE), { problems, ...ALL });
  assert.deepEqual(sorted.split("\n").sort(), CLEANED.split("\n").sort());

  let table = TABLE;
  for (const line of problems.trimEnd().split("\n").slice(1).reverse()) {
    table = await fixedText(table, { problems: `${problems.split("\n")[0]}\n${line}\n`, ...ALL });
  }
  assert.equal(table, CLEANED);

  const respelled = (csv) => csv.replaceAll(",4.00,", ",4.0,");
  assert.equal(await fixedText(respelled(TABLE), { problems, ...ALL }), respelled(CLEANED));
});

Deno.test("a line whose row has gone is refused, and so is a damaged identity", async () => {
  const problems = only(text("v2.problems.csv"), /duplicate/);
  await assert.rejects(
    fixedText(CLEANED, { problems, ...ALL }),
    /row 91 is not the row that was scanned. Has the table been fixed/,
  );
  assert.equal(await fixedText(CLEANED, { problems }), CLEANED);
  await assert.rejects(
    fixedText(TABLE.replace(/^(?=.)/gm, "x,"), { problems, ...ALL, header: 1 }),
    /other columns/,
  );
  await assert.rejects(
    fixedText(TABLE, { problems: problems.replace(/:[\da-f]{13}/, ":0"), ...ALL }),
    /is no row_identity/,
  );
});

Deno.test("in any later table, a line reaches a row with its own values, or is refused", async () => {
  const row = fc.record({ a: fc.constantFrom(..."pqrs"), b: fc.constantFrom("x", "y", null) });
  const tables = fc.array(row, { minLength: 2, maxLength: 6 }).chain((rows) =>
    fc.tuple(
      fc.constant(rows),
      fc.shuffledSubarray(rows, { minLength: 1 }),
      fc.array(row, {
        maxLength: 1,
      }),
    )
  );
  let applied = 0;
  const property = fc.asyncProperty(tables, async ([rows, kept, added]) => {
    const keys = rows.map((row) => JSON.stringify(row));
    const cells = rows.flatMap(({ a, b }, row) => {
      if (b === null) return { row, column: "b", value: "", suggestion: a, kind: "missing" };
      return keys.indexOf(keys[row]) < row
        ? { row, column: null, value: "", suggestion: null, kind: "duplicate" }
        : [];
    });
    const corrections = withRowIdentities([{ cells }], toTable(rows)).flatMap(({ cells }) => cells);
    const later = [...added, ...kept];
    const result = await fix(later, { corrections, drop: ["duplicate"] }).catch((error) => {
      assert.match(error.message, /^Refused/);
      assert.notDeepEqual(later, rows);
    });
    if (result === undefined) return;
    applied += result.changes.length;
    const left = result.table.toArray().map((row) => JSON.stringify(row));
    for (const { row, action, after } of result.changes) {
      if (action === "corrected") assert.equal(after, later[row].a);
      else assert(left.includes(JSON.stringify(later[row])));
    }
  });
  await fc.assert(property, SEEDED);
  assert(applied > 30);
});

Deno.test("a ranking and a stream of chunks give their lines identities that fix accepts", async () => {
  using folder = scratch();
  const table = await readTable(fixture("v1.csv"));
  using model = await fit(table, { method: "hbos" });
  const streamed = [];
  const onProblems = (problems) => void streamed.push(...problems);
  await Array.fromAsync(model.scoreStream([table.slice(0, 15), table.slice(15)], { onProblems }));
  for (const problems of [streamed, (await rank(table, { method: "hbos" })).problems]) {
    await writeTable(folder.at("problems.csv"), problemTable(problems));
    await fixFile(folder.file("in.csv", reversed(TABLE)), folder.at("out.csv"), {
      apply: folder.at("problems.csv"),
    });
    assert.match(Deno.readTextFileSync(folder.at("out.csv")), /^A133,Gamma,02467,/m);
  }
});

Deno.test("a file of changes that stops within its last line is refused", async () => {
  using folder = scratch();
  const table = "id,total\nA,1.5\nB,367.5\nC,2.5\n";
  const files = {
    verdicts: ["source_row,verdict,note,corrected_column,old_value,new_value,row_hash\n", "2,,,"],
    apply: ["source_row,column,value,suggestion,reason\n", "2,"],
  };
  for (const [option, [header, start]] of Object.entries(files)) {
    const apply = (line) => fixedText(table, { [option]: folder.file("changes", header + line) });
    const line = `${start}total,367.5,36.75`;
    for (let length = 1; length <= line.length; length++) {
      await assert.rejects(apply(line.slice(0, length)), /cut short/);
    }
    await assert.rejects(apply(`${start}total,367.5,"two\n`), /cut short/);
    for (const end of [",", "\n"]) assert.match(await apply(line + end), /B,36.75\n/);
  }
  const verdicts = folder.file("labels.csv", "source_row,verdict,note\n2,anomaly");
  assert.equal(await fixedText(table, { verdicts }), "id,total\nA,1.5\nC,2.5\n");
});

Deno.test("a guess is applied on request, and only where there is no suggestion", async () => {
  using folder = scratch();
  const input = folder.file("in.csv", "id,zip\nA,02134\nB,9\nC,8\nD,7\n");
  const apply = folder.file(
    "problems.csv",
    "kind,source_row,column,value,suggestion,guess\n" +
      "range,2,zip,9,02135,02136\nrange,3,zip,8,,02137\nrange,4,zip,7,,\n",
  );
  const after = async (options) => {
    const { unappliedGuesses } = await fixFile(input, folder.at("out.csv"), { apply, ...options });
    return [Deno.readTextFileSync(folder.at("out.csv")).slice(15), unappliedGuesses];
  };
  assert.deepEqual(await after({}), ["B,02135\nC,8\nD,7\n", 1]);
  assert.deepEqual(await after({ guesses: true }), ["B,02135\nC,02137\nD,7\n", 0]);
  assert.deepEqual(await after({ guesses: true, drop: ["range"] }), ["B,02135\nC,02137\n", 0]);

  const corrections = [{ row: 0, column: "n", value: "1", suggestion: null, guess: "2" }];
  for (const [guesses, n] of [[false, 1], [true, 2]]) {
    assert.equal((await fix([{ n: 1 }], { corrections, guesses })).table.get(0).n, n);
  }
});

Deno.test("a second run does not drop the row whose key was repeated", async () => {
  const table = toTable([{ id: "A1", city: "Bonn", n: 1 }, { id: "A1", city: "Bnon", n: 1 }]);
  const cells = [
    { row: 1, column: "id", value: "A1", suggestion: null, kind: "duplicate" },
    { row: 1, column: "city", value: "Bnon", suggestion: null, kind: "typo" },
  ].map((cell) => ({ ...cell, problem: 1, reason: "" }));
  using folder = scratch();
  await writeTable(folder.at("p.csv"), problemTable(withRowIdentities([{ cells }], table)));
  const options = { problems: Deno.readTextFileSync(folder.at("p.csv")), drop: ["duplicate"] };
  const original = "id,city,n\nA1,Bonn,1\nA1,Bnon,1\nA2,Ulm,2\n";
  const once = await fixedText(original, options);
  assert.equal(once, "id,city,n\nA1,Bonn,1\nA2,Ulm,2\n");
  await assert.rejects(fixedText(once, options), /is not the row that was scanned/);
});
