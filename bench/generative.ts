/**
 * The papers' checks for the generative methods, and each method with its parts switched off. A
 * folder holds tables whose last column is 1 for an anomaly. The results are on the methods' pages.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import { adaptation } from "./generative/adapt.ts";
import { diffusionParts } from "./generative/diffusion.ts";
import { f1, ganParts, precision } from "./generative/gans.ts";
import { masking } from "./generative/masking.ts";
import { speed } from "./generative/speed.ts";
import { synthesis } from "./generative/synthesis.ts";
import { heldOutClass } from "./generative/wood.ts";

const program = new Command("bench:generative");

const OVER_FOLDERS = {
  diffusion: diffusionParts,
  masking,
  gans: ganParts,
  synthesis,
  adapt: adaptation,
};
for (const [name, run] of Object.entries(OVER_FOLDERS)) {
  program.command(name).argument("<folder>")
    .option("--only <tables>", "table names, separated by commas")
    .action((folder, { only }) => run(folder, only));
}
program.command("precision").argument("<file>").action((file) => precision(file));
program.command("speed").action(speed);
program.command("f1").argument("<file>").action((file) => f1(file));
program.command("wood").argument("<file>").argument("<class>")
  .action((file, column) => heldOutClass(file, column));

await program.parseAsync(Deno.args, { from: "user" });
