import type { Command } from "@commander-js/extra-typings";
import { type Method, methods } from "../ensemble/methods.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { grid } from "./grid.ts";
import { examples } from "./help.ts";
import { print, styled } from "./print.ts";

/** Declares `oddrow methods`. */
export function define(command: Command): void {
  command
    .description("Lists the methods that --method takes, and the options that --set takes.")
    .argument("[name]", "show only this method")
    .addHelpText("after", examples(["oddrow methods", "oddrow methods noise"]))
    .action((name) => {
      const wanted = name === undefined || name === "auto" ? name : detectorNamed(name).name;
      print(
        methods().filter((method) => method.name === (wanted ?? method.name)).map(describe).join(
          "\n",
        ),
      );
    });
}

function describe({ name, about, options }: Method): string {
  const heading = `${styled(name, "bold")}: ${about}\n`;
  if (options.length === 0) return heading;
  return heading + grid([
    { title: "  option", cells: options.map((option) => `  ${name}.${option.name}`) },
    { title: "default", cells: options.map((option) => String(option.default)) },
    { title: "meaning", cells: options.map(({ about, takes }) => `${about} (${takes})`) },
  ]);
}
