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

/** Declares a test of the examples in each `chosen` page. They are slow, so two files share them. */
export function testExamples(chosen) {
  for (const [path, page] of PAGES) {
    const blocks = [...page.matchAll(/^```(sh|ts)\n(.*?)^```/gms)];
    if (blocks.length === 0 || !chosen(path)) continue;
    Deno.test(`the examples in ${path} run`, { ignore: Deno.build.os === "windows" }, async () => {
      using folder = scratch();
      cpSync(`${ROOT}fixtures`, folder.at("fixtures"), { recursive: true });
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
