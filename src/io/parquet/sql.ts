import { type DuckDBType, DuckDBTypeId } from "@duckdb/node-api";
import { identifier } from "../../text/sql.ts";

export { identifier, literal } from "../../text/sql.ts";

/** DuckDB takes every path as a glob: asked for `x[1]`, it would read `x1`. */
export function literalPattern(path: string): string {
  return path.replace(/[[*?]/g, "[$&]");
}

/** A type in SQL, with the names of any struct's members quoted. */
export function sqlOf(type: DuckDBType): string {
  if (type.typeId === DuckDBTypeId.LIST) return `${sqlOf(type.valueType)}[]`;
  if (type.typeId === DuckDBTypeId.MAP) {
    return `MAP(${sqlOf(type.keyType)}, ${sqlOf(type.valueType)})`;
  }
  if (type.typeId !== DuckDBTypeId.STRUCT) return `${type}`;
  const members = type.entryNames.map((name, i) =>
    `${identifier(name)} ${sqlOf(type.entryTypes[i])}`
  );
  return `STRUCT(${members.join(", ")})`;
}
