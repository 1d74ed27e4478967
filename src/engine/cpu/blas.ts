/**
 * The system's BLAS, which has wider vectors than WebAssembly. It may round a row differently in
 * another batch, so it serves training alone, where batches are seeded; scoring never uses it.
 */
import { beforeExit } from "../exit_gate.ts";
import { granted, setting } from "../setting.ts";

/** The product of an `m` by `k` matrix and a `k` by `n` one, each perhaps stored transposed. */
export interface Product {
  readonly m: number;
  readonly n: number;
  readonly k: number;
  readonly transposeA: boolean;
  readonly transposeB: boolean;
}

/** A BLAS library that has passed its self-check. */
export interface Blas {
  readonly name: string;
  /** `c = a · b`, at the given byte offsets in `memory`. */
  multiply(product: Product, memory: ArrayBuffer, a: number, b: number, c: number): void;
}

const LIBRARIES: Readonly<Record<string, string>> = {
  linux: "libopenblas.so.0",
  darwin: "/System/Library/Frameworks/Accelerate.framework/Accelerate",
  windows: "libopenblas.dll",
};

// deno-fmt-ignore
const SYMBOLS = {
  cblas_sgemm: {
    parameters: [
      "i32", "i32", "i32", "i32", "i32", "i32",
      "f32", "pointer", "i32", "pointer", "i32", "f32", "pointer", "i32",
    ],
    result: "void",
  },
  openblas_set_num_threads: { parameters: ["i32"], result: "void", optional: true },
  openblas_get_parallel: { parameters: [], result: "i32", optional: true },
  BLASSetThreading: { parameters: ["u32"], result: "i32", optional: true },
} as const;

const ROW_MAJOR = 101;
const AS_STORED = 111;
const TRANSPOSED = 112;
/** Below this many multiplications, the call costs more than it saves. */
const MIN_WORK = 2 ** 15;

let found: Blas | null | undefined;
let allowed = false;

/** Runs `work` with BLAS allowed. */
export function withBlas<T>(work: () => T): T {
  const before = allowed;
  allowed = true;
  try {
    return work();
  } finally {
    allowed = before;
  }
}

/** The BLAS that should compute this product, if any. */
export function blasFor({ m, n, k }: Product): Blas | null {
  return allowed && m * n * k >= MIN_WORK ? systemBlas() : null;
}

/** The system's BLAS, loaded on first use. `ODDROW_BLAS` names another library, or is `off`. */
export function systemBlas(): Blas | null {
  if (found !== undefined) return found;
  const chosen = setting("ODDROW_BLAS");
  const path = chosen ?? LIBRARIES[Deno.build.os];
  return found = path && chosen !== "off" ? openBlas(path) : null;
}

/** Loads a library for use on one thread. Null if it is absent, unsafe or wrong. */
export function openBlas(name: string): Blas | null {
  if (!granted({ name: "ffi" })) return null;
  let library: Deno.DynamicLibrary<typeof SYMBOLS>;
  try {
    library = Deno.dlopen(name, SYMBOLS);
  } catch {
    return null;
  }
  const { symbols } = library;
  // Workers already fill the cores, and a library's own threads would change how it rounds.
  symbols.openblas_set_num_threads?.(1);
  symbols.BLASSetThreading?.(1);
  const blas: Blas = {
    name,
    multiply({ m, n, k, transposeA, transposeB }, memory, a, b, c) {
      const base = Deno.UnsafePointer.of(memory)!;
      const { offset } = Deno.UnsafePointer;
      // deno-fmt-ignore
      beforeExit(() => symbols.cblas_sgemm(
        ROW_MAJOR, transposeA ? TRANSPOSED : AS_STORED, transposeB ? TRANSPOSED : AS_STORED, m, n, k,
        1, offset(base, a), transposeA ? m : k, offset(base, b), transposeB ? k : n,
        0, offset(base, c), n,
      ));
    },
  };
  // An OpenBLAS built without threads may have no locks, and workers call it at the same time.
  if (symbols.openblas_get_parallel?.() !== 0 && passesSelfCheck(blas)) return blas;
  library.close();
  return null;
}

/** Whether all four transposes are exact on small integers, and overwrite whatever `c` held. */
export function passesSelfCheck(blas: Blas): boolean {
  const [m, n, k] = [19, 37, 11];
  const b = m * k, c = b + k * n;
  const values = Float32Array.from({ length: c + m * n }, (_, i) => (i * i) % 13 - 6);
  return [0, 1, 2, 3].every((variant) => {
    const transposeA = variant % 2 === 1, transposeB = variant >= 2;
    values.fill(NaN, c);
    blas.multiply({ m, n, k, transposeA, transposeB }, values.buffer, 0, 4 * b, 4 * c);
    return values.subarray(c).every((value, at) => {
      const i = Math.floor(at / n), j = at % n;
      let sum = 0;
      for (let p = 0; p < k; p++) {
        sum += values[transposeA ? p * m + i : i * k + p] *
          values[b + (transposeB ? j * k + p : p * n + j)];
      }
      return value === sum;
    });
  });
}
