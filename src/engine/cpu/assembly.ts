/** The functions that ../assembly exports, where each is documented. All take only numbers. */
export type Assembly = Readonly<
  Record<
    | "adam"
    | "biasAndLeak"
    | "binary"
    | "copy"
    | "cumsum"
    | "foldColumns"
    | "foldRows"
    | "fromBool"
    | "gather"
    | "gemm"
    | "segmentSum"
    | "softmax"
    | "squaredNorm"
    | "toBool"
    | "topK"
    | "unary"
    | "where",
    (...values: number[]) => number
  >
>;

/** The builds of the kernels, fastest first. */
export const BUILDS = {
  "relaxed SIMD": new URL("./relaxed_simd.wasm", import.meta.url),
  "SIMD": new URL("./simd.wasm", import.meta.url),
};

/** The name of a build. */
export type Build = keyof typeof BUILDS;

/** Starts the first of `builds` that this runtime accepts, inside `memory`. */
export async function loadAssembly(
  memory: WebAssembly.Memory,
  builds = Object.keys(BUILDS) as Build[],
): Promise<{ build: Build; assembly: Assembly }> {
  const [build, ...others] = builds;
  const bytes = await Deno.readFile(BUILDS[build]);
  if (others.length > 0 && !WebAssembly.validate(bytes)) return loadAssembly(memory, others);
  const { instance } = await WebAssembly.instantiate(bytes, { env: { memory } });
  return { build, assembly: instance.exports as Assembly };
}
