/**
 * The checks behind the pages of `flow`, `made` and `graph` that are too slow to be tests.
 *
 * @module
 */
import { Argument, Command } from "@commander-js/extra-typings";
import { augmentCheck, growthCheck } from "./flows/augmentation.ts";
import { masksCheck } from "./flows/masks.ts";
import { spemCheck } from "./flows/spem.ts";
import { speedCheck } from "./flows/speed.ts";

const CHECKS = { masks: masksCheck, augment: augmentCheck, growth: growthCheck, speed: speedCheck };

const { processedArgs: [check, folder] } = new Command("bench:flows")
  .addArgument(
    new Argument("<check>").choices(["masks", "augment", "growth", "speed", "spem"] as const),
  )
  .argument("[folder]", "for spem: tables whose last column is 1 for an anomaly", ".")
  .parse(Deno.args, { from: "user" });

for await (const cells of check === "spem" ? spemCheck(folder) : CHECKS[check]()) {
  const texts = cells.map((cell) => typeof cell === "number" ? cell.toFixed(3) : cell);
  console.log(`| ${texts.join(" | ")} |`);
}
