import { quoteSome } from "../names.ts";
import { hasOwnKeys, PANDAS_KEY, rangeIndexOf } from "./pandas.ts";

/** What a copy cannot keep of the `metadata` of a table that had `before` rows and has `after`. */
export function metadataNotes(
  metadata: ReadonlyMap<string, string>,
  before: number,
  after: number,
): string[] {
  const notes: string[] = [];
  const record = metadata.get(PANDAS_KEY);
  if (after < before && hasOwnKeys(record) && rangeIndexOf(record, before) === undefined) {
    notes.push("pandas will number the copy's rows from 0. To keep its index, give that a name.");
  }
  const binary = [...metadata].filter(([, value]) => value.includes("\ufffd")).map(([key]) => key);
  if (binary.length > 0) {
    notes.push(`Metadata that is not UTF-8 is changed in the copy: ${quoteSome(binary)}.`);
  }
  return notes;
}
