/**
 * Holds the program's exit back while a worker is inside a native library. OpenBLAS frees its memory
 * on exit, and a product still running would then turn an interrupt into a crash.
 */

/** The cells of a gate, which all threads share. */
const CLOSED = 0, INSIDE = 1;
const MAX_WAIT_MS = 500;

let gate: Int32Array | undefined;

function close(gate: Int32Array): void {
  Atomics.store(gate, CLOSED, 1);
  const end = performance.now() + MAX_WAIT_MS;
  while (Atomics.load(gate, INSIDE) > 0 && performance.now() < end) {
    Atomics.wait(gate, CLOSED, 1, 1);
  }
}

/** The gate to hand to a new worker. */
export function exitGate(): Int32Array {
  if (gate) return gate;
  const own = gate = new Int32Array(new SharedArrayBuffer(8));
  addEventListener("unload", () => close(own));
  return own;
}

/** Makes this worker use the gate of the thread that started it. */
export function useExitGate(given: Int32Array): void {
  gate = given;
}

/** Runs a native call, unless the program has begun to exit. */
export function beforeExit<T>(call: () => T): T {
  if (!gate) return call();
  Atomics.add(gate, INSIDE, 1);
  try {
    if (Atomics.load(gate, CLOSED)) throw new Error("The program is exiting.");
    return call();
  } finally {
    Atomics.sub(gate, INSIDE, 1);
  }
}
