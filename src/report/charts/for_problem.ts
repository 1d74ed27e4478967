import { mean } from "../../stats/summary.ts";
import { formatNumber } from "../../text/numbers.ts";
import { DAY, MINUTE } from "../../text/time.ts";
import type { Example, ProblemSummary, RowExcerpt } from "../findings.ts";
import type { Chart, Point, Scatter } from "./chart.ts";
import { rowChart } from "./for_row.ts";
import { barsOf, finite, pointsOf, type Sample, sharesOf, textsOf } from "./sample.ts";

/** A value is common enough for a bar if it has this share of its column. */
const COMMON_SHARE = 0.01;
/** The fewest rows with one key from which a chart can show what that key goes with. */
const LEAST_GROUP = 3;

/** The chart that best shows what is wrong in a problem, in a table of `rows` rows. */
export function problemChart(problem: ProblemSummary, sample: Sample, rows: number): Chart {
  const column = sharesOf(problem.examples.map(({ cell }) => cell.column ?? ""))[0][0];
  const examples = problem.examples.filter(({ cell }) => cell.column === column);
  const others = problem.columns.filter((name) => name !== column);
  const values = (): Chart | undefined =>
    valueBars(
      column,
      examples,
      sample,
      problem.cells / rows * examples.length / problem.examples.length,
    );
  const charts: Partial<Record<ProblemSummary["kind"], () => Chart | undefined>> = {
    formula: () => againstFormula(column, examples, sample) ?? spread(column, examples, sample),
    order: () =>
      difference(others[0], column, examples, sample) ?? spread(column, examples, sample),
    rule: () => pair(others[0], column, examples, sample) ?? spread(column, examples, sample),
    context: () => rowChart(examples[0], column, sample),
    range: () => spread(column, examples, sample),
    placeholder: () => spread(column, examples, sample) ?? values(),
    dependency: () => withinKey(others, column, examples, sample),
    typo: values,
    format: values,
    invalid: () => sample.axis(column) ? undefined : values(),
  };
  return (column === "" ? undefined : charts[problem.kind]?.()) ?? positions(problem, rows);
}

function againstFormula(
  column: string,
  examples: readonly Example[],
  sample: Sample,
): Chart | undefined {
  const y = sample.axis(column);
  if (y === undefined) return undefined;
  const right = sample.parse(
    column,
    examples.map(({ cell }) => cell.suggestion ?? cell.guess ?? ""),
  );
  const marked = pointsOf(right, sample.numbers(column, examples));
  return marked.length === 0 ? undefined : {
    kind: "scatter",
    x: { ...y, label: "what the formula gives" },
    points: sample.points(column, column),
    caption: "Rows that obey the formula lie on the line. The red ones do not.",
    ...{ y, marked, diagonal: true },
  };
}

function pair(
  other: string | undefined,
  column: string,
  examples: readonly Example[],
  sample: Sample,
): (Scatter & Chart) | undefined {
  const [x, y] = [sample.axis(other ?? ""), sample.axis(column)];
  const marked = x && y ? sample.points(x.label, column, examples) : [];
  if (!x || !y || marked.length === 0) return undefined;
  const caption = `${column} against ${x.label}. The rows of this problem are red.`;
  return { kind: "scatter", x, y, points: sample.points(x.label, column), marked, caption };
}

function difference(
  other: string | undefined,
  column: string,
  examples: readonly Example[],
  sample: Sample,
): Chart | undefined {
  const { y, points, marked } = pair(other, column, examples, sample) ?? {};
  if (!y || !points || !marked) return undefined;
  const differences = (some: readonly Point[]): number[] => some.map(([a, b]) => b - a);
  const typical = Math.abs(mean(differences(points)));
  const [unit, size] = y.role === "number"
    ? ["", 1]
    : typical >= DAY
    ? ["days", DAY]
    : ["minutes", MINUTE];
  const [values, wrong] = [points, marked].map((some) =>
    differences(some).map((gap) => gap / size)
  );
  return {
    kind: "histogram",
    axis: { label: `${column} − ${other}${unit && `, in ${unit}`}`, role: "number" },
    values,
    marked: wrong,
    caption: "The difference in ordinary rows. The red rows are on the wrong side of zero.",
  };
}

function spread(column: string, examples: readonly Example[], sample: Sample): Chart | undefined {
  const axis = sample.axis(column);
  if (axis === undefined) return undefined;
  const [values, marked] = [sample.numbers(column), sample.numbers(column, examples)].map(finite);
  if (values.length === 0 || marked.length === 0) return undefined;
  const caption = `The spread of ${column} in ordinary rows. The cells of this problem are red.`;
  return { kind: "histogram", axis, values, marked, caption };
}

/** `share` is that of the table's rows for which the examples stand. */
function valueBars(
  column: string,
  examples: readonly Example[],
  sample: Sample,
  share: number,
): Chart | undefined {
  const marked = sharesOf(textsOf(examples, column))
    .map(([text, part]) => [text, part * share] as const);
  const wrong = new Set(textsOf(examples, column));
  const shares = sharesOf(textsOf(sample.all, column)).filter(([text]) => !wrong.has(text));
  if (!(shares[0]?.[1] >= COMMON_SHARE)) return undefined;
  const meant = new Map(examples.map(({ cell }) => [cell.value, cell.suggestion]));
  return {
    ...barsOf(shares, marked, meant),
    caption: `The share of rows with some values of ${column}. Wrong ones are red.`,
  };
}

/** The values that go with one key, for the first example whose key has enough rows in the sample. */
function withinKey(
  keys: readonly string[],
  column: string,
  examples: readonly Example[],
  sample: Sample,
): Chart | undefined {
  const keyOf = ({ cells }: RowExcerpt): string =>
    keys.map((name) => `${name} is ${cells.get(name)}`).join(" and ");
  const groups = Map.groupBy(sample.all, keyOf);
  const example = examples.find((one) => (groups.get(keyOf(one))?.length ?? 0) >= LEAST_GROUP);
  if (example === undefined || keys.length === 0) return undefined;
  const others = groups.get(keyOf(example))!.filter(({ row }) => row !== example.row);
  const shares = sharesOf(textsOf([example, ...others], column));
  return {
    ...barsOf(shares, shares.filter(([text]) => text === example.cells.get(column))),
    caption: `${column} in the rows where ${keyOf(example)}. The value in row ${
      formatNumber(example.row + 1)
    } is red.`,
  };
}

function positions({ examples, cells }: ProblemSummary, rows: number): Chart {
  const which = examples.length < cells
    ? `${examples.length} of these rows, drawn at random,`
    : "these rows";
  return {
    kind: "positions",
    rows,
    marked: examples.map(({ row }) => row + 1),
    caption: `Where ${which} are in the table.`,
  };
}
