import type { Data, Field } from "apache-arrow";
import type { DatabaseFormat } from "../reading.ts";

/** A table or a view. */
export interface TableName {
  readonly schema?: string;
  readonly name: string;
  /** What the user calls it: `orders`, or `sales.orders` outside the default schema. */
  readonly label: string;
}

/** A declared foreign key. Tables are known by their labels. */
export interface ForeignKey {
  readonly table: string;
  readonly columns: readonly string[];
  readonly parent: string;
  readonly parentColumns: readonly string[];
}

/** The result of a query: its columns, and then some rows at a time, as a piece of each column. */
export interface Rows {
  readonly fields: readonly Field[];
  readonly batches: AsyncIterable<readonly Data[]> | Iterable<readonly Data[]>;
}

/** A read-only connection. A failure of any method is an `OddrowError`. */
export interface Database extends Disposable {
  readonly format: DatabaseFormat;
  tables(): Promise<TableName[]>;
  foreignKeys(): Promise<ForeignKey[]>;
  /** Runs one `SELECT`, and refuses any other statement. `isTable` says that it is a whole table. */
  select(query: string, isTable: boolean): Promise<Rows>;
}
