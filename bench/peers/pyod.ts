import { createInterface } from "node:readline";
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

/** PyOD's entries. `automatic` is the detector that its `ADEngine` plans for the table. */
export const PYOD_ENTRIES = ["iforest", "ecod", "knn", "automatic", "autoencoder"] as const;

/** One table for PyOD to score. */
export interface Request {
  readonly entry: typeof PYOD_ENTRIES[number];
  readonly table: string;
  readonly reference?: string;
  readonly out: string;
}

/** A Python process with PyOD, from the interpreter that `PYTHON` names. */
export interface Pyod extends Disposable {
  /** Scores a table, and gives the process's peak megabytes so far; nothing if it has ended. */
  score(request: Request): Promise<number | undefined>;
}

/** Starts PyOD. It is ended after `seconds`, if that is given. */
export function startPyod(seconds?: number): Pyod {
  const script = fileURLToPath(new URL("./pyod_side.py", import.meta.url));
  const child = spawn(Deno.env.get("PYTHON") ?? "python3", ["-B", "-W", "ignore", script], {
    stdio: ["pipe", "pipe", "inherit"],
    timeout: seconds && seconds * 1000,
  });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async score(request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { done, value } = await answers.next();
      return done ? undefined : Number(value);
    },
    [Symbol.dispose]: () => void child.kill(),
  };
}
