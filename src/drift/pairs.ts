import type { Table } from "apache-arrow";
import { OddrowError, UsageError } from "../errors.ts";
import { readFrame } from "../schema/read_frame.ts";
import type { Column } from "../schema/frame.ts";
import { columnNames } from "../io/names.ts";
import { type ProfileOptions, profileTable } from "../schema/profile.ts";
import { type ColumnSpec, columnSpec } from "../schema/spec.ts";
import { suggest } from "../text/nearest.ts";
import type { ColumnPair } from "./column.ts";

/** Which columns to compare, and how to read them. */
export interface PairOptions extends ProfileOptions {
  readonly columns?: readonly string[];
  readonly exclude?: readonly string[];
}

/** How the columns of two tables line up. */
export interface Pairing {
  readonly pairs: ColumnPair[];
  /** The reference's columns that the new table lacks or cannot be read for, and what is wrong. */
  readonly broken: { readonly name: string; readonly summary: string }[];
  readonly added: string[];
  readonly notes: string[];
}

/** Reads both tables' columns by name, in the roles and formats that the reference gives them. */
export function pairColumns(reference: Table, table: Table, options: PairOptions): Pairing {
  const [old, present] = [reference, table].map((each) => new Set(columnNames(each)));
  const isChosen = chooser([...old.union(present)], options);
  const profiles = profileTable(reference, options)
    .filter(({ name }) => isChosen(name) && options.roles?.[name] !== "ignored");
  if (profiles.length === 0) {
    throw new UsageError("No column of the reference is left to compare. Exclude fewer.");
  }
  const shared = profiles.filter(({ name }) => present.has(name));
  const specs = shared.map(columnSpec);
  const before = readFrame(reference, specs).columns;
  const after = readEach(table, specs);

  const pairs: ColumnPair[] = [];
  const broken = profiles.filter(({ name }) => !present.has(name))
    .map(({ name }) => ({ name, summary: "the column is gone" }));
  shared.forEach(({ name, role, constant }, i) => {
    const comparable = ["number", "category"].includes(constant ?? role);
    const kind = specs[i].role === "number" ? "numbers" : "dates";
    if (after[i]) pairs.push({ before: before[i], after: after[i], comparable });
    else broken.push({ name, summary: `it no longer holds ${kind}` });
  });
  return {
    pairs,
    broken,
    added: [...present.difference(old)].filter(isChosen),
    notes: shared.flatMap(({ note }) => note ?? []),
  };
}

/** A test for the columns that the options choose. Those that they name must be among `names`. */
export function chooser(
  names: readonly string[],
  { columns, exclude = [] }: PairOptions,
): (name: string) => boolean {
  const unknown = [...columns ?? [], ...exclude].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new UsageError(`Neither table has a column "${unknown}". ${suggest(unknown, names)}`);
  }
  return (name) => (columns?.includes(name) ?? true) && !exclude.includes(name);
}

/** The columns, with a hole for each that no longer holds its kind of value. */
export function readEach(
  table: Table,
  specs: readonly ColumnSpec[],
): readonly (Column | undefined)[] {
  try {
    return readFrame(table, specs).columns;
  } catch (error) {
    if (!(error instanceof OddrowError)) throw error;
    if (specs.length === 1) return [undefined];
    const half = specs.length >> 1;
    return [...readEach(table, specs.slice(0, half)), ...readEach(table, specs.slice(half))];
  }
}
