import { Buffer } from "node:buffer";
import type { Field } from "apache-arrow";

/** Where Polars lists the values of an Enum, each as its length in bytes, a semicolon and itself. */
const ENUM_KEYS = ["_PL_ENUM_VALUES2", "_PL_ENUM_VALUES"];

/** The values of a column that Polars declared as an Enum. It reads any other as null. */
export function enumValuesOf({ metadata }: Field): Set<string> | undefined {
  const key = ENUM_KEYS.find((key) => metadata.has(key));
  if (key === undefined) return undefined;
  const list = Buffer.from(metadata.get(key)!);
  const values = new Set<string>();
  for (let at = 0; at < list.length;) {
    const start = list.indexOf(";", at) + 1;
    const length = list.toString("utf8", at, start - 1);
    if (start === 0 || !/^\d+$/.test(length)) return undefined;
    values.add(list.toString("utf8", start, at = start + Number(length)));
  }
  return values;
}
