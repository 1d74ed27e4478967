import {
  Argument,
  type Command,
  type CommandUnknownOpts,
  type Option,
} from "@commander-js/extra-typings";
import { methods } from "../../ensemble/methods.ts";
import { examples } from "../flags/help.ts";
import { print } from "../print/print.ts";

type Commands = readonly CommandUnknownOpts[];

function flagsOf(command: CommandUnknownOpts): Option[] {
  return command.createHelp().visibleOptions(command).filter(({ long }) => long !== undefined);
}

/** The words that can follow a flag, or nothing where any file name or value can. */
function valuesOf({ long, argChoices }: Option): string | undefined {
  if (long === "--method") return methods().map(({ name }) => name).join(" ");
  if (long !== "--set") return argChoices?.join(" ");
  return methods().flatMap(({ name, options }) =>
    options.map((option) => `${name}.${option.name}=`)
  ).join(" ");
}

function bash(commands: Commands): string {
  const cases = commands.flatMap((command) => [
    ...flagsOf(command).filter(valuesOf)
      .map((flag) => `"${command.name()} ${flag.long} "*) words="${valuesOf(flag)}" ;;`),
    `"${command.name()} "*" -"*) words="${flagsOf(command).map(({ long }) => long).join(" ")}" ;;`,
  ]);
  return `_oddrow() {
  local word=\${COMP_WORDS[COMP_CWORD]} words=
  case "\${COMP_WORDS[1]} \${COMP_WORDS[COMP_CWORD-1]} $word" in
    ${cases.join("\n    ")}
  esac
  [ "$COMP_CWORD" -eq 1 ] && words="${
    commands.map((command) => command.name()).join(" ")
  } --help --version"
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _oddrow oddrow
`;
}

function fish(commands: Commands): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  return commands.flatMap((command) => [
    `-f -n __fish_use_subcommand -a ${command.name()} -d ${quoted(command.summary())}`,
    ...flagsOf(command).map((flag) => {
      const values = valuesOf(flag);
      const takes = values ? ` -x -a ${quoted(values)}` : flag.required ? " -r" : "";
      return `-n '__fish_seen_subcommand_from ${command.name()}' -l ${
        flag.long!.slice(2)
      }${takes} -d ${quoted(flag.description)}`;
    }),
  ]).map((line) => `complete -c oddrow ${line}\n`).join("");
}

const SHELLS = {
  bash,
  zsh: (commands: Commands) =>
    `autoload -U +X compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n${
      bash(commands)
    }`,
  fish,
};

/** Declares `oddrow completions`. `program` gives the program with every command's flags. */
export function define(command: Command, program: () => Promise<Command>): void {
  command
    .description("Prints a script that completes oddrow's commands, flags and methods.")
    .addArgument(new Argument("<shell>", "the shell").choices(["bash", "zsh", "fish"] as const))
    .addHelpText(
      "after",
      examples([
        "oddrow completions bash >> ~/.bashrc",
        "oddrow completions zsh >> ~/.zshrc",
        "oddrow completions fish > ~/.config/fish/completions/oddrow.fish",
      ]),
    )
    .action(async (shell) => print(SHELLS[shell]((await program()).commands)));
}
