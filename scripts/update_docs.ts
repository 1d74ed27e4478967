/**
 * Fills the option tables of the docs from the detectors' own declarations.
 *
 * @module
 */
import { globSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { methods } from "../mod.ts";

function optionTable(name: string): string {
  const method = methods().find((method) => method.name === name);
  if (method === undefined) {
    throw new Error(`The docs list the options of "${name}", which is no method`);
  }
  const rows = method.options.map(({ name: option, default: value, about, takes }) => {
    const sentence = about[0].toUpperCase() + about.slice(1);
    return [`\`${name}.${option}\``, value === "" ? "none" : `\`${value}\``, sentence, takes];
  });
  return [["Option", "Default", "Meaning", "Takes"], ["---", "---", "---", "---"], ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`).join(
      "\n",
    );
}

/** A page with each `<!-- options NAME -->` section filled in. The formatter leaves those alone. */
export function withOptionTables(page: string): string {
  return page.replace(
    /<!-- options (\w+) -->.*?<!-- \/options -->/gs,
    (_, name: string) =>
      `<!-- options ${name} -->\n<!-- deno-fmt-ignore -->\n${
        optionTable(name)
      }\n\n<!-- /options -->`,
  );
}

if (import.meta.main) {
  Deno.chdir(fileURLToPath(new URL("..", import.meta.url)));
  for (const path of globSync("docs/**/*.md")) {
    Deno.writeTextFileSync(path, withOptionTables(Deno.readTextFileSync(path)));
  }
}
