/**
 * Captures the pictures of the terminal UI in docs/ from the real program, on a copy of
 * fixtures/orders.csv. It needs tmux.
 *
 * deno task picture
 *
 * @module
 */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { temporaryFolder } from "../src/io/files/temporary.ts";
import { shellWord } from "../src/tui/table/command.ts";
import { svgOf, THEMES } from "./terminal/svg.ts";
import { Terminal } from "./terminal/tmux.ts";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
const SIZE = { columns: 124, rows: 34 };
/** An order whose total contradicts its quantity and price. */
const SHOWN_ROW = 2423;

using folder = temporaryFolder();
await Deno.copyFile(join(ROOT, "fixtures/orders.csv"), join(folder.path, "orders.csv"));
await using terminal = await Terminal.open(folder.path, SIZE);

async function capture(name: string, title: string): Promise<void> {
  // The UI leaves the terminal's last line empty.
  const size = { ...SIZE, rows: SIZE.rows - 1 };
  const svg = svgOf(await terminal.screen(true), size, THEMES.dark, title);
  await Deno.writeTextFile(join(ROOT, "docs", name), svg);
  console.log(`Wrote docs/${name}.`);
}

const command = [Deno.execPath(), "run", "-A", join(ROOT, "cli.ts"), "triage", "orders.csv"];
await terminal.type(`${command.map(shellWord).join(" ")}\n`);
await terminal.waitFor("columns scored");
await terminal.type("/total\r");
await terminal.waitFor(/total ─.*· \/total/s);
await terminal.press("Escape");
await terminal.waitFor(/method auto *\n/);
await capture("triage_columns.svg", "oddrow triage: the columns of orders.csv");

await terminal.press("Enter");
await terminal.waitFor(/1 of \d+ problems/);
// The first problem has no suggestion to accept.
await terminal.type("jy");
await terminal.waitFor("Accepted");
await capture("triage.svg", "oddrow triage: the problems of orders.csv");

await terminal.type(`u\taaa:${SHOWN_ROW}\r`);
await terminal.waitFor(new RegExp(`\\(row ${SHOWN_ROW}\\).* of 3,000 .*3 anomalies`, "s"));
await capture("triage_rows.svg", "oddrow triage: the ranked rows of orders.csv");

await terminal.press("Enter");
await terminal.waitFor("Votes");
await capture("triage_row.svg", "oddrow triage: why one row is odd");
await terminal.press("q");
await terminal.waitFor("To repeat the run");
