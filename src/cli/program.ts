import { Command, CommanderError } from "@commander-js/extra-typings";
import { messageOf, OddrowError, UsageError } from "../errors.ts";
import { setPasswordAside } from "../io/address.ts";
import { VERSION } from "../version.ts";
import { examples } from "./flags/help.ts";
import { complain, print, printError } from "./print/print.ts";

/** A command's line in the help, and its file, which is loaded only if the command is typed. */
interface Entry {
  readonly summary: string;
  load(): Promise<{ define(command: Command, program: () => Promise<Command>): void }>;
}

const COMMANDS: Readonly<Record<string, Entry>> = {
  scan: { summary: "rank a table's rows, oddest first", load: () => import("./commands/scan.ts") },
  triage: {
    summary: "work through the odd rows in a terminal UI",
    load: () => import("./commands/triage.ts"),
  },
  fix: {
    summary: "write a cleaned copy of a table",
    load: () => import("./commands/fix.ts"),
  },
  inspect: {
    summary: "show how a table is read, or what a model holds",
    load: () => import("./commands/inspect.ts"),
  },
  fit: {
    summary: "learn from a table and save the model",
    load: () => import("./commands/fit.ts"),
  },
  score: {
    summary: "score new rows with a saved model",
    load: () => import("./commands/score.ts"),
  },
  adapt: {
    summary: "adapt a saved model to batches of new rows",
    load: () => import("./commands/adapt.ts"),
  },
  synthesize: {
    summary: "make new anomalies like the confirmed ones",
    load: () => import("./commands/synthesize.ts"),
  },
  eval: {
    summary: "compare methods, on known anomalies or planted faults",
    load: () => import("./commands/eval.ts"),
  },
  drift: {
    summary: "test whether a table has changed as a whole",
    load: () => import("./commands/drift.ts"),
  },
  rules: {
    summary: "write a table's rules as a file, as SQL or as dbt tests",
    load: () => import("./commands/rules.ts"),
  },
  check: {
    summary: "pass or fail today's batch of a table",
    load: () => import("./commands/check.ts"),
  },
  methods: {
    summary: "list the methods and their options",
    load: () => import("./commands/methods.ts"),
  },
  doctor: {
    summary: "check each device and measure its speed",
    load: () => import("./commands/doctor.ts"),
  },
  completions: {
    summary: "print completions for a shell",
    load: () => import("./commands/completions.ts"),
  },
};

/** The program, with the flags of those commands that are `wanted`. */
export async function buildProgram(wanted: (name: string) => boolean): Promise<Command> {
  const program = new Command("oddrow")
    .description("Finds the odd rows in a table and says why.")
    .exitOverride()
    .configureOutput({ writeOut: print, writeErr: printError })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .version(VERSION)
    .addHelpText(
      "after",
      "\nThe main methods, for --method:\n" +
        "  noise evaluation, DRL, MIVAE, surjective flow and ProFiT. See oddrow methods.",
    )
    .addHelpText(
      "after",
      examples([
        "oddrow scan orders.csv",
        "oddrow scan today.csv --reference last_month.csv --out ranked.parquet",
        "oddrow scan orders.csv --method mivae",
        "oddrow triage orders.csv",
        "oddrow scan --help",
      ]),
    );
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (wanted(name)) (await load()).define(command, () => buildProgram(() => true));
  }
  return program;
}

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const foreseen = error instanceof OddrowError || error instanceof Deno.errors.NotCapable;
  complain(messageOf(error) + (foreseen ? "" : " (This is a fault in oddrow. Please report it.)"));
  return error instanceof UsageError ? 2 : 1;
}

/** An argument, or the value in `--flag=value`, as it may be shown. */
function withPasswordAside(argument: string): string {
  const [flag = ""] = /^--[\w-]+=/.exec(argument) ?? [];
  return flag + setPasswordAside(argument.slice(flag.length));
}

/** Runs the command that `args` spell, and gives its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  // Leaving by `Deno.exit` removes unfinished outputs, which death by a signal would not.
  const signals = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };
  // Windows sends SIGHUP when the console is closed, and has Ctrl-Break besides.
  if (Deno.build.os === "windows") Object.assign(signals, { SIGBREAK: 130 });
  for (const [signal, status] of Object.entries(signals)) {
    Deno.addSignalListener(signal as Deno.Signal, () => Deno.exit(status));
  }
  try {
    const typed = args[0] === "help" ? args[1] : args[0];
    await (await buildProgram((name) => name === typed)).parseAsync(args.map(withPasswordAside), {
      from: "user",
    });
    return Deno.exitCode;
  } catch (error) {
    return exitStatusOf(error);
  }
}
