import { type Command, Option } from "@commander-js/extra-typings";
import type { DeviceReport } from "../engine/diagnose.ts";
import { counted } from "../text/numbers.ts";
import { VERSION } from "../version.ts";
import { grid } from "./grid.ts";
import { examples } from "./help.ts";
import { print } from "./print.ts";

/** Declares `oddrow doctor`. */
export function define(command: Command): void {
  command
    .description("Lists each device, why it is or is not usable, and its measured training step.")
    .addOption(new Option("--format <format>", "how to print it").choices(["table", "json"]))
    .addHelpText("after", examples(["oddrow doctor", "oddrow doctor --format json"]))
    .action(async ({ format }) => {
      const { checkDevices } = await import("../engine/diagnose.ts");
      const found = await checkDevices();
      const report = { ...found, versions: { oddrow: VERSION, ...found.versions } };
      print(format === "json" ? `${JSON.stringify(report, null, 2)}\n` : describe(report));
    });
}

function describe({ versions, platform, cores, auto, devices }: DeviceReport): string {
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
  return `${software}\n${machine}\n\n${table}\n--device auto uses ${auto}.\n`;
}
