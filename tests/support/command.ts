import { fileURLToPath } from "node:url";

/** The project's folder, with a closing separator. */
export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** Runs a program to its end. */
export async function run(
  program: string,
  args: string[],
  options: Deno.CommandOptions & { input?: string } = {},
) {
  const { input, env, ...rest } = options;
  const child = new Deno.Command(program, {
    args,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    env: { NO_COLOR: "1", ...env },
    ...rest,
  }).spawn();
  const feeding = new Blob([input ?? ""]).stream().pipeTo(child.stdin).catch(() => {});
  const [{ code, stdout, stderr }] = await Promise.all([child.output(), feeding]);
  return {
    code,
    stdout: new TextDecoder().decode(stdout),
    stderr: new TextDecoder().decode(stderr),
  };
}

/** Runs the `oddrow` command, by default with every permission. */
export function oddrow(
  args: string[],
  { permissions = ["-A"], ...options }: Parameters<typeof run>[2] & { permissions?: string[] } = {},
) {
  return run(Deno.execPath(), ["run", ...permissions, `${ROOT}cli.ts`, ...args], options);
}
