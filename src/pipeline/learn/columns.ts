import type { Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { columnNames } from "../../io/names.ts";
import type { Role } from "../../io/options.ts";
import { looseName } from "../../schema/find_columns.ts";
import { type SampleProfile, samplingProfiles } from "../../schema/profile.ts";
import type { ColumnSpec } from "../../schema/spec.ts";
import { type ProfiledSpec, profiledSpec } from "../../schema/spec.ts";
import type { Work } from "../../work.ts";
import type { ColumnOptions, LearnOptions } from "../options.ts";
import type { ColumnUse } from "../../model/fitted.ts";

/** The columns of a training table, sorted into those that a model reads and the rest. */
export interface ColumnChoice {
  readonly columns: readonly ColumnUse[];
  readonly specs: readonly ColumnSpec[];
  /** The column that names each row, if there is one. */
  readonly id: string | null;
  /** Every column as rules read it, and the names of those in which rules are looked for. */
  readonly ruleSpecs: readonly ProfiledSpec[];
  readonly searched: ReadonlySet<string>;
  readonly notes: readonly string[];
}

/** The roles that `options` give to the columns among `names`. */
export function statedRoles(
  { roles, context = [], id }: ColumnOptions,
  names: readonly string[],
): Record<string, Role> {
  const stated: [string, Role][] = [
    ...Object.entries(roles ?? {}),
    ...context.map((name): [string, Role] => [name, "category"]),
  ];
  if (id !== undefined) stated.push([id, "id"]);
  return Object.fromEntries(stated.filter(([name]) => names.includes(name)));
}

/** Why the caller does not want a column read, if that is so. */
export function refusal(name: string, options: Omit<LearnOptions, "labels">): string | undefined {
  const { columns, exclude, context, time, labelColumn } = options;
  if (name === labelColumn) return "holds the labels";
  if (exclude?.includes(name)) return "excluded";
  if (columns && ![...columns, ...context ?? [], time].includes(name)) return "not chosen";
  return undefined;
}

function specOf({ name, role, constant, format }: SampleProfile): ColumnSpec | undefined {
  const readAs = constant ?? role;
  const modelled = readAs === "number" || readAs === "category" || readAs === "datetime";
  return modelled ? { name, role: readAs, format } : undefined;
}

function noUsableColumn(columns: readonly ColumnUse[]): OddrowError {
  const some = columns.slice(0, 4).map(({ name, reason }) => `"${name}" (${reason})`).join(", ");
  return new OddrowError(
    `The table has no usable column: ${some}${columns.length > 4 ? ", …" : ""}. ` +
      "Numbers, categories and dates are scored; --role NAME=category overrules a guess.",
  );
}

const COLLATOR = new Intl.Collator("en", { numeric: true });

/** The order in which a model keeps its columns, so that a table's own order changes no result. */
function byName(a: string, b: string): number {
  return COLLATOR.compare(looseName(a), looseName(b)) || (a < b ? -1 : 1);
}

/** Whether a column with this role is checked by rules, though it cannot be scored. */
export function isOnlyChecked(role: Role): boolean {
  return role === "id" || role === "text";
}

/**
 * Decides which columns of a training table a model reads, and how. If `rulesSuffice`, a table of
 * IDs and text is not refused, and has no `specs`.
 */
export function* chooseColumns(
  table: Table,
  options: LearnOptions,
  rulesSuffice = false,
): Work<ColumnChoice> {
  const profiles = yield* samplingProfiles(table, {
    roles: statedRoles(options, columnNames(table)),
    time: options.time,
  });
  const ordered = profiles.toSorted((a, b) => byName(a.name, b.name));
  const wanted = ordered.filter(({ name }) => refusal(name, options) === undefined);
  // Identical rows are a finding of their own; rows that differ only where no model looks are not.
  const varied = wanted.filter(({ distinct }) => distinct > 1);
  const isScorable = (varied.length > 0 ? varied : wanted)
    .some((profile) => specOf(profile) && !options.context?.includes(profile.name));
  const specs = isScorable ? wanted.flatMap((profile) => specOf(profile) ?? []) : [];
  const used = new Set(specs.map(({ name }) => name));
  const columns = profiles.map(({ name, role, reason }) => ({
    name,
    role,
    used: used.has(name),
    reason: refusal(name, options) ?? reason,
  }));
  const isCheckable = rulesSuffice && wanted.some(({ role }) => isOnlyChecked(role));
  if (!isScorable && !isCheckable) throw noUsableColumn(columns);

  const id = options.id ?? profiles.find(({ role }) => role === "id")?.name ?? null;
  const notes = wanted.flatMap(({ name, note }) => used.has(name) && note || []);
  const searched = new Set(
    wanted.filter(({ role, constant }) => role !== "ignored" || constant).map(({ name }) => name),
  );
  return { columns, specs, id, notes, ruleSpecs: ordered.map(profiledSpec), searched };
}
