import assert from "node:assert/strict";
import { activeBindings } from "../../src/tui/update.ts";
import { currentRow } from "../../src/tui/results/results.ts";
import { scan } from "../../src/tui/screens/training/scan.ts";
import { opened, play, spoiltSales } from "./support.ts";

/** The state after a real scan with these choices. */
async function scanned(before, choices) {
  const host = {
    state: { ...before, choices },
    apply: (change) => host.state = change(host.state),
  };
  await scan(host, { idle() {} }, new AbortController().signal);
  return host.state;
}

const first = await scanned(await opened(spoiltSales()), {
  method: ["drl"],
  set: { "drl.steps": 20 },
});
const second = await scanned(first, { method: ["knn"] });

Deno.test("a second method opens on where the two rankings agree and differ", () => {
  assert(!activeBindings(first).some(({ action }) => action === "compare"));
  const { screen, results: { comparison: { latest, earlier, top, rows } } } = second;
  assert.deepEqual([screen, latest, earlier], ["compare", "knn", "DRL drl.steps=20"]);
  const [now, before] = [second, first].map(({ results }) =>
    new Set(
      results.ranking.order.filter((row) => results.ranking.problemsAt(row).length === 0).subarray(
        0,
        top,
      ),
    )
  );
  const listed = (kind) =>
    new Set(rows.filter(({ oddIn }) => oddIn === kind).map(({ row }) => row));
  assert.deepEqual(
    ["latest", "earlier", "both"].map(listed),
    [now.difference(before), before.difference(now), now.intersection(before)],
  );
  assert.equal(second.results.comparison.changedCells, 0);
  const shown = play(second, "j", "enter");
  assert.deepEqual([shown.screen, currentRow(shown)], ["row", rows[1].row]);
  assert.equal(play(shown, "escape", "v").screen, "compare");
});

Deno.test("loss curves stay after training, and after a method that has none", () => {
  const { dialog } = play(second, "escape", "V");
  const text = dialog.lines(60).map((line) => line.map(({ text }) => text).join("")).join("\n");
  assert.match(text, /drl .* after 20 steps/);
});
