/**
 * Gradient boosting of the logistic loss, with histograms and leaf-wise growth as in LightGBM
 * (Ke et al., 2017). Most inputs are missing in most examples, so histograms are built from the rest.
 */
import type { Trees } from "../../src/judge/trees.ts";
import { sigmoid } from "../../src/stats/logistic.ts";
import type { Random } from "../../src/stats/random.ts";
import { countBelow, range } from "../../src/stats/summary.ts";

/** Bin 0 holds the missing values. */
const BINS = 64;

/** One example. Its `inputs` may be a buffer that the next one reuses. */
export interface Labelled {
  readonly inputs: Float32Array;
  readonly label: boolean;
  readonly weight: number;
  /** The log-odds that it starts from. */
  readonly offset?: number;
}

/** Gives the same examples in the same order, each time that it is called. */
export type Examples = () => Iterable<Labelled>;

/** Examples with their inputs binned. */
export interface Dataset {
  readonly width: number;
  /** By input, the upper ends of its bins but the last. */
  readonly edges: readonly Float32Array[];
  /** Each example's inputs that are not missing, as `input * BINS + bin`, from `starts[i]` on. */
  readonly starts: Uint32Array;
  readonly entries: Uint16Array;
  /** By input and example, its bin. */
  readonly bins: readonly Uint8Array[];
  readonly labels: Uint8Array;
  readonly weights: Float32Array;
  readonly offsets: Float32Array;
}

/** Edges at quantiles that are closer together towards either end, where errors lie. */
function edgesOf(sample: readonly number[]): Float32Array {
  const ascending = Float32Array.from(sample).sort();
  const distinct = ascending.filter((value, at) => value !== ascending[at - 1]);
  const ends = distinct.length < BINS ? distinct : range(BINS - 2).reduce((all, at) => {
    const share = (1 - Math.cos(Math.PI * (at + 0.5) / (BINS - 2))) / 2;
    // Half go by the different values, so that one common value does not take them all.
    const from = at % 2 === 0 ? ascending : distinct;
    all[at] = from[Math.floor(share * from.length)];
    return all;
  }, new Float32Array(BINS - 2)).sort();
  return ends.filter((value, at) =>
    value !== ends[at - 1] && value < distinct[distinct.length - 1]
  );
}

/** Bins the examples. */
export function datasetOf(
  examples: Examples,
  width: number,
  random: Random,
): Dataset {
  const samples = Array.from({ length: width }, (): number[] => []);
  const seen = new Uint32Array(width);
  let [count, filled] = [0, 0];
  for (const { inputs } of examples()) {
    count++;
    for (let at = 0; at < width; at++) {
      if (Number.isNaN(inputs[at])) continue;
      filled++;
      // A reservoir sample.
      const slot = seen[at]++ < 20_000 ? seen[at] - 1 : random.integer(seen[at]);
      if (slot < 20_000) samples[at][slot] = inputs[at];
    }
  }
  const data = {
    width,
    edges: samples.map(edgesOf),
    starts: new Uint32Array(count + 1),
    entries: new Uint16Array(filled),
    bins: samples.map(({ length }) => new Uint8Array(length > 0 ? count : 0)),
    labels: new Uint8Array(count),
    weights: new Float32Array(count),
    offsets: new Float32Array(count),
  };
  let [row, end] = [0, 0];
  for (const { inputs, label, weight, offset = 0 } of examples()) {
    for (let at = 0; at < width; at++) {
      if (Number.isNaN(inputs[at])) continue;
      const bin = data.bins[at][row] = 1 + countBelow(data.edges[at], inputs[at]);
      data.entries[end++] = at * BINS + bin;
    }
    [data.labels[row], data.weights[row], data.offsets[row]] = [+label, weight, offset];
    data.starts[++row] = end;
  }
  return data;
}

/** How trees are grown. */
export interface Boosting {
  readonly trees: number;
  readonly leaves: number;
  readonly rate: number;
  /** The shares of the examples and of the inputs that a tree sees. */
  readonly rowShare: number;
  readonly inputShare: number;
  /** The least sum of second derivatives in a leaf, and the L2 penalty on its value. */
  readonly leastHessian: number;
  readonly penalty: number;
  /** By input: 1 if the log-odds may only rise with it, -1 if only fall, and otherwise 0. */
  readonly monotone: Int8Array;
}

interface Split {
  readonly gain: number;
  readonly input: number;
  /** Bins from 1 up to this go left. */
  readonly bin: number;
  readonly missingRight: boolean;
  /** The sums of first and second derivatives on the left. */
  readonly left: readonly [number, number];
}

interface Leaf {
  readonly node: number;
  readonly rows: Uint32Array;
  /** By input and bin, the sums of first and second derivatives. */
  readonly histogram: Float64Array;
  readonly sums: readonly [gradient: number, hessian: number];
  /** What keeps the values below it monotone. */
  readonly bounds: readonly [low: number, high: number];
  readonly split?: Split;
}

class Booster {
  readonly nodes = {
    roots: [],
    children: [],
    inputs: [],
    thresholds: [],
    missingRight: [],
    values: [],
    bins: [],
  } as Record<keyof Trees | "bins", number[]>;
  readonly #odds: Float32Array;
  readonly #derivatives: Float32Array;
  #usable: number[] = [];

  constructor(readonly data: Dataset, readonly options: Boosting, readonly random: Random) {
    this.#odds = data.offsets.slice();
    this.#derivatives = new Float32Array(2 * data.labels.length);
  }

  #histogram(rows: Uint32Array): Float64Array {
    const { starts, entries, width } = this.data;
    const [histogram, derivatives] = [new Float64Array(2 * width * BINS), this.#derivatives];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i], gradient = derivatives[2 * row], hessian = derivatives[2 * row + 1];
      for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
        const slot = 2 * entries[at];
        histogram[slot] += gradient;
        histogram[slot + 1] += hessian;
      }
    }
    return histogram;
  }

  #valueOf(gradient: number, hessian: number, [low, high]: Leaf["bounds"]): number {
    return Math.min(high, Math.max(low, -gradient / (hessian + this.options.penalty)));
  }

  #bestSplit({ histogram, sums: [gradient, hessian], bounds }: Leaf): Split | undefined {
    const { leastHessian, penalty, monotone } = this.options;
    const score = (g: number, h: number, value: number): number =>
      -value * (2 * g + (h + penalty) * value);
    const whole = score(gradient, hessian, this.#valueOf(gradient, hessian, bounds));
    let best: Split | undefined;
    for (const input of this.#usable) {
      const [base, last] = [2 * input * BINS, this.data.edges[input].length + 1];
      let missingG = gradient, missingH = hessian;
      for (let bin = 1; bin <= last; bin++) {
        missingG -= histogram[base + 2 * bin];
        missingH -= histogram[base + 2 * bin + 1];
      }
      if (hessian - missingH < leastHessian) continue;
      for (let bin = 1, g = 0, h = 0; bin <= last; bin++) {
        if (histogram[base + 2 * bin + 1] < 1e-9) continue;
        g += histogram[base + 2 * bin];
        h += histogram[base + 2 * bin + 1];
        for (let side = 0; side < (missingH > 1e-6 ? 2 : 1); side++) {
          const leftG = g + side * missingG, leftH = h + side * missingH;
          if (leftH < leastHessian || hessian - leftH < leastHessian) continue;
          const left = this.#valueOf(leftG, leftH, bounds);
          const right = this.#valueOf(gradient - leftG, hessian - leftH, bounds);
          if (bin < last && monotone[input] * (right - left) < 0) continue;
          const gain = score(leftG, leftH, left) + score(gradient - leftG, hessian - leftH, right) -
            whole;
          if (gain > (best?.gain ?? 1e-6)) {
            best = { gain, input, bin, missingRight: side === 0, left: [leftG, leftH] };
          }
        }
      }
    }
    return best;
  }

  #leaf(
    rows: Uint32Array,
    histogram: Float64Array,
    sums: Leaf["sums"],
    bounds: Leaf["bounds"],
  ): Leaf {
    const { children, inputs, thresholds, missingRight, bins, values } = this.nodes;
    for (const list of [children, inputs, thresholds, missingRight, bins]) list.push(0);
    const node = values.push(this.options.rate * this.#valueOf(...sums, bounds)) - 1;
    const leaf = { node, rows, histogram, sums, bounds };
    return { ...leaf, split: this.#bestSplit(leaf) };
  }

  #split({ node, rows, histogram, sums, bounds, split }: Leaf): Leaf[] {
    const { input, bin, missingRight, left } = split!;
    const { nodes, data: { bins: { [input]: bins }, edges } } = this;
    nodes.children[node] = nodes.values.length;
    [nodes.inputs[node], nodes.bins[node], nodes.missingRight[node]] = [input, bin, +missingRight];
    nodes.thresholds[node] = edges[input][bin - 1] ?? Infinity;
    const goesRight = (row: number): boolean => bins[row] === 0 ? missingRight : bins[row] > bin;
    const parts = [rows.filter((row) => !goesRight(row)), rows.filter(goesRight)];
    // The larger part's histogram is the parent's less the smaller's.
    const smaller = +(parts[1].length < parts[0].length);
    const counted = this.#histogram(parts[smaller]);
    for (let at = 0; at < counted.length; at++) histogram[at] -= counted[at];
    const partSums = [left, [sums[0] - left[0], sums[1] - left[1]] as const];
    const middle = (this.#valueOf(...partSums[0], bounds) + this.#valueOf(...partSums[1], bounds)) /
      2;
    const direction = bin > edges[input].length ? 0 : this.options.monotone[input];
    return parts.map((own, side) => {
      const within: Leaf["bounds"] = direction === 0
        ? bounds
        : direction > 0 === (side === 1)
        ? [middle, bounds[1]]
        : [bounds[0], middle];
      return this.#leaf(own, side === smaller ? counted : histogram, partSums[side], within);
    });
  }

  addTree(): void {
    const { data: { labels, weights, bins, width }, options, random, nodes } = this;
    const sums: [number, number] = [0, 0];
    // Examples that are already well predicted are sampled more thinly, and weighted up.
    const rows = range(labels.length).filter((row) => {
      const chance = sigmoid(this.#odds[row]);
      const kept = Math.min(1, options.rowShare * (0.25 + 4 * Math.abs(chance - labels[row])));
      if (random.uniform() > kept) return false;
      sums[0] += this.#derivatives[2 * row] = weights[row] / kept * (chance - labels[row]);
      sums[1] += this.#derivatives[2 * row + 1] = weights[row] / kept * chance * (1 - chance);
      return true;
    });
    this.#usable = [...range(width)].filter((at) =>
      bins[at].length > 0 && random.uniform() < options.inputShare
    );
    const leaves = [this.#leaf(rows, this.#histogram(rows), sums, [-4, 4])];
    const [{ node: root }] = leaves;
    nodes.roots.push(root);
    while (leaves.length < options.leaves) {
      leaves.sort((a, b) => (a.split?.gain ?? 0) - (b.split?.gain ?? 0));
      if (leaves.at(-1)!.split === undefined) break;
      leaves.push(...this.#split(leaves.pop()!));
    }
    for (let row = 0; row < labels.length; row++) {
      let node = root;
      while (nodes.children[node] > 0) {
        const bin = bins[nodes.inputs[node]][row];
        node = nodes.children[node] +
          (bin === 0 ? nodes.missingRight[node] : +(bin > nodes.bins[node]));
      }
      this.#odds[row] += nodes.values[node];
    }
  }
}

/** Fits trees to a dataset. */
export function boost(data: Dataset, options: Boosting, random: Random): Trees {
  const booster = new Booster(data, options, random);
  for (let tree = 0; tree < options.trees; tree++) booster.addTree();
  const { roots, children, inputs, thresholds, missingRight, values } = booster.nodes;
  return {
    roots: Uint32Array.from(roots),
    children: Uint32Array.from(children),
    inputs: Uint16Array.from(inputs),
    thresholds: Float32Array.from(thresholds),
    missingRight: Uint8Array.from(missingRight),
    values: Float32Array.from(values),
  };
}

/** Trees whose log-odds are the mean of those of two others. */
export function averaged(a: Trees, b: Trees): Trees {
  const shift = a.values.length;
  return {
    roots: Uint32Array.from([...a.roots, ...b.roots.map((root) => root + shift)]),
    children: Uint32Array.from([
      ...a.children,
      ...b.children.map((child) => child && child + shift),
    ]),
    inputs: Uint16Array.from([...a.inputs, ...b.inputs]),
    thresholds: Float32Array.from([...a.thresholds, ...b.thresholds]),
    missingRight: Uint8Array.from([...a.missingRight, ...b.missingRight]),
    values: Float32Array.from([...a.values, ...b.values], (value) => value / 2),
  };
}
