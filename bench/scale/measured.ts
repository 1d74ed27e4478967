/**
 * Runs an `oddrow` command, and then prints as JSON what its process used, workers included.
 *
 * @module
 */
import process from "node:process";
import { main } from "../../src/cli/program.ts";

const status = await main(Deno.args);
console.log(JSON.stringify(process.resourceUsage()));
Deno.exit(status);
