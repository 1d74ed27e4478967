import { OddrowError } from "../errors.ts";
import { writeAtomically } from "../io/files/atomic.ts";
import { fileFailure } from "../io/files/failures.ts";
import { holdsDetector } from "./detector_file.ts";
import type { Fitted } from "./fitted.ts";
import { deserialise, hasMagic, MAGIC, MAX_MODEL_BYTES, serialise } from "./envelope.ts";
import { migrate } from "./migrations/migrate.ts";

/** Whether `path` is a model file, by its name or its first bytes. */
export async function isModelFile(path: string): Promise<boolean> {
  if (/\.oddrow$/i.test(path)) return true;
  try {
    if (!(await Deno.stat(path)).isFile) return false;
    using file = await Deno.open(path);
    const head = new Uint8Array(MAGIC.length);
    await file.read(head);
    return hasMagic(head);
  } catch {
    return false;
  }
}

/** Writes a model file, whole or not at all. */
export async function writeModelFile(path: string, fitted: Fitted): Promise<void> {
  await writeAtomically(path, serialise(fitted));
}

function isFitted(data: unknown): data is Fitted {
  const { columns, specs, members, encoder, facts, calibration } = Object(data) as Partial<Fitted>;
  const lists = [specs, members, encoder?.fields, facts?.fields];
  // A model of only IDs and text has none of these, and any other has some of each.
  return calibration instanceof Float64Array && Array.isArray(columns) && columns.length > 0 &&
    lists.every((list) => Array.isArray(list) && (list.length === 0) === (specs?.length === 0));
}

/** The model in the bytes of a model file. */
export async function decodeModel(bytes: Uint8Array): Promise<Fitted> {
  const stored = deserialise(bytes);
  if (holdsDetector(stored.data)) {
    throw new OddrowError(
      "It holds one detector of a matrix. Open it with the library's loadDetector.",
    );
  }
  const data = migrate(stored);
  if (!isFitted(data)) throw new OddrowError("It holds no model. Fit the model again.");
  // Loaded late, so that telling a model file from a table does not load every detector.
  const { DETECTORS } = await import("../ensemble/registry.ts");
  const unknown = data.members.find(({ method }) => !DETECTORS.some(({ name }) => name === method));
  if (unknown === undefined) return data;
  throw new OddrowError(
    `It uses the method "${unknown.method}", from a newer oddrow. Upgrade oddrow.`,
  );
}

/** Reads a model file. */
export function readModelFile(path: string): Promise<Fitted> {
  return readStored(path, decodeModel);
}

/** Reads a file with a model file's envelope. Any error names the file. */
export async function readStored<T>(
  path: string,
  decode: (bytes: Uint8Array) => T | Promise<T>,
): Promise<T> {
  try {
    const { isDirectory, size } = await Deno.stat(path);
    if (isDirectory) throw new OddrowError("It is a folder. Name a model file.");
    if (size > MAX_MODEL_BYTES) {
      throw new OddrowError("It is larger than 1 GB, which is the limit for a model file.");
    }
    return await decode(await Deno.readFile(path));
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}
