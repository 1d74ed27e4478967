import { existsSync, globSync } from "node:fs";
import { messageOf, OddrowError } from "../../errors.ts";
import { quoteSome } from "../../io/names.ts";
import type { ReadOptions } from "../../io/options.ts";
import { peekColumns } from "../../io/peek.ts";
import type { ColumnUse } from "../../model/fitted.ts";
import { findColumns } from "../../schema/find_columns.ts";

/** The files that a name with `*` or `?` stands for on Windows, whose shells leave that to us. */
export function expandWildcards(names: readonly string[], os = Deno.build.os): string[] {
  return names.flatMap((name) => {
    if (os !== "windows" || !/[*?]/.test(name) || existsSync(name)) return name;
    const found = globSync(name.replaceAll("\\", "/").replaceAll("[", "[[]")).sort();
    return found.length > 0 ? found : name;
  });
}

/**
 * Fails before any row is scored if one of several files lacks a column that the model reads or,
 * where they must be `alike` to share an output, has other columns than the first.
 */
export async function checkColumns(
  files: readonly string[],
  columns: readonly ColumnUse[],
  options: ReadOptions & { alike: boolean },
): Promise<void> {
  const wanted = columns.filter(({ used }) => used).map(({ name }) => name);
  let first: { file: string; names: Set<string> } | undefined;
  for (const file of files.length > 1 ? files : []) {
    const names = await peekColumns(file, options);
    // A file with no rows and no columns is scored as empty.
    if (!names?.length) continue;
    try {
      findColumns(wanted, names);
    } catch (cause) {
      throw new OddrowError(`${file}: ${messageOf(cause)}`, { cause });
    }
    first ??= { file, names: new Set(names) };
    const odd = [...first.names.symmetricDifference(new Set(names))];
    if (!options.alike || odd.length === 0) continue;
    throw new OddrowError(
      `Only one of "${first.file}" and "${file}" has ${quoteSome(odd)}, so they cannot share ` +
        "one output. Score them one by one.",
    );
  }
}
