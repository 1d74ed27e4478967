/**
 * Compares a table with what a model keeps of its training rows: counts of levels, gaps and ranges.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { countLevels } from "../encode/categories.ts";
import { featureColumn } from "../encode/features.ts";
import { UsageError } from "../errors.ts";
import type { Bins } from "../explain/reasons/bins.ts";
import type { LevelCounts } from "../explain/reasons/level_counts.ts";
import { usualIn } from "../explain/reasons/peers.ts";
import { columnNames, quoteSome } from "../io/names.ts";
import type { Fitted } from "../model/fitted.ts";
import type { CategoryColumn, Column, NumberColumn } from "../schema/frame.ts";
import { countBelow, sum } from "../stats/summary.ts";
import { formatNumber } from "../text/numbers.ts";
import { compareGapCounts, strongest } from "./column.ts";
import { compareLevels, type LevelCount, total } from "./levels.ts";
import { chooser, type PairOptions, readEach } from "./pairs.ts";
import type { Finding } from "./report.ts";
import type { TestResults } from "./significance.ts";

/** Tests each column that the model reads. `notes` say what could not be compared. */
export function compareWithModel(
  table: Table,
  model: Fitted,
  options: PairOptions,
): TestResults & { added: string[]; notes: string[] } {
  const [known, present] = [model.columns.map(({ name }) => name), columnNames(table)];
  const isChosen = chooser([...new Set([...known, ...present])], options);
  if (!known.some(isChosen)) {
    throw new UsageError("No column of the model is left to compare. Exclude fewer.");
  }
  const specs = model.specs.filter(({ name }) => isChosen(name) && present.includes(name));
  const cells = readEach(table, specs);
  const uncounted: string[] = [];
  const columns = cells.flatMap((column, at) => {
    if (column === undefined) return [];
    const index = model.specs.indexOf(specs[at]);
    const findings = column.role === "category"
      ? compareCategory(column, model.facts.counts.columns[index]!)
      : compareQuantity(column, model, index, uncounted);
    return { name: column.name, own: strongest(findings) };
  });
  const broken = [
    ...known.filter((name) => isChosen(name) && !present.includes(name))
      .map((name) => ({ name, summary: "the column is gone" })),
    ...specs.filter((_, at) => cells[at] === undefined).map(({ name, role }) => (
      { name, summary: `it no longer holds ${role === "number" ? "numbers" : "dates"}` }
    )),
  ];
  if (columns.length + broken.length === 0) {
    throw new UsageError("The model reads none of the chosen columns. Choose others.");
  }
  const notes = [
    "A model keeps no rows, so each column that it reads is compared by itself, and dates by their gaps.",
    ...uncounted.length === 0 ? [] : [
      `The model is from an earlier release, and knows only the gaps of ${
        quoteSome(uncounted)
      }. Fit it again.`,
    ],
  ];
  return {
    columns,
    broken,
    notes,
    added: present.filter((name) => isChosen(name) && !known.includes(name)),
  };
}

function compareCategory(
  column: CategoryColumn,
  { levels, counts }: LevelCounts,
): (Finding | undefined)[] {
  const before = new Map(levels.map((level, at) => [level, counts[at]]));
  const after = countLevels(column);
  const labels = [...new Set([...before.keys(), ...after.keys()])].filter((level) =>
    level !== null
  );
  const counted = labels.map((label) => ({
    label,
    before: before.get(label) ?? 0,
    after: after.get(label) ?? 0,
  }));
  return [
    compareLevels(counted.sort((a, b) => total(b) - total(a) || (a.label < b.label ? -1 : 1))),
    compareGapCounts("missing", [before.get(null) ?? 0, sum(counts)], [
      after.get(null) ?? 0,
      column.codes.length,
    ]),
  ];
}

function compareQuantity(
  column: NumberColumn,
  { encoder: { features }, facts }: Fitted,
  index: number,
  uncounted: string[],
): (Finding | undefined)[] {
  const field = features.findIndex(({ of, column }) =>
    column === index && ["value", "time", "hour"].includes(of)
  );
  if (field < 0) return [];
  const { bins, binCounts, peers } = facts.fields[field];
  const { missing, size } = usualIn(peers[0], 0);
  const now = [column.values.filter(Number.isNaN).length, column.values.length] as const;
  const gaps = compareGapCounts("missing or unreadable", [missing, size], now);
  if (column.role === "datetime") return [gaps];
  if (binCounts === undefined) uncounted.push(column.name);
  const columns: Column[] = [column];
  const { values } = featureColumn({ rows: now[1], columns }, {
    ...features[field],
    column: 0,
  }) as NumberColumn;
  return [gaps, binCounts && compareLevels(countRanges(bins, binCounts, values))];
}

/** Each range reaches up to the highest value of one of the model's bins, and the last has no end. */
function countRanges(bins: Bins, before: Uint32Array, values: Float64Array): LevelCount[] {
  const ends = "highs" in bins ? bins.highs.subarray(0, -1) : new Float64Array();
  const ranges = Array.from({ length: ends.length + 1 }, (_, at) => {
    const [over, upTo] = [ends[at - 1], ends[at]].map((end) =>
      end === undefined ? "" : formatNumber(end, 6)
    );
    const label = [over && `over ${over}`, upTo && `up to ${upTo}`].filter(Boolean).join(", ");
    return { label, before: before[at], after: 0 };
  });
  for (const value of values) if (!Number.isNaN(value)) ranges[countBelow(ends, value)].after++;
  return ranges;
}
