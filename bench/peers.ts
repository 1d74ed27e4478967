/**
 * oddrow beside PyOD, on the same tables in one run. `PYTHON` names an interpreter that has
 * `pyod`, `pandas`, `torch` and `tqdm`.
 *
 * @module
 */
import { Command, Option } from "@commander-js/extra-typings";
import { methods } from "../mod.ts";
import { wholeNumber } from "../src/cli/flags/shared.ts";
import { temporaryFolder } from "../src/io/files/temporary.ts";
import { PYOD_ENTRIES } from "./peers/pyod.ts";
import { qualityTable } from "./peers/quality.ts";
import { speedTable } from "./peers/speed.ts";

const program = new Command("bench:peers")
  .argument(
    "[labelled]",
    "folders, separated by commas, of tables whose last column is 1 for an anomaly",
  )
  .argument("[real]", "a folder of tables in which to plant errors")
  .addOption(new Option("--part <name>", "(default: both)").choices(["quality", "speed"] as const))
  .option("--method <names>", "oddrow's entries (default: all that need no labels)")
  .addOption(
    new Option("--peers <names...>", "the PyOD entries to run").choices(PYOD_ENTRIES).default([
      ...PYOD_ENTRIES,
    ]),
  )
  .option("--repeats <count>", "the runs of which the median time counts", wholeNumber, 1)
  .option("--rows <counts>", "the sizes to time", "1000,100000,1000000")
  .option("--limit <seconds>", "the time that a PyOD entry is given", wholeNumber, 120)
  .parse(Deno.args, { from: "user" });
const [labelled, real] = program.processedArgs;
const { part, method, peers, repeats, rows, limit } = program.opts();
const entries = method?.split(",") ??
  methods().filter(({ needsLabels }) => !needsLabels).map(({ name }) => name);

using scratch = temporaryFolder();
if (part !== "speed" && labelled !== undefined && real !== undefined) {
  console.log(
    `${await qualityTable(
      { labelled: labelled.split(","), real, scratch: scratch.path },
      entries,
      peers,
    )}\n`,
  );
} else if (part !== "speed") {
  console.error("Quality is not measured: that takes the two folders. See --help.");
}
if (part !== "quality") {
  const sizes = rows.split(",").map(Number);
  console.log(
    await speedTable({ methods: entries, peers, sizes, limit, repeats, scratch: scratch.path }),
  );
}
