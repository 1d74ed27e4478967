import { quantile, sorted } from "../../stats/summary.ts";
import { formatNumber } from "../../text/numbers.ts";
import type { RowExcerpt } from "../findings.ts";
import type { Axis, Chart } from "./chart.ts";
import { barsOf, finite, type Sample, sharesOf, textsOf } from "./sample.ts";

/** The rows that are most like a given one in a column of numbers: their share, and the fewest. */
const PEERS = { share: 0.04, least: 12 };
/** How much odder a cell must be among its peers than among all rows, for the chart to show them. */
const CLEARER = 2;
/** The levels that a chart of strips shows. */
const STRIPS = 6;
/** The columns that are tried as the second one. */
const CANDIDATES = 200;

/** The chart that best shows why a cell is odd: alone, or given one other cell of its row. */
export function rowChart(row: RowExcerpt, column: string, sample: Sample): Chart | undefined {
  if (!row.cells.has(column) || sample.rows.length < PEERS.least) return undefined;
  const axis = sample.axis(column);
  const value = axis ? sample.numbers(column, [row])[0] : NaN;
  if (axis && !Number.isFinite(value)) return undefined;
  const texts = textsOf(sample.rows, column);
  const oddness = (peers: readonly number[]): number =>
    axis
      ? distanceOf(value, peers.map((peer) => sample.numbers(column)[peer]))
      : rarityOf(row.cells.get(column)!, peers.map((peer) => texts[peer]));

  let best = { oddness: CLEARER * oddness([...sample.rows.keys()]), other: "", peers: [0] };
  const others = sample.named("number", "datetime", "category")
    .filter((name) => name !== column && row.cells.has(name));
  for (const other of others.slice(0, CANDIDATES)) {
    const peers = peersOf(row, other, sample);
    const odd = peers.length < PEERS.least ? 0 : oddness(peers);
    if (odd > best.oddness) best = { oddness: odd, other, peers };
  }
  if (axis) return numberChart(row, axis, value, best.other, sample);
  const among = best.other === "" ? texts : best.peers.map((peer) => texts[peer]);
  const text = row.cells.get(column)!;
  const where = best.other === ""
    ? ""
    : ` where ${best.other} is ${sample.axis(best.other) ? "near " : ""}${
      row.cells.get(best.other) || "empty"
    }`;
  return {
    ...barsOf(sharesOf(among), [[
      text,
      among.filter((other) => other === text).length / among.length,
    ]]),
    caption: `${column} in ordinary rows${where}. The value in row ${
      formatNumber(row.row + 1)
    } is red.`,
  };
}

/** The rows of the sample that are like `row` in one column. */
function peersOf(row: RowExcerpt, column: string, sample: Sample): number[] {
  const indices = [...sample.rows.keys()];
  if (sample.axis(column) === undefined) {
    return indices.filter((i) => sample.rows[i].cells.get(column) === row.cells.get(column));
  }
  const [own] = sample.numbers(column, [row]);
  const distances = sample.numbers(column).map((value) => Math.abs(value - own));
  const count = Math.max(PEERS.least, Math.ceil(PEERS.share * indices.length));
  const reach = sorted(distances)[count - 1];
  return indices.filter((i) => distances[i] <= reach);
}

/** How far a value lies from the middle of some others, in widths of their usual range. */
function distanceOf(value: number, others: readonly number[]): number {
  const ascending = sorted(others);
  const [low, middle, high] = [0.1, 0.5, 0.9].map((share) => quantile(ascending, share));
  return value === middle ? 0 : Math.abs(value - middle) / (high - low) || 0;
}

/** How many times rarer a text is than the commonest among some others. */
function rarityOf(text: string, others: readonly string[]): number {
  const shares = new Map(sharesOf(others));
  return Math.max(...shares.values()) / ((shares.get(text) ?? 0) + 1 / others.length);
}

function numberChart(
  row: RowExcerpt,
  axis: Axis,
  value: number,
  other: string,
  sample: Sample,
): Chart {
  const [column, x, red] = [
    axis.label,
    sample.axis(other),
    `Row ${formatNumber(row.row + 1)} is red.`,
  ];
  const values = sample.numbers(column);
  if (other === "") {
    const caption = `The spread of ${column} in ordinary rows. ${red}`;
    return { kind: "histogram", axis, values: finite(values), marked: [value], caption };
  }
  if (x !== undefined) {
    const [points, marked] = [sample.points(other, column), sample.points(other, column, [row])];
    const caption = `${column} ${x.role === "datetime" ? "over" : "against"} ${other}. ${red}`;
    return { kind: "scatter", x, y: axis, points, marked, caption };
  }
  const levels = textsOf(sample.rows, other);
  const shown = new Set([row.cells.get(other)!, ...sharesOf(levels).map(([level]) => level)]);
  const groups = [...shown].slice(0, STRIPS)
    .map((label) => ({ label, values: finite(values.filter((_, i) => levels[i] === label)) }));
  return { kind: "strips", axis, groups, marked: value, caption: `${column} by ${other}. ${red}` };
}
