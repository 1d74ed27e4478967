import assert from "node:assert/strict";
import { OddrowError } from "../../src/errors.ts";
import type { Random } from "../../src/stats/random.ts";

/**
 * Tries one random input on a parser, and throws if the parser is at fault. `file` is a path that it
 * may write to. Tells whether the input was read, as opposed to refused.
 */
export type FuzzTarget = (random: Random, file: string) => boolean | Promise<boolean>;

/** The result, or `undefined` after an error that was meant for the user. Any other is thrown on. */
export async function resultOrRefusal<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (!(error instanceof OddrowError)) throw error;
    // A fault of ours must not pass for a damaged file.
    assert(!(error.cause instanceof TypeError || error.cause instanceof RangeError), error);
    assert.doesNotMatch(error.message, /\[object |call stack/);
    return undefined;
  }
}
