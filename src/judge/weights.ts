import { pack, unpack } from "../io/pack.ts";
import type { Trees } from "./trees.ts";

/** What training gives. A model keeps its own copy, so that a later judge does not change it. */
export interface Weights {
  /** The names of the inputs, which all three sets of trees index. */
  readonly inputs: readonly string[];
  /** The log-odds that a cell is wrong, from the rules' evidence about it alone. */
  readonly first: Trees;
  /** What is added to those, given the detectors, the rest of its row, and how dirty its table is. */
  readonly second: Trees;
  /** The log-odds that a candidate is the right value of a wrong cell. */
  readonly candidate: Trees;
}

/** Weights as their file holds them: as {@link pack} gives them, with the bytes in base 64. */
interface StoredWeights {
  readonly json: string;
  readonly bytes: string;
}

/** The text of a file of weights. */
export function toStored(weights: Weights): string {
  const { json, pieces } = pack(weights);
  const bytes = Uint8Array.from(pieces.flatMap((piece) => [...piece])).toBase64();
  return `${JSON.stringify({ json, bytes } satisfies StoredWeights, null, 2)}\n`;
}

/** The weights in such a file. */
export function fromStored({ json, bytes }: StoredWeights): Weights {
  return unpack(json, Uint8Array.fromBase64(bytes)) as Weights;
}

let shipped: Weights | undefined;

/** The weights that ship with oddrow, which `deno task train:judge` made. */
export async function shippedWeights(): Promise<Weights> {
  return shipped ??= fromStored(
    (await import("./weights.json", { with: { type: "json" } })).default,
  );
}

/** Makes this process fit its models with other weights, so that a benchmark can compare them. */
export function replaceShippedWeights(weights: Weights): void {
  shipped = weights;
}
