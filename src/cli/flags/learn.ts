import type { Command, OptionValues } from "@commander-js/extra-typings";
import { methods, titledAbout } from "../../ensemble/methods.ts";
import { addColumnFlags, addMethodFlags, addRunFlags } from "./shared.ts";
import { grid } from "../print/grid.ts";
import { terminalWidth } from "../print/print.ts";
import { addProblemFlags } from "./problems.ts";
import { addReadFlags } from "./read.ts";
import type { LearnFlags } from "./request.ts";

/** Adds the flags of every command that learns from a table. */
export function addLearnFlags<Args extends unknown[], Options extends OptionValues>(
  command: Command<Args, Options>,
): Command<Args, Options & LearnFlags> {
  return addRunFlags(addReadFlags(addMethodFlags(addProblemFlags(addColumnFlags(command)))));
}

/** The section of a command's help that lists the methods and the names of their options. */
export function methodsHelp(): string {
  const all = methods();
  const abouts = all.map((method) =>
    titledAbout(method).replace(/\.?$/, ".") +
    (method.options.length > 0
      ? ` Options: ${method.options.map(({ name }) => name).join(", ")}.`
      : "")
  );
  const columns = [
    { title: "Methods:", cells: all.map(({ name }) => `  ${name}`) },
    { title: "", cells: abouts },
  ];
  return `\n${grid(columns, Math.min(terminalWidth(), 100)).trimEnd()}`;
}
