import type { Random } from "../../../src/stats/random.ts";

/** A synthetic table before it is made to look like a real one: plain numbers, and true classes. */
export interface Sample {
  readonly columns: readonly Float32Array[];
  readonly labels: Uint8Array;
}

/** What to generate. */
export interface Shape {
  readonly columns: number;
  /** How many rows each class has. Class 0 is the ordinary one. */
  readonly counts: readonly number[];
}

/** `length` draws from a normal law with mean 0. */
export function noise(random: Random, length: number, spread = 1): Float32Array {
  const values = new Float32Array(length);
  for (let i = 0; i < length; i++) values[i] = spread * random.normal();
  return values;
}

/** Adds `weight` times `source` to `target`. */
export function addScaled(target: Float32Array, source: Float32Array, weight: number): void {
  for (let i = 0; i < target.length; i++) target[i] += weight * source[i];
}

/** Moves `values` to mean 0 and spread 1, in place, and returns them. */
export function standardise(values: Float32Array): Float32Array {
  let [total, squares] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    total += values[i];
    squares += values[i] * values[i];
  }
  const centre = total / values.length;
  const spread = Math.sqrt(Math.max(1e-12, squares / values.length - centre * centre));
  for (let i = 0; i < values.length; i++) values[i] = (values[i] - centre) / spread;
  return values;
}

/** Each class's number, as many times as `counts` says. */
export function repeatLabels(counts: readonly number[]): Uint8Array {
  return Uint8Array.from(counts.flatMap((count, label) => Array<number>(count).fill(label)));
}

/** Makes columns that are random mixes of `hidden` factors, the first factors weighing most. */
export function factorMixer(
  hidden: readonly Float32Array[],
  random: Random,
): (column: number) => Float32Array {
  const [density, decay] = [random.uniform(0.15, 1), random.uniform(0, 1)];
  return (column) => {
    const loadings = noise(random, hidden.length).map((weight, factor) => {
      const used = factor === column % hidden.length || random.uniform() < density;
      return used ? weight / (factor + 1) ** decay : 0;
    });
    const length = Math.hypot(...loadings);
    const values = new Float32Array(hidden[0].length);
    loadings.forEach((weight, factor) => {
      if (weight !== 0) addScaled(values, hidden[factor], weight / length);
    });
    return values;
  };
}
