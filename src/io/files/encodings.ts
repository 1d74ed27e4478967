import { OddrowError, UsageError } from "../../errors.ts";
import { startsWith } from "./source.ts";

/** A strict decoder for the `stated` encoding, or for the one that `head` gives away, if any. */
export function chooseEncoding(head: Uint8Array, stated?: string): TextDecoder | undefined {
  const label = stated === undefined ? evidentEncoding(head) : standardLabel(stated, head);
  if (label === undefined) return undefined;
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    throw new UsageError(
      `Unknown encoding "${label}". Give one such as utf-8, utf-16le, windows-1250 or shift_jis.`,
    );
  }
}

/** The names that Python gives to encodings, which users have to hand, where the web's differ. */
const PYTHON_NAMES: ReadonlyMap<string, string> = new Map([
  ["utf-8-sig", "utf-8"],
  ["utf-16-le", "utf-16le"],
  ["utf-16-be", "utf-16be"],
  ["latin-1", "latin1"],
  ["mac-roman", "macintosh"],
  ["cp874", "windows-874"],
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
]);

function standardLabel(stated: string, head: Uint8Array): string {
  const label = stated.toLowerCase().replaceAll("_", "-");
  if (/^utf-?16$/.test(label)) return evidentEncoding(head) ?? "utf-16le";
  return PYTHON_NAMES.get(label) ?? label;
}

/** The encoding that a byte-order mark gives away, or the zero bytes of UTF-16 without one. */
function evidentEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, "\xff\xfe\0\0") || startsWith(head, "\0\0\xfe\xff")) {
    throw new OddrowError("The file is in UTF-32, which cannot be read. Save it as UTF-8.");
  }
  if (startsWith(head, "\xef\xbb\xbf")) return "utf-8";
  if (startsWith(head, "\xff\xfe")) return "utf-16le";
  if (startsWith(head, "\xfe\xff")) return "utf-16be";
  const start = head.subarray(0, 1024);
  const zeros = [0, 0];
  start.forEach((byte, i) => zeros[i % 2] += Number(byte === 0));
  if (Math.max(...zeros) <= start.length / 8 + 4 * Math.min(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
