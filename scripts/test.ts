/**
 * Runs the tests in parallel, a folder of `tests/` to a thread. `deno test` gives each file a thread
 * of its own, which loads the library and compiles its hot code anew: for most files, that takes longer
 * than their tests.
 *
 *     deno task test [FOLDER...] [--OPTION=VALUE...]
 *
 * Without a folder, it runs all of them and the examples in doc comments. Options go to `deno test`.
 *
 * @module
 */
import { globSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
/** Their files get a thread each. The engine's need a fresh device, and the project's are very long. */
const APART = ["engine", "project"];
/** These start first, so that no core is left to finish a long suite alone. */
const SLOWEST = ["project", "tui", "api", "cli", "review", "check", "io", "judge", "detector"];

const options = Deno.args.filter((argument) => argument.startsWith("-"));
const chosen = Deno.args.filter((argument) => !argument.startsWith("-"));

const folderOf = (file: string): string => file.split("/")[0];
const turnOf = (file: string): number => [...SLOWEST, folderOf(file)].indexOf(folderOf(file));
const files = globSync("**/*_test.{ts,tsx}", { cwd: join(ROOT, "tests") })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => chosen.length === 0 || chosen.includes(folderOf(file)))
  .sort().sort((a, b) => turnOf(a) - turnOf(b));
const unknown = chosen.find((folder) => !files.some((file) => folderOf(file) === folder));
if (unknown !== undefined) {
  console.error(`There are no tests in tests/${unknown}. Name a folder of tests/, such as rules.`);
  Deno.exit(2);
}
const suites = Map.groupBy(
  files,
  (file) => APART.includes(folderOf(file)) ? file.replace(/_test\.tsx?$/, "") : folderOf(file),
);

const scratch = await Deno.makeTempDir({ prefix: "oddrow-" });
try {
  const entries = [...suites].map(([name, own], turn) => {
    const entry = join(scratch, `${String(turn).padStart(2, "0")}_${name.replace("/", "_")}.ts`);
    // One after another: static imports would interleave the files that await at their top.
    const urls = own.map((file) => JSON.stringify(pathToFileURL(join(ROOT, "tests", file))));
    Deno.writeTextFileSync(entry, urls.map((url) => `await import(${url});\n`).join(""));
    return entry;
  });
  const examples = chosen.length === 0 ? ["--doc", "mod.ts", "src/api/"] : [];
  const test = ["test", "-A", "--no-check", "--parallel", "--config", join(ROOT, "deno.json")];
  const args = [...test, ...options, ...examples, ...entries];
  Deno.exitCode =
    (await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status).code;
} finally {
  await Deno.remove(scratch, { recursive: true });
}
