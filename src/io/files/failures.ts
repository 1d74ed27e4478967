import { messageOf, OddrowError, UsageError } from "../../errors.ts";
import { withoutAnyPassword } from "../address.ts";
import { checkMatches, filesOf } from "../location.ts";

const FULL = /ENOSPC|EDQUOT|No space left|not enough space|quota/;
/** How DuckDB fails when it has no room for the rows that it sets aside. */
const SPILL = /offload data block|duckdb_temp/;
const SCRATCH_FULL =
  "the disk for temporary files is full. Free some space, or set TMPDIR to another folder.";

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [SPILL, SCRATCH_FULL],
  [
    /ENOENT|No such file|cannot find the (file|path)/,
    "there is no such file or folder. Check the path.",
  ],
  [/ENOTDIR/, "a part of that path is not a folder. Check the path."],
  [
    /EACCES|EPERM|Permission denied|Access is denied/,
    "permission is denied. Check who may use it.",
  ],
  [FULL, "the disk is full. Free some space, or use another disk."],
  [/EFBIG|File too large/, "the file is larger than this system allows. Use another disk."],
  [
    /EBUSY|used by another process|locked a portion/,
    "another program has it open. Close it there.",
  ],
  [/EROFS|Read-only file/, "the disk is read-only. Choose another place."],
];

/** What DuckDB and Arrow say about valid files that they cannot decode. */
const UNSUPPORTED =
  /unsupported|only supported|not implemented|requires two children|variadic buffer/i;

/** The cause of a failure to read an input that has not even a header. */
export class EmptyInput extends OddrowError {}

/** Turns a failure of the system or of a decoder into a message that names the file. */
export function fileFailure(action: "read" | "write", path: string, error: unknown): OddrowError {
  if (error instanceof UsageError) return error;
  const stream = action === "read" ? "standard input" : "standard output";
  const name = path === "-" ? stream : `"${withoutAnyPassword(path)}"`;
  return new OddrowError(`Cannot ${action} ${name}: ${causeOf(action, error)}`, { cause: error });
}

/** Fails now, rather than after other work, if there is nothing at `path` to read. */
export function checkPresent(path: string): void {
  try {
    checkMatches(path);
    if (path !== "-") filesOf(path).forEach((file) => Deno.statSync(file));
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}

function causeOf(action: "read" | "write", error: unknown): string {
  if (error instanceof OddrowError) return error.message.replace(/^./, (c) => c.toLowerCase());
  const [message] = messageOf(error).split("\n");
  // Deno's own words name the flag that grants the permission.
  const [, access] = /^(?:NotCapable: )?Requires (\w+ access.*)/.exec(message) ?? [];
  if (access !== undefined) return `it requires ${access}.`;
  const code = error instanceof Error && "code" in error ? error.code : "";
  if (action === "read" && FULL.test(message)) return SCRATCH_FULL;
  const known = CAUSES.find(([pattern]) => pattern.test(`${code} ${message}`));
  if (known) return known[1];
  const detail = message.replace(/(?<=^|: )[\w ]*Error: (Failed to read file ".*?": )?|\.$/g, "");
  if (action === "write") return `${detail}.`;
  return UNSUPPORTED.test(detail)
    ? `it uses a feature that cannot be read (${detail.split(". ")[0]}). ` +
      "Write it again with the default settings of pandas, Polars or Spark."
    : `it is damaged or cut short (${detail}). Export it again.`;
}
