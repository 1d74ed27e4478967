import { type Command, Option } from "@commander-js/extra-typings";
import { type AutoChoice, LEAST_SPEEDUP } from "../../engine/auto/choose.ts";
import { WORK_KINDS } from "../../engine/device.ts";
import type { DeviceReport } from "../../engine/diagnose.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { VERSION } from "../../version.ts";
import { grid } from "../print/grid.ts";
import { examples } from "../flags/help.ts";
import { print } from "../print/print.ts";

const WORK_TITLES = {
  training: "training, a step",
  scoring: "scoring, 1,000 rows",
  neighbours: "neighbours, 1,000 rows",
};

/** Declares `oddrow doctor`. */
export function define(command: Command): void {
  command
    .description("Lists each device, why it is or is not usable, and its measured training step.")
    .addOption(new Option("--format <format>", "how to print it").choices(["table", "json"]))
    .option("--measure", "measure again which device is fastest, for --device auto")
    .addHelpText("after", examples(["oddrow doctor", "oddrow doctor --format json"]))
    .action(async ({ format, measure }) => {
      const { checkDevices } = await import("../../engine/diagnose.ts");
      const found = await checkDevices({ anew: measure });
      const report = { ...found, versions: { oddrow: VERSION, ...found.versions } };
      print(format === "json" ? `${JSON.stringify(report, null, 2)}\n` : describe(report));
    });
}

function describe({ versions, platform, cores, choice, devices }: DeviceReport): string {
  const software = Object.entries(versions).map((entry) => entry.join(" ")).join(", ");
  const table = grid([
    { title: "device", cells: devices.map(({ name }) => name) },
    { title: "usable", cells: devices.map(({ available }) => available ? "yes" : "no") },
    {
      title: "training step",
      cells: devices.map(({ stepMs }) => stepMs === null ? "" : `${stepMs.toFixed(1)} ms`),
      align: "right",
    },
    { title: "detail", cells: devices.map(({ detail }) => detail) },
  ]);
  const machine = `${platform}, ${counted(cores, "core")}`;
  return `${software}\n${machine}\n\n${table}\n${describeChoice(choice)}`;
}

function describeChoice({ plan, gpus, measured }: AutoChoice): string {
  if (Object.keys(gpus).length === 0) return "--device auto uses cpu.\n";
  if (measured === undefined) {
    return "--device auto uses cpu, since it has nowhere to save a measurement.\n" +
      "Set ODDROW_CACHE_DIR to a folder that it may write to.\n";
  }
  const table = grid([
    { title: "work", cells: WORK_KINDS.map((kind) => WORK_TITLES[kind]) },
    ...Object.entries(measured.timings).map(([title, ms]) => ({
      title,
      cells: WORK_KINDS.map((kind) => `${formatNumber(ms[kind])} ms`),
      align: "right" as const,
    })),
    { title: "auto uses", cells: WORK_KINDS.map((kind) => plan[kind]) },
  ]);
  return `${table}\nA GPU is used where it is over ${LEAST_SPEEDUP} times as fast as one core.\n` +
    `These times are kept in ${measured.path}; --measure takes them again.\n`;
}
