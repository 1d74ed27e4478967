import assert from "node:assert/strict";
import { rowsOf } from "../rules/support.ts";
import { csvOf } from "../support/tables.ts";
import { POSIX, shell } from "./shell.ts";

const HEADER =
  "problem,kind,source_row,column,value,suggestion,reason,confidence,guess,row_identity,backup";
const rides = rowsOf(300, (random) => ({
  zone: random.pick(["Harbour", "Airport", "Centre"]),
  km: +random.uniform(1, 20).toFixed(1),
  fare: +random.uniform(5, 60).toFixed(2),
}));

Deno.test(
  "scan opens with the problems, writes their cells, and can fail on flags",
  POSIX,
  async () => {
    using place = shell();
    place.file("rides.csv", csvOf(rides.with(4, { ...rides[4], zone: "Airprot" })));
    const { code, err } = await place.run(
      "oddrow scan rides.csv --method iforest --problems p.csv --fail-on-flags",
    );
    assert.equal(code, 3, err);
    assert.match(
      err,
      /^Found 1 problem:\n.*\n1 +typo +1 +\d+% +zone is misspelt \(row 5: "Airprot" → "Airport"\); .* zone /,
    );
    assert.match(
      place.read("p.csv"),
      new RegExp(`^${HEADER}\n1,typo,5,zone,Airprot,Airport,.*\n$`),
    );
  },
);

Deno.test(
  "a model keeps a rule, lists it, and numbers a stream's problems at its end",
  POSIX,
  async () => {
    using place = shell();
    place.file("rides.csv", csvOf(rides));
    place.file("a.csv", csvOf([{ ...rides[0], zone: "Centre*" }]));
    place.file("b.csv", csvOf([rides[1], { zone: "Centre", km: 1.5, fare: 59 }]));
    const { code, out, err } = await place.run(
      "oddrow fit rides.csv --method iforest --rule 'fare <= 58.9 or km > 1.5' --out m && oddrow inspect m && " +
        "oddrow score a.csv b.csv --model m --problems p.csv",
    );
    assert.equal(code, 0, err);
    assert.match(out, /rule +fare <= 58.9 or km > 1.5 \(holds in all 300 rows\)/);
    assert.deepEqual(
      place.read("p.csv").split("\n").map((line) => line.split(",").slice(0, 6).join()),
      [
        HEADER.replace(/,reason.*/, ""),
        "2,format,1,zone,Centre*,Centre",
        "1,rule,3,fare,59,",
        "",
      ],
    );
    assert.deepEqual(place.leftovers(), []);
  },
);

Deno.test(
  "a bad rule or a problems file that would overwrite another is bad usage",
  POSIX,
  async () => {
    using place = shell();
    for (
      const [flags, message] of [
        ["--rule 'total >'", /"total >▸": at character 8/],
        ["--problems x.csv --out ./x.csv", /name the same file/],
        ["--problems orders.csv", /input/],
      ]
    ) {
      const { code, err } = await place.run(`oddrow scan orders.csv ${flags}`);
      assert.equal(code, 2, err);
      assert.match(err, message);
    }
  },
);

Deno.test("a table without problems gives a problems file of its header alone", POSIX, async () => {
  using place = shell();
  place.file("rides.csv", csvOf(rides));
  const { code, err } = await place.run("oddrow scan rides.csv --method iforest --problems p.csv");
  assert.equal(code, 0, err);
  assert.equal(place.read("p.csv"), `${HEADER}\n`);
});
