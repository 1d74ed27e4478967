/** A failure that the user can act on. Its message names the cause and the way out. */
export class OddrowError extends Error {
  /** The name of its class. */
  override name = "OddrowError";
}

/** The request itself is wrong: an unknown option, or a value out of range. */
export class UsageError extends OddrowError {
  /** The name of its class. */
  override name = "UsageError";
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
