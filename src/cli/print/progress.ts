import type { Progress } from "../../pipeline/options.ts";
import { mean } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import { truncate } from "../../text/terminal.ts";
import { showStatus, terminalWidth } from "./print.ts";

const BAR_WIDTH = 24;
const REDRAW_MS = 80;

function bar(share: number): string {
  const filled = Math.round(share * BAR_WIDTH);
  const percent = `${Math.floor(share * 100)}%`.padStart(4);
  return `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${percent}`;
}

/** Turns each progress event into a status line. While fitting, one bar stands for all members. */
export function progressLines(): (progress: Progress) => string {
  const members = new Map<string, number>();
  return ({ phase, method = "", step, steps }) => {
    if (phase === "score") {
      members.clear();
      return `Scoring  ${steps < Infinity ? `${bar(step / (steps || 1))}  ` : ""}${
        counted(step, "row")
      }`;
    }
    members.set(method, step / steps);
    const busy = [...members].filter(([, share]) => share < 1).map(([name]) => name);
    return `Learning ${bar(mean([...members.values()]))}  ${busy.join(", ")}`;
  };
}

/** Draws progress on standard error, if that is a terminal. */
export function progressBar(): ((progress: Progress) => void) | undefined {
  if (!Deno.stderr.isTerminal()) return undefined;
  const lineOf = progressLines();
  let drawn = -Infinity;
  return (progress) => {
    const line = lineOf(progress);
    if (progress.step > 0 && performance.now() - drawn < REDRAW_MS) return;
    drawn = performance.now();
    showStatus(truncate(line, terminalWidth(Deno.stderr) - 1));
  };
}
