import { setTimeout } from "node:timers/promises";
import type { Host } from "../../core/host.ts";
import { cursorOf, type Ranked } from "../../core/state.ts";
import { withExplanation } from "./cells.ts";

/** How long a row is on the screen before the next is explained. */
const AHEAD_MS = 60;

/**
 * Explains the row that is open, and then the next, so that stepping to it takes one frame. Rows
 * that a held key has passed over by then are left out.
 */
export async function explain(host: Host<Ranked>): Promise<void> {
  // What decisions teach changes no detector, so the scan's own ranking explains every row.
  const { scanned, opened, rows } = host.state.results;
  const isWanted = (): boolean =>
    host.state.results.scanned === scanned && host.state.results.opened === opened;
  for (const row of [opened, rows[cursorOf(host.state, "rows").at + 1]]) {
    await setTimeout(row === opened ? 0 : AHEAD_MS);
    if (!isWanted()) return;
    if (row === undefined || host.state.results.explanations.has(row)) continue;
    const explanation = await scanned.explain(row);
    if (isWanted()) host.apply((state) => withExplanation(state, row, explanation));
  }
}
