import assert from "node:assert/strict";
import { hasTmux, Terminal } from "../../scripts/terminal/tmux.ts";
import { shellWord } from "../../src/tui/table/command.ts";
import { loadModel, rank, readTable } from "../../mod.ts";
import { isRejected } from "../../src/review/review.ts";
import { readVerdicts } from "../../src/review/verdicts/verdict_file.ts";
import { Random } from "../../src/stats/random.ts";
import { oddrow, ROOT } from "../support/command.ts";
import { scratch } from "../io/support.ts";
import { csvOf, sales } from "../support/tables.ts";
import { spoiltSales } from "./support.ts";

const TRIAGE = [Deno.execPath(), "run", "-A", `${ROOT}cli.ts`, "triage"].map(shellWord).join(" ");
const ignore = !await hasTmux();

function onTerminal(name: string, fn: (terminal: Terminal, folder) => Promise<void>) {
  Deno.test(ignore ? `${name} (skipped: tmux is not installed)` : name, { ignore }, async () => {
    using folder = scratch();
    folder.file("sales.csv", spoiltSales());
    await using terminal = await Terminal.open(folder.path, { columns: 80, rows: 24 });
    await fn(terminal, folder);
  });
}

/** Runs a command that then prints its status, and whether the terminal's modes are as they were. */
async function launch(terminal: Terminal, args: string) {
  await terminal.type(
    `clear; was=$(stty -g); CI=true sh -c 'echo $$ > pid; exec "$@"' - ${TRIAGE} ${args}; ` +
      `echo "status $? $([ "$was" = "$(stty -g)" ] && echo restored || echo broken)"\n`,
  );
}

async function assertEnded(terminal: Terminal, status: number) {
  const screen = await terminal.waitFor(/^status \d+ \w+$/m);
  assert.match(screen, new RegExp(`^status ${status} restored$`, "m"));
  assert.equal(await terminal.ask("#{alternate_on} #{cursor_flag} #{mouse_any_flag}"), "0 1 0");
  return screen;
}

onTerminal(
  "a whole run on a real terminal, from the list of files to verdicts",
  async (terminal, folder) => {
    const step = async (keys: string[], wanted: string | RegExp) => {
      await terminal.press(...keys);
      return await terminal.waitFor(wanted);
    };
    await launch(terminal, "--method cells --workers 1");
    await terminal.waitFor(/Choose a table.*sales\.csv/s);
    await step(["Enter"], "7 of 8 columns scored");
    await step(["G", "Space"], "6 of 8 columns scored");
    await step(["Tab"], "The scan will use cells");
    await step(["Tab", "Enter"], /1 of \d+ problems?\n Enter open .* q quit\n/);
    await step(["Tab"], /1 of 300\n Enter why .* q quit\n/);
    assert.equal(await terminal.ask("#{mouse_sgr_flag}"), "1");
    await terminal.type("\x1b[<65;10;10M");
    await terminal.waitFor("4 of 300");
    await step(["g"], " 1 of 300");
    await step(["Enter"], /nearest ordinary rows.*●/s);
    await step(["a", "o", "a", "u"], /Undone/);
    await terminal.resize({ columns: 200, rows: 50 });
    await step(
      ["Escape"],
      /^ {2}oddrow +sales\.csv +300 rows.*\n +rank.*reason.*days *\n(.*\n){45}.*\n.*q quit\n/,
    );
    await step(["r"], "Re-ranked from 2 verdicts");
    await terminal.resize({ columns: 80, rows: 24 });
    await terminal.waitFor(/^ {2}oddrow.*Row\n(.*\n){21}.*q quit\n/);
    await terminal.press("q");
    const screen = await assertEnded(terminal, 0);
    assert.match(screen, /Saved in sales\.verdicts\.csv: 1 anomaly, 1 normal/);
    assert.match(screen, /oddrow scan sales\.csv --exclude days --method cells/);
    assert.doesNotMatch(screen, /Scores/);
    assert.match(
      Deno.readTextFileSync(folder.at("sales.verdicts.csv")),
      /^source_row,verdict.*\n\d+,anomaly.*\n\d+,normal.*\n$/,
    );
  },
);

onTerminal(
  "the terminal is restored after Ctrl-C, a signal and an error",
  async (terminal, folder) => {
    await launch(terminal, "sales.csv");
    await terminal.waitFor("columns scored");
    await terminal.press("C-c");
    await assertEnded(terminal, 130);

    await launch(terminal, "sales.csv");
    await terminal.waitFor("columns scored");
    Deno.kill(Number(Deno.readTextFileSync(folder.at("pid"))), "SIGTERM");
    await assertEnded(terminal, 143);

    await launch(terminal, "sales.csv --model sales.csv");
    await terminal.waitFor("error:");
    await assertEnded(terminal, 1);
  },
);

onTerminal(
  "from the orders to a cleaned file and a report in under 20 keys",
  async (terminal, folder) => {
    Deno.copyFileSync(`${ROOT}fixtures/orders.csv`, folder.at("orders.csv"));
    let pressed = 0;
    const step = async (keys: string[], wanted) => {
      pressed += keys.length;
      await terminal.press(...keys);
      return await terminal.waitFor(wanted);
    };
    await launch(terminal, "orders.csv");
    await terminal.waitFor("columns scored");
    let screen = await step(["Enter"], /1 of \d+ problems.*q quit/s);
    for (let key = 0; key < 10 && screen.includes("a reject"); key++) {
      const before = screen;
      screen = await step([screen.includes("y accept") ? "y" : "a"], {
        test: (now) => now !== before && /Accepted|Rejected/.test(now),
      });
    }
    await step(["w", "1", "Enter"], "Wrote orders.cleaned.csv");
    await step(["w", "2", "Enter"], "Wrote orders.report.html");
    await step(["q"], "To repeat the run");
    assert(pressed < 20);
    assert.match(
      Deno.readTextFileSync(folder.at("orders.report.html")),
      /^<!doctype html>.*orders\.csv/is,
    );

    const [orders, cleaned] = await Promise.all(
      ["orders.csv", "orders.cleaned.csv"].map((name) => readTable(folder.at(name))),
    );
    const { rows } = await readVerdicts(folder.at("orders.verdicts.csv"), orders);
    assert.equal(cleaned.numRows, orders.numRows - [...rows.values()].filter(isRejected).length);
    const model = await loadModel(folder.at(".orders.review.oddrow"));
    const accepted = (await model.rank(orders, { training: true })).problems
      .filter(({ cells }) =>
        cells.some(({ row, column }) => rows.get(row)?.corrections.has(column))
      );
    assert(accepted.length >= 3);
    const left = (await rank(cleaned)).problems.map(({ key }) => key);
    assert.deepEqual(accepted.map(({ key }) => key).filter((key) => left.includes(key)), []);
  },
);

onTerminal(
  "a column's variants are merged, a problem's cells emptied and the file written in under 25 keys",
  async (terminal, folder) => {
    const terms = [
      "Fixed Price",
      "Cost Plus",
      "Fixed Price",
      "fixed price",
      "Cost Plus",
      "Fixed-Price",
      "COST PLUS",
    ];
    const random = new Random(2);
    const records = sales(300).map((sale, row) => (
      { terms: random.pick(terms), ...sale, days: row % 50 === 9 ? -999 : sale.days }
    ));
    folder.file("deals.csv", csvOf(records));
    let pressed = 0;
    const step = async (keys: string[], wanted) => {
      pressed += keys.length;
      await terminal.press(...keys);
      return await terminal.waitFor(wanted);
    };
    const command = "deals.csv --method iforest --workers 1";
    await launch(terminal, command);
    await terminal.waitFor("columns scored");
    await step(["M"], "5 values · 2 clusters to go");
    await step(["y", "y"], /(✎ merged.*){3}/s);
    await step(["Escape"], "columns scored");
    await step(["Enter"], "Ranked rows");
    await step(["/", ..."days", "Enter"], /\n days holds.*placeholder ─/);
    await step(["E", "Enter"], "Emptied 6 cells of days");

    // All of that is on disk already.
    Deno.kill(Number(Deno.readTextFileSync(folder.at("pid"))), "SIGKILL");
    await terminal.waitFor("status 137");
    await terminal.type("\nstty sane\n");
    await launch(terminal, command);
    const screen = await terminal.waitFor(/Resumed|columns scored/);
    if (!screen.includes("Resumed")) await step(["Enter"], "Ranked rows");
    await step(["w", "1", "Enter"], "Wrote deals.cleaned.csv");
    await step(["q"], "still wrong in the copy: oddrow scan deals.cleaned.csv");
    assert(pressed < 25, `${pressed} keys`);

    const wanted = records.map((record) => ({
      ...record,
      terms: /^f/i.test(record.terms) ? "Fixed Price" : "Cost Plus",
      days: record.days === -999 ? "" : record.days,
    }));
    assert.equal(Deno.readTextFileSync(folder.at("deals.cleaned.csv")), csvOf(wanted));
  },
);

onTerminal(
  "kill -9 loses no verdict, note or correction that was shown",
  async (terminal, folder) => {
    const [random, table] = [new Random(1), await readTable(folder.at("sales.csv"))];
    for (let round = 1; round <= 2; round++) {
      await launch(terminal, "sales.csv --method iforest --workers 1");
      await terminal.waitFor(round === 1 ? "columns scored" : "Resumed");
      if (round === 1) await terminal.press("Enter");
      await terminal.waitFor("Ranked rows");
      await terminal.type(`\t:${round}\r#note ${round}\r$e${round}000\rg`);
      await terminal.waitFor(`✎ ${round} corrected`);
      // The last keys are still being saved when the kill comes.
      for (let key = 5 + random.integer(10); key > 0; key--) await terminal.type("jo");
      const seen = await terminal.waitFor(/✓ \d+/);
      await terminal.type("jojojojo");
      const pid = Number(Deno.readTextFileSync(folder.at("pid")));
      Deno.kill(pid, "SIGKILL");
      // A frame that was cut short may lack the count.
      const [, shown] = /✓ (\d+)/.exec(await terminal.waitFor(/status 137/) + seen);
      const { rows } = await readVerdicts(folder.at("sales.verdicts.csv"), table);
      assert(
        [...rows.values()].filter(({ verdict }) => verdict === "normal").length >= Number(shown),
      );
      for (let row = 1; row <= round; row++) {
        const { note, corrections } = rows.get(row - 1);
        assert.deepEqual([note, corrections.get("days").to], [`note ${row}`, `${row}000`]);
      }
      await terminal.type("\nstty sane\n");
    }
  },
);

Deno.test("without a terminal, the message points to scan", async () => {
  const { code, stdout, stderr } = await oddrow(["triage", "orders.csv"]);
  assert.deepEqual([code, stdout], [2, ""]);
  assert.match(stderr, /needs a terminal.*oddrow scan orders\.csv/);
});
