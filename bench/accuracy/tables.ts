import { join } from "node:path";

/** The tables in a folder, by name, or only those among the comma-separated `only`. */
export function tablesIn(folder: string, only?: string): { name: string; path: string }[] {
  const all = [...Deno.readDirSync(folder)].map(({ name }) => name).sort()
    .filter((file) => /\.(csv|parquet)(\.gz)?$/.test(file))
    .map((file) => ({
      name: file.replace(/\.(csv|parquet)(\.gz)?$/, ""),
      path: join(folder, file),
    }));
  const chosen = all.filter(({ name }) => only === undefined || only.split(",").includes(name));
  if (chosen.length > 0) return chosen;
  throw new Error(`No such table in ${folder}. It has: ${all.map(({ name }) => name).join(", ")}`);
}
