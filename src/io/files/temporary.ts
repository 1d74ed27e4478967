import { OddrowError } from "../../errors.ts";

const live = new Set<string>();

/** A temporary file or folder, which is removed when it is disposed of. */
export interface Temporary extends Disposable {
  readonly path: string;
}

/** Takes charge of removing `path`: on disposal, or at the latest when the process exits. */
export function temporary(path: string): Temporary {
  // Adding the same listener again does nothing.
  globalThis.addEventListener("unload", removeTemporaryFiles);
  live.add(path);
  return { path, [Symbol.dispose]: () => remove(path) };
}

/** A new folder under the system's temporary one. */
export function temporaryFolder(): Temporary {
  try {
    return temporary(Deno.makeTempDirSync({ prefix: "oddrow-" }));
  } catch (cause) {
    throw new OddrowError(
      "No temporary folder can be made. Set TMPDIR to a folder that may be written to.",
      { cause },
    );
  }
}

/** Runs on `Deno.exit` too, but not on death by a signal. */
function removeTemporaryFiles(): void {
  live.forEach(remove);
}

function remove(path: string): void {
  live.delete(path);
  try {
    Deno.removeSync(path, { recursive: true });
  } catch {
    // It has become the finished output, or was never made.
  }
}
