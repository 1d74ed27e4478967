import { UsageError } from "../errors.ts";
import { suggest } from "../text/nearest.ts";

/**
 * The `known` columns that a list such as `quantity+price` names. A column's own name may contain
 * the `+` that joins them. `source` says where the list stands, as the subject of an error.
 */
export function parseColumnList(list: string, known: readonly string[], source: string): string[] {
  const parts = list.split("+");
  const columns: string[] = [];
  for (let start = 0, end = parts.length; start < parts.length;) {
    const name = parts.slice(start, end).join("+").trim();
    const column = known.find((candidate) => candidate.trim() === name);
    if (column !== undefined) {
      columns.push(column);
      [start, end] = [end, parts.length];
    } else if (--end === start) {
      throw new UsageError(
        `${source} names "${name}", which is not a column that the model reads. ` +
          suggest(name, known),
      );
    }
  }
  return columns;
}
