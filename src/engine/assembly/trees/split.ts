/**
 * Chooses splits as extremely randomised trees do: the best of a few random ones, by the drop in
 * squared error. A category is predicted one level at a time, a random one at each node.
 */
import { SET_WORDS } from "../../cpu/codes";
import { cellAt, codeAt, columnAt, swap } from "./partition";
import { drawFrom, integer, uniform } from "./random";

const MAX_DEPTH: usize = 40;
/** A large node compares its candidate splits on a sample of this many of its rows. */
const SAMPLE_ROWS: usize = 384;
const CODES: usize = 32 * SET_WORDS;

// Places in the working space, which starts as zeros.
/** The sample's targets, less their mean. */
const RESIDUALS: usize = 0;
const SAMPLE = RESIDUALS + SAMPLE_ROWS * 8;
/** By code, the sum of its residuals and their count. They are 0 between tries. */
const SUMS = SAMPLE + SAMPLE_ROWS * 4;
const COUNTS = SUMS + CODES * 8;
/** The best split's set of codes, and then the codes that the sample has. */
const SET = COUNTS + CODES * 4;
const PRESENT = SET + SET_WORDS * 4;

// The task: see `SplitTask` in tabular/trees/grow.ts.
let scratch: usize = 0;
let levels: usize = 0;
let predictors: usize = 0;
let predictorCount: usize = 0;
let target: usize = 0;
let classify = false;
let tries: usize = 0;
let leafRows: usize = 0;

// The node in hand: its sample's size and variance, and the gain of its best split so far.
let size: usize = 0;
let variance: f64 = 0;
let bestGain: f64 = 0;

/** The split that `chooseSplit` found. `bestSet` is 0 unless it tests a category. */
export let bestColumn: usize = 0;
export let bestThreshold: f32 = 0;
export let bestSet: usize = 0;

/** Sets what the next trees learn. `random` is the state of their generator. */
// deno-fmt-ignore
export function useTask(
  space: usize, random: usize, levelsAt: usize, predictorsAt: usize, count: usize,
  targetAt: usize, isCategory: bool, triesEach: usize, leastRows: usize,
): void {
  drawFrom(random);
  scratch = space;
  levels = levelsAt;
  predictors = predictorsAt;
  predictorCount = count;
  target = targetAt;
  classify = isCategory;
  tries = triesEach;
  leafRows = leastRows;
}

/** Looks for a split of the `count` rows listed at `rows`. False if they should be a leaf. */
export function chooseSplit(rows: usize, count: usize, depth: usize): bool {
  if (count < 2 * leafRows || depth >= MAX_DEPTH || !drawSample(rows, count)) return false;
  bestGain = 0;
  for (let i: usize = 0, tried: usize = 0; i < predictorCount && tried < tries; i++) {
    swap(predictors + i * 4, predictors + (i + integer(predictorCount - i)) * 4);
    const column = load<u32>(predictors + i * 4);
    if (load<u32>(levels + column * 4) ? tryCategory(column) : tryNumber(column)) tried++;
  }
  return bestGain > 0;
}

/** Going round `count` listed rows from `start`, the steps to the first whose value is not `usual`. */
function stepsToOther(values: usize, rows: usize, count: usize, start: usize, usual: f32): usize {
  let steps: usize = 0;
  for (let at = start; steps < count; steps++, at = at + 1 < count ? at + 1 : 0) {
    const value = inline.always(cellAt(values, rows + at * 4));
    if (value != usual && !(isNaN(value) && isNaN(usual))) break;
  }
  return steps;
}

/** Samples the rows and their targets. False if every row has the same target. */
function drawSample(rows: usize, count: usize): bool {
  const first = cellAt(target, rows + integer(count) * 4);
  const start = integer(count);
  const steps = stepsToOther(target, rows, count, start, first);
  if (steps == count) return false;
  // Starting from a row that differs, the sample includes a rare level however large the node.
  const offset = (start + steps) % count;
  const drawn = size = min(count, SAMPLE_ROWS), space = scratch;
  let total: f64 = 0, squares: f64 = 0;
  for (let i: usize = 0; i < drawn; i++) {
    const at = offset + (drawn == count ? i : (i as u64 * count / SAMPLE_ROWS) as usize);
    const row = rows + (at < count ? at : at - count) * 4;
    const cell = inline.always(cellAt(target, row));
    const value = classify ? f64(cell == first) : cell as f64;
    store<u32>(space + i * 4, load<u32>(row), SAMPLE);
    store<f64>(space + i * 8, value, RESIDUALS);
    total += value;
    squares += value * value;
  }
  const mean = total / (drawn as f64);
  for (let at = space; at < space + drawn * 8; at += 8) {
    store<f64>(at, load<f64>(at, RESIDUALS) - mean, RESIDUALS);
  }
  variance = squares / (drawn as f64) - mean * mean;
  return true;
}

/** The drop in squared error if `count` sampled rows, whose residuals total `sum`, go one way. */
function gainOf(sum: f64, count: usize): f64 {
  const rest = size - count;
  return min(count, rest) < leafRows ? 0 : sum * sum * (size as f64) / (count * rest as f64);
}

/** Tries a threshold between two random rows. False if it does not part the rows. */
function tryNumber(column: usize): bool {
  const values = columnAt(column), space = scratch, sample = space + SAMPLE, drawn = size;
  const start = integer(drawn);
  const a = cellAt(values, sample + start * 4);
  const steps = stepsToOther(values, sample, drawn, start, a);
  if (steps == drawn) return false;
  const b = cellAt(values, sample + (start + steps) % drawn * 4);
  // Between a missing cell and a value, the threshold parts the missing from the present.
  const above: f32 = isNaN(a + b) ? -Infinity : uniform(a, b) as f32;
  let sum: f64 = 0, count: usize = 0;
  for (let i: usize = 0; i < drawn; i++) {
    const passes = inline.always(cellAt(values, sample + i * 4)) > above;
    sum += reinterpret<f64>(load<i64>(space + i * 8, RESIDUALS) & -i64(passes));
    count += passes as usize;
  }
  const gain = gainOf(sum, count);
  if (gain > bestGain) keep(gain, column, above, 0);
  return gain > 0;
}

/** Tries parting the levels whose targets run high from the rest. False if that parts nothing. */
function tryCategory(column: usize): bool {
  const values = columnAt(column), space = scratch, sample = space + SAMPLE, drawn = size;
  // Deep in a tree, most categories have one level left.
  if (stepsToOther(values, sample, drawn, 0, cellAt(values, sample)) == drawn) return false;
  let present: usize = 0;
  for (let i: usize = 0; i < drawn; i++) {
    const code = inline.always(codeAt(values, sample + i * 4));
    const sum = space + code * 8, seen = load<u32>(space + code * 4, COUNTS);
    store<f64>(sum, load<f64>(sum, SUMS) + load<f64>(space + i * 8, RESIDUALS), SUMS);
    store<u32>(space + code * 4, seen + 1, COUNTS);
    if (seen == 0) store<u8>(space + present++, code as u8, PRESENT);
  }
  let sum: f64 = 0, count: usize = 0;
  for (let i: usize = 0; i < present; i++) {
    const code = load<u8>(space + i, PRESENT) as usize;
    const own = load<f64>(space + code * 8, SUMS);
    sum += max(own, 0);
    count += load<u32>(space + code * 4, COUNTS) * u32(own > 0);
  }
  const raw = gainOf(sum, count);
  // Sorting many levels by their own targets gains this much from noise alone.
  const gain = raw - (present as f64 - 2) * variance;
  const isBest = gain > bestGain;
  if (isBest) keep(gain, column, 0, space + SET);
  // Levels that the sample lacks go with the majority.
  const highPass = count * 2 <= drawn;
  for (let i: usize = 0; i < present; i++) {
    const code = load<u8>(space + i, PRESENT) as usize;
    if (isBest) {
      const passes = load<f64>(space + code * 8, SUMS) > 0 == highPass;
      const byte = space + (code >> 3);
      store<u8>(byte, load<u8>(byte, SET) | (u32(passes) << (code as u32 & 7)), SET);
    }
    store<f64>(space + code * 8, 0, SUMS);
    store<u32>(space + code * 4, 0, COUNTS);
  }
  return raw > 0;
}

/** Makes a split the best so far. Its `set`, if it has one, starts empty. */
function keep(gain: f64, column: usize, threshold: f32, set: usize): void {
  bestGain = gain;
  bestColumn = column;
  bestThreshold = threshold;
  bestSet = set;
  if (set) memory.fill(set, 0, SET_WORDS * 4);
}
