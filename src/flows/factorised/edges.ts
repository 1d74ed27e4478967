import { parseColumnList } from "../../detector/column_list.ts";
import { type Option, text } from "../../detector/options.ts";
import { UsageError } from "../../errors.ts";

/** A graph over nodes numbered from 0: for each node, the nodes that have an edge to it. */
export type Parents = readonly (readonly number[])[];

/** Declares an option that holds a graph in column names, or `learn`, or `none`. */
export function edgesOption(about: string): Option<string> {
  const takes = "learn, none, or edges such as amount:quantity+price;tax:amount";
  return text(about, "learn", takes, /^(learn|none|[^;]+:[^;]+(;[^;]+:[^;]+)*;?)$/);
}

/** The graph that a value of `option` other than `learn` describes. */
export function parseEdges(option: string, edges: string, columns: readonly string[]): Parents {
  const parents = columns.map(() => new Set<number>());
  const nodesOf = (list: string): number[] =>
    parseColumnList(list, columns, option).map((name) => columns.indexOf(name));
  for (const entry of edges === "none" ? [] : edges.split(";").filter(Boolean)) {
    const colon = dividingColon(entry, columns);
    for (const child of nodesOf(entry.slice(0, colon))) {
      for (const parent of nodesOf(entry.slice(colon + 1))) {
        if (parent === child) {
          throw new UsageError(`${option} links "${columns[child]}" to itself. Drop that edge.`);
        }
        parents[child].add(parent);
      }
    }
  }
  return parents.map((own) => [...own]);
}

/** A column's name may hold a colon, so the one that ends a whole name is preferred to the first. */
function dividingColon(entry: string, columns: readonly string[]): number {
  const colons = [...entry.matchAll(/:/g)].map(({ index }) => index);
  const endsName = (at: number): boolean =>
    columns.some((name) => name.trim() === entry.slice(0, at).trim());
  return colons.findLast(endsName) ?? colons[0];
}
