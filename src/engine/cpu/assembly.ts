// A module, unlike a file beside it, is found wherever the package was loaded from.
import BUILDS from "./binaries.json" with { type: "json" };

/** The functions that ../assembly exports, where each is documented. All take only numbers. */
export type Assembly = Readonly<
  Record<
    | "adam"
    | "biasAndLeak"
    | "binary"
    | "copy"
    | "cumsum"
    | "descend"
    | "foldColumns"
    | "foldRows"
    | "fromBool"
    | "gather"
    | "gemm"
    | "growTree"
    | "segmentSum"
    | "softmax"
    | "squaredNorm"
    | "toBool"
    | "topK"
    | "unary"
    | "useTable"
    | "useTask"
    | "useTree"
    | "where",
    (...values: number[]) => number
  >
>;

/** The name of a build of the kernels. They are listed fastest first. */
export type Build = keyof typeof BUILDS;

/** Starts the first of `builds` that this runtime accepts, inside `memory`. */
export function loadAssembly(
  memory: WebAssembly.Memory,
  builds = Object.keys(BUILDS) as Build[],
): { build: Build; assembly: Assembly } {
  const [build, ...others] = builds;
  const bytes = Uint8Array.fromBase64(BUILDS[build]);
  if (others.length > 0 && !WebAssembly.validate(bytes)) return loadAssembly(memory, others);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } });
  return { build, assembly: exports as Assembly };
}
