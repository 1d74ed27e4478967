/**
 * The rules of a file as dbt's singular tests, in a project of their own or in an existing one.
 *
 * @module
 */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { stringify } from "yaml";
import { writeAtomically } from "../../../io/files/atomic.ts";
import { fileFailure } from "../../../io/files/failures.ts";
import { freeName } from "../../../io/names.ts";
import { columnsOfRule, type RulesFile, statementOf } from "../rule.ts";
import { comment, DEFAULT_TABLE, type Exported, exportRules, refusalsOf } from "./sql.ts";

/** How each test starts. A later export removes only files that start so. */
const MARK = comment(
  "Written by oddrow, which replaces this file when the rules are exported again.",
);
/** Marks a table's place in a query while the rest is escaped. No name or text in SQL can hold it. */
const PLACE = "\0";

const PROJECT = { name: "oddrow_checks", version: "1.0.0", profile: "oddrow_checks" };
const PROFILES = {
  oddrow_checks: {
    target: "duckdb",
    outputs: { duckdb: { type: "duckdb", path: "{{ env_var('ODDROW_DUCKDB') }}" } },
  },
};

/** Text in which dbt's Jinja finds nothing to run. */
function inert(text: string): string {
  return text.replace(
    /[{}]/g,
    (brace, at) =>
      /\{[{%#]|[}%#]\}/.test(text.slice(Math.max(0, at - 1), at + 2)) ? `{{ '${brace}' }}` : brace,
  );
}

/** A name as a part of a dbt resource's name. */
function slug(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]+/g, "_").replace(/^_|_$/g, "").slice(0, 40) || "x";
}

/** By path within a project, the files of the tests and of the sources that they read. */
function filesOf(
  file: RulesFile,
): { folder: string; files: Map<string, string>; exported: Exported[] } {
  const table = file.table ?? DEFAULT_TABLE;
  const own = `oddrow_${slug(table)}`;
  const tables = [table];
  const exported = exportRules(file, (name) => {
    if (!tables.includes(name)) tables.push(name);
    return `${PLACE}${tables.indexOf(name)}${PLACE}`;
  });
  const sourceName = (at: number): string => at === 0 ? own : `${own}_${at}`;
  const source = (at: number): string => `{{ source('${sourceName(at)}', '${slug(tables[at])}') }}`;
  const sources = tables.map((name, at) => {
    const [identifier, schema = "main", database] = name.split(".").reverse()
      .map((part) => inert(part.replaceAll('"', '""')));
    return { name: sourceName(at), database, schema, tables: [{ name: slug(name), identifier }] };
  });

  const folder = join("tests", own);
  const files = new Map([[join("models", `${own}.yml`), stringify({ version: 2, sources })]]);
  const pathOf = (name: string): string => join(folder, `${name}.sql`);
  for (const entry of exported) {
    if ("refusal" in entry) continue;
    const { rule } = entry;
    const query = entry.query.split(PLACE).map((part, i) =>
      i % 2 ? source(Number(part)) : inert(part)
    ).join("");
    const test = rule.tolerate === 0
      ? query
      : `WITH failing AS (\n${query}\n)\nSELECT * FROM failing\n` +
        `WHERE (SELECT count(*) FROM failing) / (SELECT count(*) FROM ${
          source(0)
        }) > ${rule.tolerate}`;
    const wanted = [own, slug(columnsOfRule(rule)[0] ?? ""), rule.test].join("_");
    files.set(
      pathOf(freeName(wanted, (name) => files.has(pathOf(name)))),
      `${MARK}${inert(comment(statementOf(rule)))}` +
        `{{ config(severity='${
          rule.severity === "warn" ? "warn" : "error"
        }', tags=['oddrow']) }}\n${test}\n`,
    );
  }
  const refusals = refusalsOf(exported);
  if (refusals.length > 0) {
    files.set(join(folder, "not_exported.txt"), MARK + refusals.map(comment).join(""));
  }
  return { folder, files, exported };
}

/** Writes the tests into a folder, and makes that a dbt project unless it is one. */
export async function writeDbtProject(root: string, file: RulesFile): Promise<Exported[]> {
  const { folder, files, exported } = filesOf(file);
  if (!existsSync(join(root, "dbt_project.yml"))) {
    files.set("dbt_project.yml", stringify(PROJECT));
    if (!existsSync(join(root, "profiles.yml"))) files.set("profiles.yml", stringify(PROFILES));
  }
  try {
    for (const path of [folder, ...files.keys().map(dirname)]) {
      await Deno.mkdir(join(root, path), { recursive: true });
    }
    for (const [path, text] of files) await writeAtomically(join(root, path), text);
    for await (const { name, isFile } of Deno.readDir(join(root, folder))) {
      if (!isFile || files.has(join(folder, name))) continue;
      const path = join(root, folder, name);
      if ((await Deno.readTextFile(path)).startsWith(MARK)) await Deno.remove(path);
    }
  } catch (error) {
    throw fileFailure("write", root, error);
  }
  return exported;
}
