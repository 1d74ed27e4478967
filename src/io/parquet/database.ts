import { resolve } from "node:path";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { temporaryFolder } from "../files/temporary.ts";

/** A private DuckDB, which is closed and leaves nothing behind when it is disposed of. */
export interface Database extends Disposable {
  readonly connection: DuckDBConnection;
}

/**
 * Opens a database that never reaches the network, and spills to disk past `megabytes`. It is empty
 * unless it is the `file`, which is opened read-only.
 */
export async function openDatabase(megabytes?: number, file?: string): Promise<Database> {
  using cleanup = new DisposableStack();
  const instance = await DuckDBInstance.create(file === undefined ? ":memory:" : resolve(file), {
    ...(file === undefined ? {} : { access_mode: "READ_ONLY" }),
    autoinstall_known_extensions: "false",
    autoload_known_extensions: "false",
    enable_external_file_cache: "false",
    // Each further thread holds a row group of its own, and one keeps up with the detectors.
    threads: "1",
    temp_directory: megabytes ? cleanup.use(temporaryFolder()).path : "",
    ...(megabytes ? { memory_limit: `${megabytes}MB` } : {}),
  });
  cleanup.defer(() => instance.closeSync());
  const connection = cleanup.adopt(await instance.connect(), (open) => open.closeSync());
  const open = cleanup.move();
  return { connection, [Symbol.dispose]: () => open.dispose() };
}
