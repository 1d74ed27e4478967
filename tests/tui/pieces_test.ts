import assert from "node:assert/strict";
import * as fc from "fast-check";
import { concatenate } from "../../src/io/arrow/columns.ts";
import { cellTexts, toTable } from "../../src/io/rows.ts";
import { range, sorted, sum } from "../../src/stats/summary.ts";
import { widthOf } from "../../src/text/terminal.ts";
import { commandLines, commandOf, shellWord } from "../../src/tui/table/command.ts";
import { axisOf, histogram, labelLine } from "../../src/tui/draw/axis.ts";
import { bars, dots } from "../../src/tui/draw/charts.ts";
import { fitLine, fitName, folded, paint, span } from "../../src/tui/draw/line.ts";
import { rowsHolding } from "../../src/tui/table/search.ts";
import { wheelAsArrows } from "../../src/tui/terminal/keyboard.ts";
import { keysOf } from "../../src/tui/terminal/key_names.ts";
import { forEach, sort } from "../../src/stats/loops.ts";
import { finish, inSlices } from "../../src/work.ts";
import { run } from "../support/command.ts";
import { SEEDED } from "../io/support.ts";

const plain = (line) => line.map(({ text }) => text).join("");

Deno.test("the sort that can be paused agrees with the built-in one, ties included", async () => {
  await fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 9 }), { size: "large" }), (keys) => {
      const compare = (a, b) => keys[a] - keys[b];
      assert.deepEqual(
        [...finish(sort(range(keys.length), compare))],
        [...keys.keys()].sort(compare),
      );
    }),
    SEEDED,
  );
});

Deno.test("endless work lets a timer run, and stops when that aborts it", async () => {
  const stop = new AbortController();
  setTimeout(() => stop.abort(new Error("stopped")));
  await assert.rejects(inSlices(forEach(Infinity, 1, () => {}), stop.signal), /stopped/);
});

Deno.test("any text fills exactly the columns that it is given, and has no control character", async () => {
  const texts = fc.array(
    fc.string({ unit: fc.constantFrom(..."a é東😀\n\t\x1b\x9b\u202e", "👩‍👩‍👧", "e\u0301") }),
  );
  await fc.assert(
    fc.property(texts, fc.nat(30), (parts, width) => {
      const painted = paint(fitLine(parts.map((part) => span(part)), width), true);
      assert.equal(widthOf(painted), width);
      assert.doesNotMatch(painted, /[\p{Cc}\u202e]/u);
      const lines = folded(parts.join(""), width + 2).map(plain);
      assert(lines.every((line) => widthOf(line) <= width + 2));
      assert.equal(lines.join(""), span(parts.join("")).text);
    }),
    SEEDED,
  );
});

Deno.test("a long name keeps its end, in exactly the columns that it is given", () => {
  assert.equal(fitName("temperature_sensor_17", 12), "tem…ensor_17");
  assert.equal(fitName("short", 7), "short  ");
  for (let width = 0; width < 14; width++) {
    assert.equal(widthOf(fitName("東京タワー😀_2", width)), width);
  }
});

Deno.test("the quick search of a table finds just the rows that a search of each cell does", () => {
  const chunk = (start) =>
    toTable(Array.from({ length: 20 }, (_, i) => ({
      word: ["Ärger", "ab", null, "Ba"][(start + i) % 4],
      price: (start + i) * 1.25 - 7,
      paid: i % 3 === 0,
      day: new Date(Date.UTC(2025, 0, start + i)),
    })));
  const table = concatenate([chunk(1), chunk(22)]).slice(3);
  const cells = (row) => [0, 1, 2, 3].map((at) => cellTexts(table, at)(row)?.toLowerCase());
  for (const search of ["är", "rab", "b", "-5", ".25", "ru", "02-0", "e", "zz"]) {
    const wanted = [...range(table.numRows)].map((row) =>
      +cells(row).some((of) => of?.includes(search))
    );
    assert.deepEqual([...finish(rowsHolding(table, search))], wanted, search);
  }
});

Deno.test("the wheel gives arrow keys, and a click gives no key", () => {
  const keys = (text) => new TextDecoder().decode(wheelAsArrows(new TextEncoder().encode(text)));
  assert.equal(keys("é\x1b[<65;3;4M\x1b[<0;3;4M\x1b[<0;3;4mx"), "é\x1b[B\x1b[B\x1b[Bx");
  assert.equal(keys("\x1b[M`aq\x1b[M aq"), "\x1b[A".repeat(3));
});

Deno.test("a histogram counts every value once, however far off some are", async () => {
  const values = fc.array(fc.oneof(fc.nat(5), fc.double({ min: -1e12, max: 1e12, noNaN: true })), {
    minLength: 1,
  });
  await fc.assert(
    fc.property(values, fc.integer({ min: 1, max: 80 }), (some, slots) => {
      const counts = histogram(sorted(some), axisOf(sorted(some)), slots);
      assert(sum(counts) === some.length && counts.every((count) => count >= 0));
    }),
    SEEDED,
  );
});

Deno.test("one far value leaves the others room on an axis", () => {
  const axis = axisOf(sorted([...range(100), 1e6]));
  assert(axis.place(99) - axis.place(0) > 0.15 && axis.place(1e6) === 1);
  assert(Math.abs(axis.valueAt(axis.place(42)) - 42) < 1e-9);
});

Deno.test("charts put their marks where the values are", () => {
  assert.deepEqual(bars([0, 0.001, 8, 15], 2, () => undefined).map(plain), ["   ▇", " ▁██"]);
  assert.deepEqual(dots([[0, 1], [1, 0]], 2, 2), ["⠁ ", " ⢀"]);
  const labels = [[8, "end"], [0, "one"], [3, "two"]].map(([at, text]) => ({
    at,
    text: span(text),
  }));
  assert.equal(plain(labelLine(labels, 10)), "one    end");
});

Deno.test("keys that arrive together are taken one by one", () => {
  assert.deepEqual(keysOf("/é\r\x15", {}), ["/", "é", "enter", "ctrl+u"]);
  assert.deepEqual(keysOf("q", { meta: true }), ["alt+q"]);
  assert.deepEqual(keysOf("", { meta: true, escape: true }), ["escape", "escape"]);
  assert.deepEqual(keysOf("", { pageDown: true }), ["pagedown"]);
});

Deno.test(
  "a shell reads the command back as it was meant",
  { ignore: Deno.build.os === "windows" },
  async () => {
    const names = ["Body Mass (g)", "it's", "$HOME `x` *", "two\nlines\\", "東京", "~", ""];
    const echoed = async (line) =>
      (await run("bash", ["-c", `oddrow() { printf '%s\\0' "$@"; }\n${line}`])).stdout.split("\0")
        .slice(0, -1);
    assert.deepEqual(await echoed(`oddrow ${names.map(shellWord).join(" ")}`), names);
    const command = commandOf("-my file.csv", {
      exclude: ["a b", "c"],
      set: { "knn.k": 3 },
      rules: ["a > 0", "b in (1, 2)"],
      strict: true,
      header: false,
    });
    assert.deepEqual(
      await echoed(commandLines(command, 30).join("\n")),
      [
        "scan",
        "./-my file.csv",
        "--exclude",
        "a b,c",
        "--set",
        "knn.k=3",
        ...["--rule", "a > 0", "--rule", "b in (1, 2)"],
        "--strict",
        "--no-header",
      ],
    );
  },
);
