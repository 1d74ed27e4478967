import type { Weights } from "../engine/weights.ts";

/** Weights as JSON holds them: each array is its 32-bit floats, in base 64. */
export type StoredWeights = Record<string, { shape: readonly number[]; values: string }>;

/** The weights that ship with oddrow, which `deno task pretrain` made. */
export async function pretrainedWeights(): Promise<Weights> {
  const { default: stored } = await import("./pretrained.json", { with: { type: "json" } });
  return fromStored(stored.weights);
}

/** The form in which JSON holds `weights` exactly. */
export function toStored(weights: Weights): StoredWeights {
  return Object.fromEntries(
    Object.entries(weights).map(([name, { shape, values }]) => {
      return [name, { shape, values: new Uint8Array(values.slice().buffer).toBase64() }];
    }),
  );
}

/** The inverse of {@link toStored}. */
export function fromStored(stored: StoredWeights): Weights {
  return Object.fromEntries(
    Object.entries(stored).map(([name, { shape, values }]) => {
      const bytes = Uint8Array.fromBase64(values);
      return [name, { shape, values: new Float32Array(bytes.buffer) }];
    }),
  );
}
