import type { Table } from "apache-arrow";
import { UsageError } from "../../errors.ts";
import { columnNames } from "../../io/names.ts";
import { splitData } from "../../io/non_data/marks.ts";
import { toTable } from "../../io/rows.ts";
import { suggest } from "../../text/nearest.ts";
import type { RulesFile } from "../rules/rule.ts";
import { disagreementsOf, orphansOf, type ReferenceFault } from "./faults.ts";
import type { RelatedTable } from "./read.ts";
import { findReferences, type Parent } from "./references.ts";

/** How a table compares with those that it refers to. */
export interface Relations {
  readonly faults: readonly ReferenceFault[];
  /** The related tables to which no column refers. */
  readonly unlinked: readonly string[];
}

/**
 * Compares the rows of data in `table` with each related table. `onNote` hears each key that is
 * found. Where the rules `file` states a reference, even one that is off, its orphans are left to it.
 */
export function compareRelated(
  table: Table,
  related: readonly RelatedTable[],
  file?: RulesFile,
  onNote?: (note: string) => void,
): Relations {
  if (!Array.isArray(related)) {
    throw new UsageError("Cannot use that as related: it takes an array of { name, table }.");
  }
  const faults: ReferenceFault[] = [];
  const unlinked: string[] = [];
  for (const parent of related.map(checkedParent)) {
    const stated = file?.rules.flatMap((rule) =>
      rule.test === "references" && rule.table === parent.name ? rule.column : []
    ) ?? [];
    const references = findReferences(table, parent);
    if (references.length + stated.length === 0) {
      unlinked.push(parent.name);
    }
    for (const reference of references) {
      if (!stated.includes(reference.columns.join())) {
        const orphans = orphansOf(table, reference);
        onNote?.(`${reference.columns.join(", ")} refers to ${orphans.target}.`);
        faults.push(orphans);
      }
      faults.push(...disagreementsOf(table, reference));
    }
  }
  return { faults, unlinked };
}

/** A related table with its rows of data, and keys that it has the columns for. */
export function checkedParent({ name, table, keys = [] }: RelatedTable): Parent {
  if (typeof name !== "string") throw new UsageError("Give each related table as { name, table }.");
  const { data } = splitData(toTable(table));
  const names = columnNames(data);
  for (const { columns, parentColumns } of keys) {
    if (columns.length === 0 || columns.length !== parentColumns.length) {
      throw new UsageError(`A key to "${name}" needs as many parentColumns as columns.`);
    }
    const absent = parentColumns.find((column) => !names.includes(column));
    if (absent === undefined) continue;
    throw new UsageError(
      `The table "${name}" has no column "${absent}". ${suggest(absent, names)}`,
    );
  }
  return { name, table: data, keys };
}
