import type { Random } from "../../stats/random.ts";
import { SET_WORDS, type Split } from "./tree.ts";

/** What a predicting tree learns from. */
export interface SplitTask {
  /** The data, column by column. */
  readonly table: readonly Float32Array[];
  /** By column, the number of category codes, or 0 for a number. */
  readonly levels: readonly number[];
  /** The columns that splits may test. */
  readonly predictors: readonly number[];
  /** By row, the value to predict. */
  readonly target: Float32Array;
  /** Whether the target is a category code. */
  readonly classify: boolean;
  /** The random splits tried at each node. */
  readonly tries: number;
  /** The fewest rows in a leaf. */
  readonly leafRows: number;
}

const MAX_DEPTH = 40;
/** A large node compares its candidate splits on a sample of this many of its rows. */
const SAMPLE_ROWS = 384;

/** Going round the first `size` of `rows` from `start`, the place of the next other value; or -1. */
function nextDifferent(
  values: Float32Array,
  rows: Uint32Array,
  size: number,
  start: number,
): number {
  const first = values[rows[start]];
  for (let step = 1; step < size; step++) {
    const at = start + step < size ? start + step : start + step - size;
    const value = values[rows[at]];
    if (value !== first && !(Number.isNaN(value) && Number.isNaN(first))) return at;
  }
  return -1;
}

/**
 * Chooses splits as extremely randomised trees do: the best of a few random ones, by the drop in
 * squared error. A category is predicted one level at a time, a random one at each node.
 */
export class Splitter {
  readonly #task: SplitTask;
  readonly #random: Random;
  readonly #predictors: number[];
  readonly #sample = new Uint32Array(SAMPLE_ROWS);
  /** The sample's targets, less their mean. */
  readonly #residuals = new Float64Array(SAMPLE_ROWS);
  readonly #sums = new Float64Array(32 * SET_WORDS);
  readonly #counts = new Uint32Array(32 * SET_WORDS);
  /** The codes that the sample has. `#sums` and `#counts` are 0 for all others. */
  readonly #present = new Uint8Array(32 * SET_WORDS + 1);
  readonly #among = new Uint32Array(SET_WORDS);
  #size = 0;
  #variance = 0;
  #gain = 0;
  #best?: Split;

  constructor(task: SplitTask, random: Random) {
    this.#task = task;
    this.#random = random;
    this.#predictors = [...task.predictors];
  }

  /** The split for a node of `rows`, valid until the next call; nothing if it should be a leaf. */
  readonly choose = (rows: Uint32Array, depth: number): Split | undefined => {
    const { leafRows, levels, tries } = this.#task;
    if (rows.length < 2 * leafRows || depth >= MAX_DEPTH || !this.#drawSample(rows)) {
      return undefined;
    }
    this.#gain = 0;
    this.#best = undefined;
    const columns = this.#predictors;
    for (let i = 0, tried = 0; i < columns.length && tried < tries; i++) {
      const pick = i + this.#random.integer(columns.length - i);
      const column = columns[pick];
      columns[pick] = columns[i];
      columns[i] = column;
      if (levels[column] > 0 ? this.#tryCategory(column) : this.#tryNumber(column)) tried++;
    }
    return this.#best;
  };

  /** Samples the rows and their targets. False if every row has the same target. */
  #drawSample(rows: Uint32Array): boolean {
    const { target, classify } = this.#task;
    const first = target[this.#random.pick(rows)];
    const start = this.#random.integer(rows.length);
    let other = 0;
    while (other < rows.length && target[rows[(start + other) % rows.length]] === first) other++;
    if (other === rows.length) return false;
    // Starting from a row that differs, the sample includes a rare level however large the node.
    const size = this.#size = Math.min(rows.length, SAMPLE_ROWS);
    const residuals = this.#residuals;
    let [total, squares] = [0, 0];
    const offset = (start + other) % rows.length;
    for (let i = 0; i < size; i++) {
      const at = offset + (size === rows.length ? i : Math.floor(i * rows.length / size));
      const row = rows[at < rows.length ? at : at - rows.length];
      const value = classify ? +(target[row] === first) : target[row];
      this.#sample[i] = row;
      residuals[i] = value;
      total += value;
      squares += value * value;
    }
    for (let i = 0; i < size; i++) residuals[i] -= total / size;
    this.#variance = squares / size - (total / size) ** 2;
    return true;
  }

  /** The drop in squared error if `count` sampled rows, whose residuals total `sum`, go one way. */
  #gainOf(sum: number, count: number): number {
    const rest = this.#size - count;
    if (Math.min(count, rest) < this.#task.leafRows) return 0;
    return sum * sum * this.#size / (count * rest);
  }

  /** Tries a threshold between two random rows. False if it does not part the rows. */
  #tryNumber(column: number): boolean {
    const values = this.#task.table[column];
    const sample = this.#sample, residuals = this.#residuals, size = this.#size;
    const start = this.#random.integer(size);
    const a = values[sample[start]];
    const other = nextDifferent(values, sample, size, start);
    if (other < 0) return false;
    const b = values[sample[other]];
    // Between a missing cell and a value, the threshold parts the missing from the present.
    const above = Number.isNaN(a + b) ? -Infinity : Math.fround(this.#random.uniform(a, b));
    let [sum, count] = [0, 0];
    for (let i = 0; i < size; i++) {
      const passes = +(values[sample[i]] > above);
      sum += passes * residuals[i];
      count += passes;
    }
    const gain = this.#gainOf(sum, count);
    if (gain > this.#gain) [this.#gain, this.#best] = [gain, { column, above }];
    return gain > 0;
  }

  /** Tries parting the levels whose targets run high from the rest. False if that parts nothing. */
  #tryCategory(column: number): boolean {
    const values = this.#task.table[column];
    const sample = this.#sample, residuals = this.#residuals, size = this.#size;
    // Deep in a tree, most categories have one level left.
    if (nextDifferent(values, sample, size, 0) < 0) return false;
    const sums = this.#sums, counts = this.#counts, codes = this.#present;
    let present = 0;
    for (let i = 0; i < size; i++) {
      const code = codes[present] = values[sample[i]] | 0;
      sums[code] += residuals[i];
      present += +(counts[code]++ === 0);
    }
    let sum = 0, count = 0;
    for (let i = 0; i < present; i++) {
      const high = +(sums[codes[i]] > 0);
      sum += high * sums[codes[i]];
      count += high * counts[codes[i]];
    }
    const raw = this.#gainOf(sum, count);
    // Sorting many levels by their own targets gains this much from noise alone.
    const gain = raw - (present - 2) * this.#variance;
    if (gain > this.#gain) {
      // Levels that the sample lacks go with the majority.
      const highPass = 2 * count <= size;
      const among = this.#among.fill(0);
      for (let i = 0; i < present; i++) {
        among[codes[i] >>> 5] |= +(sums[codes[i]] > 0 === highPass) << (codes[i] & 31);
      }
      this.#gain = gain;
      this.#best = { column, among };
    }
    for (let i = 0; i < present; i++) sums[codes[i]] = counts[codes[i]] = 0;
    return raw > 0;
  }
}
