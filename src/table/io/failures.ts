import { messageOf, OddrowError } from "../../errors.ts";

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/ENOENT|No such file/, "there is no such file or folder. Check the path."],
  [/ENOTDIR/, "a part of that path is not a folder. Check the path."],
  [/EACCES|EPERM|Permission denied/, "permission is denied. Check who may use it."],
  [/ENOSPC|EDQUOT|No space left|quota/, "the disk is full. Free some space, or use another disk."],
  [/EFBIG|File too large/, "the file is larger than this system allows. Use another disk."],
  [/EROFS|Read-only file/, "the disk is read-only. Choose another place."],
];

/** What the user calls `path`. */
export function nameOf(path: string, action: "read" | "write" = "read"): string {
  if (path !== "-") return `"${path}"`;
  return action === "read" ? "standard input" : "standard output";
}

/** Words a failure of the system or of a decoder for the user. Other errors pass unchanged. */
export function fileFailure(action: "read" | "write", path: string, error: unknown): unknown {
  if (error instanceof OddrowError) return error;
  const [message] = messageOf(error).split("\n");
  const code = error instanceof Error && "code" in error ? error.code : "";
  const cause = CAUSES.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1] ??
    `${message.replace(/\.$/, "")}.` +
      (action === "read" ? " If it is damaged or cut short, export it again." : "");
  return new OddrowError(`Cannot ${action} ${nameOf(path, action)}: ${cause}`, { cause: error });
}
