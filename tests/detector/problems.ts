/** The tables that the contract is tested on, and a short way to fit any detector to them. */
import type { Detector, FitRun } from "../../src/detector/contract.ts";
import { type OptionValue, resolveOptions } from "../../src/detector/options.ts";
import { initHypernetwork } from "../../src/icl/network/hypernetwork.ts";
import { fitTuned, profit } from "../../src/icl/profit.ts";
import { Random } from "../../src/stats/random.ts";
import { range } from "../../src/stats/summary.ts";
import { type Encoded, takeEncoded } from "../../src/encode/encoded.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import type { Frame } from "../../src/schema/frame.ts";
import { numberFrame } from "../support/two_oddities.ts";

/** Rows to learn from, of which the first `known` are labelled anomalies, and rows to score. */
export interface Problem {
  readonly training: Encoded;
  readonly known: number;
  readonly rows: Encoded;
  /** 1 for each of `rows` that is an anomaly. */
  readonly truth: readonly number[];
}

/**
 * Splits a frame into `known` anomalies and `normal` rows to learn from, then the rows to score.
 * The encoder sees the training rows alone.
 */
function problem(
  known: number,
  normal: number,
  truth: number[],
  make: (odd: number[]) => Frame,
): Problem {
  const odd = [...Array(known).fill(1), ...Array(normal).fill(0)];
  const encoder = fitEncoder(make(odd));
  const all = encode(encoder, make([...odd, ...truth]));
  const [training, rows] = [range(odd.length), range(all.rows).subarray(odd.length)];
  return { training: takeEncoded(all, training), known, rows: takeEncoded(all, rows), truth };
}

/** Every fourth of `rows` rows is an anomaly. */
const quarter = (rows: number) => Array.from({ length: rows }, (_, row) => Number(row % 4 === 0));

/** A number that depends on the cell's place alone. */
const noiseAt = (row: number, column: number) => new Random(1000 * row + column).normal();

/** Numbers that `cell` gives, from standard normal noise and whether the row is an anomaly. */
export function numbers(
  rows: number,
  columns: number,
  cell: (noise: number, odd: number, row: number, column: number) => number,
): Problem {
  return problem(
    1,
    rows - 1,
    quarter(40),
    (odd) => numberFrame(odd.length, columns, (row, j) => cell(noiseAt(row, j), odd[row], row, j)),
  );
}

/** Numbers with gaps beside a category. The anomalies have wild numbers and an unseen level. */
export function mixed(): Problem {
  return problem(3, 97, quarter(150), (odd) => {
    const frame = numberFrame(odd.length, 4, (row, column) => {
      if (column === 3 && row % 7 === 0) return NaN;
      return row % 3 + noiseAt(row, column) * (odd[row] ? 10 ** (row % 9) : 0.3);
    });
    const codes = Int32Array.from(odd, (is, row) => is && row % 8 === 0 && row > 0 ? 3 : row % 3);
    const kind = { role: "category", name: "kind", codes, levels: ["a", "b", "c", "new"] } as const;
    return { rows: frame.rows, columns: [...frame.columns, kind] };
  });
}

/**
 * Normal rows lie on a closed curve, and anomalies on its mirror image. Every column has the same
 * values in both, so that a network which has learnt nothing cannot tell them apart.
 */
export function curves(): Problem {
  return problem(20, 600, quarter(400), (odd) =>
    numberFrame(odd.length, 8, (row, column) => {
      const angle = new Random(row).uniform(0, 2 * Math.PI);
      const mirror = odd[row] && column % 2 === 1 ? -1 : 1;
      return mirror * Math.cos((1 + column % 2) * angle + column) + 0.05 * noiseAt(row, column);
    }));
}

/** Normal rows lie along a line, and anomalies along its mirror image. */
export function lines(): Problem {
  return problem(20, 600, quarter(400), (odd) =>
    numberFrame(odd.length, 8, (row, column) => {
      const place = new Random(row).uniform(0.2, 1) * (row % 8 < 4 ? 1 : -1);
      return (odd[row] && column % 2 === 1 ? -place : place) + 0.01 * noiseAt(row, column);
    }));
}

/** Each number is 0 or else, in one row in five, 1. An anomaly has nothing but those rarer values. */
export function rarerModes(): Problem {
  return problem(20, 600, quarter(400), (odd) =>
    numberFrame(odd.length, 8, (row, column) => {
      const isRare = odd[row] || new Random(8 * row + column).uniform() < 0.2;
      return Number(isRare) + 0.1 * noiseAt(row, column);
    }));
}

/** Whole numbers from 0 to 9. An anomaly has one that is a half more: within the range, but never seen. */
export function offGrid(): Problem {
  return problem(20, 600, quarter(400), (odd) =>
    numberFrame(
      odd.length,
      8,
      (row, column) =>
        new Random(8 * row + column).integer(10) + (odd[row] && column === row % 7 ? 0.5 : 0),
    ));
}

/** The options of `wanted` that the detector has, and that take the wanted value. */
export function accepted(detector: Detector, wanted: Record<string, OptionValue>) {
  const taken = ([name, value]: [string, OptionValue]) =>
    detector.options[name]?.parse(String(value)) !== undefined;
  return Object.fromEntries(Object.entries(wanted).filter(taken));
}

/** Fits as the pipeline would with a clean reference: only a detector that reads labels sees any. */
export function fitTo(
  detector: Detector,
  { training, known }: Problem,
  given: Record<string, OptionValue>,
  run: Partial<FitRun> = {},
) {
  const values = resolveOptions(detector.name, detector.options, accepted(detector, given));
  if (detector.learnsFrom === "labelled") {
    const labels = { anomalies: [...range(known)], normals: [] };
    return detector.fit(training, values, { seed: 0, clean: false, labels, ...run });
  }
  const normal = range(training.rows).subarray(Math.min(known, training.rows - 3));
  return detector.fit(takeEncoded(training, normal), values, { seed: 0, clean: true, ...run });
}

/** The detector's network before it has learnt anything. */
export function untrained(detector: Detector, problem: Problem, given = {}) {
  if (detector !== profit) return fitTo(detector, problem, { ...given, steps: 1, rate: 0 });
  // ProFiT starts from pre-trained weights, so its untrained network has to be made here.
  const fit: typeof profit.fit = (...given) =>
    fitTuned({ weights: initHypernetwork(new Random(0)) }, ...given);
  return fitTo({ ...profit, fit }, problem, given);
}
