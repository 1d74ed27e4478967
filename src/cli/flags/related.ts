import { Option } from "@commander-js/extra-typings";
import type { Table } from "apache-arrow";
import type { RelatedTable } from "../../check/related/read.ts";
import type { ReadFlags } from "./read.ts";
import { note } from "./request.ts";
import { type FlagGroup, flagGroup } from "./shared.ts";

/** The value of {@link addRelatedFlag}. */
export type RelatedFlags = { related?: string[] };

/** Adds `--related`. */
export const addRelatedFlag: FlagGroup<RelatedFlags> = flagGroup("Problems:", () => [
  new Option("--related <tables...>", "tables that it refers to: files, or tables of its database"),
]);

/** Reads the tables that `table` refers to, by the flag or by its database's foreign keys. */
export async function relatedOf(
  file: string,
  table: Table,
  { related, decimal, dateOrder, missing }: RelatedFlags & ReadFlags,
): Promise<RelatedTable[]> {
  const { readRelated } = await import("../../check/related/read.ts");
  return await readRelated(file, table, related, { decimal, dateOrder, missing, onNote: note });
}
