/**
 * The `oddrow` command. Run it with `--help`.
 *
 * @module
 */
import { main } from "./src/cli/program.ts";

if (import.meta.main) Deno.exit(await main(Deno.args));
