/**
 * Files from which long work resumes. Each is named by a hash of all that its content depends on,
 * the release among it, so a file is never taken for other work and one folder serves any number.
 *
 * @module
 */
import { createHash } from "node:crypto";
import { join } from "node:path";
import type { FitRun } from "../detector/contract.ts";
import type { Checkpoint } from "../engine/train.ts";
import { OddrowError } from "../errors.ts";
import { writeAtomically } from "../io/files/atomic.ts";
import { fileFailure } from "../io/files/failures.ts";
import { deserialise, serialise } from "../model/envelope.ts";
import { pack } from "../io/pack.ts";
import { SECOND } from "../text/time.ts";
import { VERSION } from "../version.ts";

/** Training offers a checkpoint after so many steps, and one is written after so much time. */
const EVERY = { steps: 50, time: 30 * SECOND };

/** A hash of plain data. */
export function digestOf(data: unknown): string {
  const { json, pieces } = pack(data);
  const hash = createHash("sha256").update(json);
  for (const piece of pieces) hash.update(piece);
  return hash.digest("hex").slice(0, 32);
}

/** The place in `folder` for one piece of work, of some `kind`, that depends on `inputs`. */
export class CheckpointFile<Content> {
  readonly #folder: string;
  readonly #path: string;

  constructor(folder: string, kind: string, inputs: unknown) {
    this.#folder = folder;
    this.#path = join(folder, `${kind}-${digestOf([VERSION, inputs])}.checkpoint`);
  }

  /** What was last written, if anything. Makes the folder, so that a bad one is known at once. */
  async read(): Promise<Content | undefined> {
    try {
      await Deno.mkdir(this.#folder, { recursive: true });
    } catch (cause) {
      throw new OddrowError(
        `Cannot keep checkpoints in "${this.#folder}". Name a folder that can be written to.`,
        { cause },
      );
    }
    try {
      return deserialise(await Deno.readFile(this.#path)).data as Content;
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return undefined;
      const damaged = error instanceof OddrowError && new OddrowError("It is damaged. Delete it.");
      throw fileFailure("read", this.#path, damaged || error);
    }
  }

  /** Replaces the content, whole or not at all. */
  write(content: Content): Promise<void> {
    return writeAtomically(this.#path, serialise(content));
  }

  /** Deletes the file, if there is one. */
  async remove(): Promise<void> {
    await Deno.remove(this.#path).catch((error) => {
      if (!(error instanceof Deno.errors.NotFound)) throw fileFailure("write", this.#path, error);
    });
  }
}

/** What lets a run of training resume from `file`, and keep it up to date. */
export async function resumableTraining(
  file: CheckpointFile<Checkpoint>,
): Promise<FitRun["resumable"]> {
  let written = -Infinity;
  return {
    resume: await file.read(),
    checkpointEvery: EVERY.steps,
    async onCheckpoint(checkpoint) {
      if (performance.now() - written < EVERY.time) return;
      await file.write(checkpoint);
      written = performance.now();
    },
  };
}
