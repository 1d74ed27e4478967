import assert from "node:assert/strict";
import { cpSync, globSync } from "node:fs";
import { scratch } from "../io/support.ts";
import { ROOT, run } from "../support/command.ts";

/** The text of the README and of each page of the docs, by its path. */
export const PAGES = new Map(
  ["README.md", ...globSync("docs/**/*.md", { cwd: ROOT }).sort()].map((
    path,
  ) => [path, Deno.readTextFileSync(ROOT + path)]),
);

/** The rows of each table of orders that the examples get. None of them names a later one. */
const EXAMPLE_ROWS = 1000;

function copyFixtures(folder) {
  cpSync(`${ROOT}fixtures`, folder, { recursive: true });
  for (const name of ["orders.csv", "orders_reference.csv"]) {
    const lines = Deno.readTextFileSync(`${folder}/${name}`).split("\n");
    Deno.writeTextFileSync(`${folder}/${name}`, lines.slice(0, 1 + EXAMPLE_ROWS).join("\n") + "\n");
  }
}

/** Declares a test of the examples in each `chosen` page. They are slow, so two files share them. */
export function testExamples(chosen) {
  for (const [path, page] of PAGES) {
    const blocks = [...page.matchAll(/^```(sh|ts)\n(.*?)^```/gms)];
    if (blocks.length === 0 || !chosen(path)) continue;
    Deno.test(`the examples in ${path} run`, { ignore: Deno.build.os === "windows" }, async () => {
      using folder = scratch();
      copyFixtures(folder.at("fixtures"));
      const deno = `"${Deno.execPath()}" run -A --config "${ROOT}deno.json"`;
      for (const [, language, code] of blocks) {
        const script = language === "sh" ? code : `${deno} "${folder.file("example.ts", code)}"`;
        const prelude = `set -eo pipefail\noddrow() { ${deno} "${ROOT}cli.ts" "$@"; }\n`;
        const { code: status, stderr } = await run("bash", ["-c", prelude + script], {
          cwd: folder.path,
        });
        assert.equal(status, 0, `${code}\n${stderr}`);
      }
    });
  }
}
