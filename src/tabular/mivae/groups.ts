import { parseColumnList } from "../../detector/column_list.ts";
import type { FieldGroup } from "../../detector/contract.ts";
import { absoluteCorrelations } from "../../engine/correlation.ts";
import { UsageError } from "../../errors.ts";
import { type Matrix, rowOf, takeColumns, takeRows } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { argmax } from "../../stats/summary.ts";
import type { Encoded, Field } from "../../encode/encoded.ts";

/** The form of the `groups` option: empty, or `name:column+column;name:column`. */
export const GROUPS_PATTERN = /^([^:;]*[^:;\s]\s*:[^;]*[^;\s]\s*(;|$))*\s*$/;

/** Rows enough to tell which columns move together. */
const SAMPLE_ROWS = 512;

/** Each named group's columns. */
function parseGroups(spec: string, known: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  const groupOfColumn = new Map<string, string>();
  for (const entry of spec.split(";").filter((entry) => entry.trim() !== "")) {
    const colon = entry.indexOf(":");
    const name = entry.slice(0, colon).trim();
    if (groups.has(name)) throw new UsageError(`Two groups are named "${name}". Rename one.`);
    const columns = parseColumnList(entry.slice(colon + 1), known, `Group "${name}"`);
    for (const column of columns) {
      const owner = groupOfColumn.get(column) ?? name;
      if (owner !== name) {
        throw new UsageError(
          `Column "${column}" is in groups "${owner}" and "${name}". Keep it in one.`,
        );
      }
      groupOfColumn.set(column, name);
    }
    groups.set(name, columns);
  }
  return groups;
}

/** How strongly each pair of `fields` moves together: the size of their first inputs' correlation. */
function affinities(data: Encoded, fields: Field[], random: Random): Promise<Matrix> {
  const sample = takeRows(data.inputs, random.sample(data.rows, SAMPLE_ROWS));
  return absoluteCorrelations(takeColumns(sample, fields.map(({ start }) => start)));
}

/**
 * Splits items into `count` sets of nearly equal size. Each starts from the first item left, and
 * grows by the item with the most affinity to its members.
 */
function cluster(affinity: Matrix, count: number): number[][] {
  const taken = new Float64Array(affinity.rows);
  const sets: number[][] = [];
  for (let left = affinity.rows; left > 0;) {
    const size = Math.ceil(left / (count - sets.length));
    const totals = taken.slice();
    const members: number[] = [];
    while (members.length < size) {
      const item = argmax(totals);
      members.push(item);
      taken[item] = totals[item] = -Infinity;
      rowOf(affinity, item).forEach((value, other) => totals[other] += value);
    }
    sets.push(members.sort((a, b) => a - b));
    left -= size;
  }
  return sets;
}

function nameAfter(columns: readonly string[]): string {
  if (columns.length <= 3) return columns.join("+");
  return `${columns.slice(0, 2).join("+")} and ${columns.length - 2} more`;
}

/**
 * Puts every source column in one group: first the groups that `spec` names, then at most
 * `automatic` further groups of the other columns, with those that move together kept together.
 *
 * @throws {UsageError} If `spec` names an unknown column, or a column or a group twice.
 */
export async function formGroups(
  data: Encoded,
  spec: string,
  automatic: number,
  random: Random,
): Promise<FieldGroup[]> {
  const byColumn = Map.groupBy(data.fields.keys(), (field) => data.fields[field].name);
  const groups = [...parseGroups(spec, [...byColumn.keys()])];
  const named = new Set(groups.flatMap(([, columns]) => columns));
  const others = [...byColumn].filter(([column]) => !named.has(column));
  if (others.length > 0) {
    const affinity = await affinities(
      data,
      others.map(([, [first]]) => data.fields[first]),
      random,
    );
    for (const members of cluster(affinity, automatic)) {
      const columns = members.map((member) => others[member][0]);
      groups.push([nameAfter(columns), columns]);
    }
  }
  return groups.map(([name, columns]) => ({
    name,
    fields: [...new Set(columns)].flatMap((column) => byColumn.get(column) ?? []),
  }));
}

/** For each input, the index of its group. */
export function groupOfInputs(data: Encoded, groups: readonly FieldGroup[]): Uint32Array {
  const groupOf = new Uint32Array(data.inputs.columns);
  groups.forEach(({ fields }, group) => {
    for (const field of fields) {
      const { start, width } = data.fields[field];
      groupOf.fill(group, start, start + width);
    }
  });
  return groupOf;
}
