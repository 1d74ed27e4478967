import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { withOptionTables } from "../../scripts/update_docs.ts";
import { buildProgram } from "../../src/cli/program.ts";
import { DETECTORS } from "../../src/ensemble/registry.ts";
import { ROOT, run } from "../support/command.ts";
import { PAGES } from "./pages.ts";

const EVERYTHING = [...PAGES.values()].join("\n");

Deno.test("the README's first command finds what the README shows", async () => {
  const readme = PAGES.get("README.md");
  const [, args] = readme.match(/^deno (run -A cli.ts scan \S+)/m);
  const { code, stdout } = await run(Deno.execPath(), args.split(" "), { cwd: ROOT });
  assert.equal(code, 0);
  const shown = [...readme.matchAll(/^ +\d+ +\d+ +(SO-\d+)/gm)].map(([, id]) => id);
  assert(shown.length > 0);
  for (const id of shown) assert(stdout.includes(id), id);
});

Deno.test("every link in the docs leads somewhere", () => {
  const anchorsOf = (path: string) =>
    [...Deno.readTextFileSync(path).matchAll(/^#+ (.*)/gm)]
      .map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
  for (const [path, page] of PAGES) {
    for (const [link, file, anchor] of page.matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)) {
      const target = file ? join(ROOT, dirname(path), file) : ROOT + path;
      assert(
        existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)),
        `${path}: ${link}`,
      );
    }
  }
});

Deno.test("the docs list every method's options as they are declared; `deno task docs` mends them", () => {
  for (const { name } of DETECTORS) assert(EVERYTHING.includes(`<!-- options ${name} -->`), name);
  for (const [path, page] of PAGES) assert.equal(page, withOptionTables(page), path);
});

Deno.test("the docs mention every command and flag", async () => {
  for (const command of (await buildProgram(() => true)).commands) {
    for (const word of [`oddrow ${command.name()}`, ...command.options.map(({ long }) => long)]) {
      assert(EVERYTHING.includes(word), word);
    }
  }
});
