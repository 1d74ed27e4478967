import type { Random } from "../../stats/random.ts";
import { SET_WORDS, type Split } from "./tree.ts";

/** What a predicting tree learns from. */
export interface Lesson {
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
/** A large node judges its candidate splits on this many of its rows. */
const JUDGES = 384;

/**
 * Chooses splits as extremely randomised trees do: the best of a few random ones, by the drop in
 * squared error. A category is predicted one level at a time, a random one at each node.
 */
export class Splitter {
  readonly #lesson: Lesson;
  readonly #random: Random;
  readonly #predictors: number[];
  readonly #judges = new Uint32Array(JUDGES);
  /** The judges' targets, less their mean. */
  readonly #residuals = new Float64Array(JUDGES);
  readonly #sums = new Float64Array(32 * SET_WORDS);
  readonly #counts = new Uint32Array(32 * SET_WORDS);
  #size = 0;
  #variance = 0;
  #gain = 0;
  #best?: Split;

  constructor(lesson: Lesson, random: Random) {
    this.#lesson = lesson;
    this.#random = random;
    this.#predictors = [...lesson.predictors];
  }

  /** The split for a node of `rows`, or nothing if it should be a leaf. */
  readonly choose = (rows: Uint32Array, depth: number): Split | undefined => {
    const { leafRows, levels, tries } = this.#lesson;
    if (rows.length < 2 * leafRows || depth >= MAX_DEPTH || !this.#convene(rows)) return undefined;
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

  /** Picks the judges and their targets. False if every row has the same target. */
  #convene(rows: Uint32Array): boolean {
    const { target, classify } = this.#lesson;
    const first = target[this.#random.pick(rows)];
    const start = this.#random.integer(rows.length);
    let other = 0;
    while (other < rows.length && target[rows[(start + other) % rows.length]] === first) other++;
    if (other === rows.length) return false;
    // Starting from a row that differs, the judges include a rare level however large the node.
    const size = this.#size = Math.min(rows.length, JUDGES);
    const residuals = this.#residuals;
    let [total, squares] = [0, 0];
    for (let i = 0; i < size; i++) {
      const row = rows[(start + other + Math.floor(i * rows.length / size)) % rows.length];
      const value = classify ? +(target[row] === first) : target[row];
      this.#judges[i] = row;
      residuals[i] = value;
      total += value;
      squares += value * value;
    }
    for (let i = 0; i < size; i++) residuals[i] -= total / size;
    this.#variance = squares / size - (total / size) ** 2;
    return true;
  }

  /** The drop in squared error if `count` judges, whose residuals total `sum`, go one way. */
  #gainOf(sum: number, count: number): number {
    const rest = this.#size - count;
    if (Math.min(count, rest) < this.#lesson.leafRows) return 0;
    return sum * sum * this.#size / (count * rest);
  }

  /** Tries a threshold between two random rows. False if it does not part the rows. */
  #tryNumber(column: number): boolean {
    const values = this.#lesson.table[column];
    const [judges, residuals, size] = [this.#judges, this.#residuals, this.#size];
    const start = this.#random.integer(size);
    const a = values[judges[start]];
    let b = a;
    for (let i = 1; i < size && Object.is(a, b); i++) b = values[judges[(start + i) % size]];
    if (Object.is(a, b)) return false;
    // Between a missing cell and a value, the threshold parts the missing from the present.
    const above = Number.isNaN(a + b) ? -Infinity : Math.fround(this.#random.uniform(a, b));
    let [sum, count] = [0, 0];
    for (let i = 0; i < size; i++) {
      const passes = +(values[judges[i]] > above);
      sum += passes * residuals[i];
      count += passes;
    }
    const gain = this.#gainOf(sum, count);
    if (gain > this.#gain) [this.#gain, this.#best] = [gain, { column, above }];
    return gain > 0;
  }

  /** Tries parting the levels whose targets run high from the rest. False if that parts nothing. */
  #tryCategory(column: number): boolean {
    const values = this.#lesson.table[column];
    const codes = this.#lesson.levels[column] + 1;
    const [sums, counts] = [this.#sums, this.#counts];
    for (let code = 0; code < codes; code++) sums[code] = counts[code] = 0;
    for (let i = 0; i < this.#size; i++) {
      const code = values[this.#judges[i]];
      sums[code] += this.#residuals[i];
      counts[code]++;
    }
    let [sum, count, present] = [0, 0, 0];
    for (let code = 0; code < codes; code++) {
      present += +(counts[code] > 0);
      if (sums[code] <= 0) continue;
      sum += sums[code];
      count += counts[code];
    }
    const raw = this.#gainOf(sum, count);
    // Sorting many levels by their own targets gains this much from noise alone.
    const gain = raw - (present - 2) * this.#variance;
    if (gain > this.#gain) {
      // Levels that no judge has go with the majority.
      const side = 2 * count > this.#size ? -1 : 1;
      const among = new Uint32Array(SET_WORDS);
      for (let code = 0; code < codes; code++) {
        const passes = counts[code] > 0 && (sums[code] > 0 ? 1 : -1) === side;
        among[code >>> 5] |= +passes << (code & 31);
      }
      [this.#gain, this.#best] = [gain, { column, among }];
    }
    return raw > 0;
  }
}
