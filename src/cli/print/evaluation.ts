import type { Evaluation } from "../../api/evaluate.ts";
import { type Figures, meanFigures, spreadOf } from "../../evaluation/figures.ts";
import { mean } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import { grid, type GridColumn } from "./grid.ts";

function settingsText({ set }: Evaluation): string {
  return Object.entries(set).map((pair) => pair.join("=")).join(" ");
}

/** For each protocol, method and setting, its mean over the tables, with the spread of that mean. */
function meansOf(results: readonly Evaluation[]): Evaluation[] {
  const alike = Map.groupBy(
    results,
    ({ protocol, method, set }) => JSON.stringify([protocol, method, set]),
  );
  return [...alike.values()].map((own) => ({
    ...own[0],
    ...meanFigures(own),
    table: `mean of ${own.length}`,
    seconds: mean(own.map(({ seconds }) => seconds)),
    spread: spreadOf(own[0].runs.map((_, seed) => meanFigures(own.map(({ runs }) => runs[seed])))),
  }));
}

/** The results for a terminal. A column that would say the same of every line is left out. */
export function evaluationGrid(results: readonly Evaluation[]): string {
  const differ = (key: "table" | "protocol"): boolean =>
    results.some((one) => one[key] !== results[0][key]);
  const lines = differ("table") ? [...results, ...meansOf(results)] : results;
  const figure = (title: string, name: keyof Figures): GridColumn => ({
    title,
    cells: lines.map((line) =>
      line[name].toFixed(3) + (line.spread ? ` ± ${line.spread[name].toFixed(3)}` : "")
    ),
    align: "right",
  });
  const [{ planted, runs }] = results;
  const table = grid([
    ...(["table", "protocol"] as const).filter(differ).map((key) => (
      { title: key, cells: lines.map((line) => line[key] ?? ""), share: 0.3 }
    )),
    {
      title: "method",
      cells: lines.map((line) => `${line.method} ${settingsText(line)}`.trimEnd()),
    },
    figure("AUROC", "auroc"),
    figure("AP", "ap"),
    figure("F1", "f1"),
    { title: "seconds", cells: lines.map(({ seconds }) => seconds.toFixed(1)), align: "right" },
  ]);
  const footnotes = [
    ...runs.length > 1 ? [`Mean ± standard deviation over ${counted(runs.length, "seed")}.\n`] : [],
    ...planted ? ["Measured on planted faults, not on known anomalies.\n"] : [],
  ];
  return [table, footnotes.join("")].filter(Boolean).join("\n");
}

/** Prints the results as CSV, a line for each. */
export async function printCsv(results: readonly Evaluation[]): Promise<void> {
  const [{ toTable }, { writeTable }] = await Promise.all([
    import("../../io/rows.ts"),
    import("../../io/write.ts"),
  ]);
  const records = results.map((result) => {
    const { method, auroc, ap, seconds, f1, spread, runs, protocol, table, planted } = result;
    return {
      ...{ method, auroc, ap, seconds, f1 },
      auroc_sd: spread?.auroc ?? null,
      ap_sd: spread?.ap ?? null,
      f1_sd: spread?.f1 ?? null,
      seeds: runs.length,
      set: settingsText(result),
      ...{ protocol, table, planted },
    };
  });
  await writeTable("-", toTable(records), { format: "csv" });
}
