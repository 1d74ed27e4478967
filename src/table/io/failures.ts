import { messageOf, OddrowError, UsageError } from "../../errors.ts";

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/ENOENT|No such file/, "there is no such file or folder. Check the path."],
  [/ENOTDIR/, "a part of that path is not a folder. Check the path."],
  [/EACCES|EPERM|Permission denied/, "permission is denied. Check who may use it."],
  [/ENOSPC|EDQUOT|No space left|quota/, "the disk is full. Free some space, or use another disk."],
  [/EFBIG|File too large/, "the file is larger than this system allows. Use another disk."],
  [/EROFS|Read-only file/, "the disk is read-only. Choose another place."],
];

/** What DuckDB and Arrow say about valid files that they cannot decode. */
const UNSUPPORTED =
  /unsupported|only supported|not implemented|requires two children|variadic buffer/i;

/** Words a failure of the system or of a decoder for the user, with the file that it befell. */
export function fileFailure(action: "read" | "write", path: string, error: unknown): OddrowError {
  if (error instanceof UsageError) return error;
  const stream = action === "read" ? "standard input" : "standard output";
  const name = path === "-" ? stream : `"${path}"`;
  return new OddrowError(`Cannot ${action} ${name}: ${causeOf(action, error)}`, { cause: error });
}

function causeOf(action: "read" | "write", error: unknown): string {
  if (error instanceof OddrowError) return error.message.replace(/^./, (c) => c.toLowerCase());
  const [message] = messageOf(error).split("\n");
  const code = error instanceof Error && "code" in error ? error.code : "";
  const known = CAUSES.find(([pattern]) => pattern.test(`${code} ${message}`));
  if (known) return known[1];
  const detail = message.replace(/^[\w ]*Error: (Failed to read file ".*?": )?|\.$/g, "");
  if (action === "write") return `${detail}.`;
  return UNSUPPORTED.test(detail)
    ? `it uses a feature that cannot be read (${detail.split(". ")[0]}). ` +
      "Write it again with the default settings of pandas, Polars or Spark."
    : `it is damaged or cut short (${detail}). Export it again.`;
}
