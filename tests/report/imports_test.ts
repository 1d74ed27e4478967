import assert from "node:assert/strict";
import { posix } from "node:path";
import { ROOT } from "../support/command.ts";

Deno.test("importing the library loads no plotting or workbook library", () => {
  const reached = new Set(["mod.ts"]);
  for (const path of reached) {
    if (!path.endsWith(".ts")) continue;
    const imports = Deno.readTextFileSync(ROOT + path)
      .matchAll(/^(?:import|export) (?!type )[^;]*? from "(.*)";/gm);
    for (const [, target] of imports) {
      reached.add(target[0] === "." ? posix.join(posix.dirname(path), target) : target);
    }
  }
  assert(reached.has("src/report/write.ts") && reached.has("apache-arrow"));
  const heavy = ["@observablehq/plot", "linkedom", "fflate", "@e965/xlsx"];
  assert.deepEqual(heavy.filter((name) => reached.has(name)), []);
});
