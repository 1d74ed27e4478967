import type { Command } from "@commander-js/extra-typings";
import { type Method, methods, titledAbout } from "../../ensemble/methods.ts";
import { detectorNamed } from "../../ensemble/registry.ts";
import { grid } from "../print/grid.ts";
import { examples } from "../flags/help.ts";
import { print, styled } from "../print/print.ts";

const HEADINGS: Record<Method["group"], string> = {
  main: "The default, and the five main methods",
  other: "Other methods",
};

/** Declares `oddrow methods`. */
export function define(command: Command): void {
  command
    .description("Lists the methods that --method takes, and the options that --set takes.")
    .argument("[name]", "show only this method")
    .addHelpText("after", examples(["oddrow methods", "oddrow methods noise"]))
    .action((name) => print(name === undefined ? describeAll() : describe(methodNamed(name))));
}

function methodNamed(name: string): Method {
  const wanted = name === "auto" ? name : detectorNamed(name).name;
  return methods().find((method) => method.name === wanted)!;
}

/** Every method, with those that a newcomer should try first apart from the others. */
function describeAll(): string {
  return Object.entries(HEADINGS).flatMap(([group, heading]) => [
    `${styled(heading, "bold")}\n${"=".repeat(heading.length)}\n`,
    ...methods().filter((method) => method.group === group).map(describe),
  ]).join("\n");
}

function describe(method: Method): string {
  const { name, options } = method;
  const heading = `${styled(name, "bold")}: ${titledAbout(method)}\n`;
  if (options.length === 0) return heading;
  return heading + grid([
    { title: "  option", cells: options.map((option) => `  ${name}.${option.name}`) },
    { title: "default", cells: options.map((option) => String(option.default)) },
    { title: "meaning", cells: options.map(({ about, takes }) => `${about} (${takes})`) },
  ]);
}
