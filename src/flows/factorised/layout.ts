/**
 * A table as `made` and `graph` see it. Both write a row's density as a product over its source
 * columns, `p(x) = Π p(xᵢ | parents of i)`. A column has one or more targets to predict: a number's
 * value, whether that number is missing, or a category's level.
 *
 * @module
 */
import type { Encoded } from "../../encode/encoded.ts";
import { columnOf, type Matrix, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { rescale, type Scaling } from "../../stats/scaling.ts";
import { deviation, mean, sum } from "../../stats/summary.ts";
import { dequantisingNoise } from "../dequantise.ts";
import type { FlowRows } from "../rows.ts";

/** Targets of one kind, whose likelihoods are computed together. */
export interface Head {
  /** The classes of each target, or 0 if the targets are numbers. */
  readonly classes: number;
  /** The field of each target. */
  readonly fields: readonly number[];
  /** Classes by targets: each class's log-frequency in training. Networks learn what to add. */
  readonly logPriors: Float32Array;
}

/** What a model must remember of its table, as plain data. */
export interface Layout {
  /** The names of the source columns. Their places here number the nodes of every graph. */
  readonly columns: readonly string[];
  /** For each field, its node and its first input. */
  readonly fieldNodes: readonly number[];
  readonly fieldStarts: readonly number[];
  /** For each input, its node. */
  readonly inputNodes: readonly number[];
  /** Centres every input, and standardises the numbers. */
  readonly scaling: Scaling;
  /** The dequantising noise of each scaled input. Only numbers have any. */
  readonly noise: Float32Array;
  /** The range of each scaled input in training, widened by its noise. */
  readonly lows: Float32Array;
  readonly highs: Float32Array;
  readonly heads: readonly Head[];
}

/** Added to the count of each class, and to that of the class for levels unseen in training. */
const PSEUDO_COUNT = { known: 0.5, unseen: 0.05 };

/** How many deviations of its noise an input's range is widened by. */
const NOISE_REACH = 2;

/** Measures the training rows. */
export function fitLayout(data: Encoded, smoothing: number, random: Random): Layout {
  const { fields, inputs } = data;
  const columns = [...new Set(fields.map(({ name }) => name))];
  const nodes = new Map(columns.map((name, node) => [name, node]));
  const fieldNodes = fields.map(({ name }) => nodes.get(name)!);
  const numbers = new Set(fields.filter(({ levels }) => levels === 0).map(({ start }) => start));
  const noise = dequantisingNoise(inputs, smoothing, random)
    .map((size, input) => numbers.has(input) ? size : 0);
  const centres = noise.map((_, input) => mean(columnOf(inputs, input)));
  const units = noise.map((size, input) =>
    numbers.has(input) ? Math.hypot(size, deviation(columnOf(inputs, input))) : 1
  );
  const rangeEnd = (side: 1 | -1): Float32Array =>
    noise.map((size, input) => {
      const farthest = columnOf(inputs, input).reduce(
        (most, x) => Math.max(most, side * x),
        -Infinity,
      );
      return (side * (farthest + NOISE_REACH * size) - centres[input]) / units[input];
    });
  return {
    columns,
    fieldNodes,
    fieldStarts: fields.map(({ start }) => start),
    inputNodes: fields.flatMap(({ width }, field) => Array<number>(width).fill(fieldNodes[field])),
    scaling: { centres, units },
    noise: noise.map((size, input) => size / units[input]),
    lows: rangeEnd(-1),
    highs: rangeEnd(1),
    heads: headsOf(data),
  };
}

/** The field of every target, head after head. */
export function targetFields({ heads }: Pick<Layout, "heads">): number[] {
  return heads.flatMap(({ fields }) => fields);
}

/** The scaled inputs of some rows, and a code for each target: see {@linkcode codesOf}. */
export function layoutRows({ scaling, heads }: Layout, data: Encoded): FlowRows {
  const codes = zeros(data.rows, targetFields({ heads }).length);
  heads.flatMap(({ classes, fields }) => fields.map((field) => codesOf(data, field, classes)))
    .forEach((column, target) => setColumn(codes, target, column));
  return [rescale(scaling, data.inputs), codes];
}

/** Overwrites one column of a matrix. */
export function setColumn(matrix: Matrix, column: number, values: ArrayLike<number>): void {
  for (let row = 0; row < matrix.rows; row++) {
    matrix.values[row * matrix.columns + column] = values[row];
  }
}

/**
 * A category's level; and for both targets of a number, 1 if it is present and 0 if not. If training
 * had no gaps in a number, a gap counts as present, at the far value that the encoder gives it.
 */
function codesOf({ fields, cells }: Encoded, field: number, classes: number): Float32Array {
  const { levels, width } = fields[field];
  return columnOf(cells, field).map((cell) =>
    levels > 0 ? Math.min(cell, classes - 1) : Number(width === 1 || !Number.isNaN(cell))
  );
}

function headsOf(data: Encoded): Head[] {
  const targets = data.fields.flatMap(({ levels, width }, field) =>
    (levels > 0 ? [levels + 1] : width > 1 ? [0, 2] : [0]).map((classes) => ({ field, classes }))
  );
  return [...Map.groupBy(targets, ({ classes }) => classes)].map(([classes, own]) => {
    const fields = own.map(({ field }) => field);
    const priors = zeros(classes, fields.length);
    if (classes > 0) {
      fields.forEach((field, i) => setColumn(priors, i, logPrior(data, field, classes)));
    }
    return { classes, fields, logPriors: priors.values };
  });
}

/** Levels seen only once tell how often an unseen one is to be expected (Good and Turing). */
function logPrior(data: Encoded, field: number, classes: number): Float64Array {
  const counts = new Float64Array(classes);
  for (const code of codesOf(data, field, classes)) counts[code]++;
  const { levels } = data.fields[field];
  const singletons = counts.filter((count) => count === 1).length;
  const smoothed = counts.map((count, code) =>
    count + (levels > 0 && code === levels ? singletons + PSEUDO_COUNT.unseen : PSEUDO_COUNT.known)
  );
  const total = sum(smoothed);
  return smoothed.map((count) => Math.log(count / total));
}
