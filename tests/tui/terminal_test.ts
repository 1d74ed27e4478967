import assert from "node:assert/strict";
import { hasTmux, Terminal } from "../../scripts/terminal/tmux.ts";
import { shellWord } from "../../src/tui/command.ts";
import { oddrow, ROOT } from "../support/command.ts";
import { scratch } from "../io/support.ts";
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
  assert.equal(await terminal.ask("#{alternate_on} #{cursor_flag}"), "0 1");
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
    await step(["Down", "Enter"], /1 of 300\n Enter why .* q quit\n/);
    await step(["Enter"], /nearest ordinary rows.*●/s);
    await step(["a", "o", "a", "u"], /1 anomaly +✓ 1 normal/);
    await terminal.resize({ columns: 200, rows: 50 });
    await step(
      ["Escape"],
      /^ {2}oddrow +sales\.csv +300 rows.*\n +rank.*reason\n(.*\n){45}.*\n.*q quit\n/,
    );
    await step(["r"], "Re-ranked from 2 verdicts");
    await terminal.resize({ columns: 80, rows: 24 });
    await terminal.waitFor(/^ {2}oddrow.*Row\n(.*\n){21}.*q quit\n/);
    await terminal.press("q");
    const screen = await assertEnded(terminal, 0);
    assert.match(screen, /1 anomaly and 1 normal, in sales\.verdicts\.csv/);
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

Deno.test("without a terminal, the message points to scan", async () => {
  const { code, stdout, stderr } = await oddrow(["triage", "orders.csv"]);
  assert.deepEqual([code, stdout], [2, ""]);
  assert.match(stderr, /needs a terminal.*oddrow scan orders\.csv/);
});
