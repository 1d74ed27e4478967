import { fileURLToPath } from "node:url";

/** What a whole process took, from its start to its exit. */
export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

const MEASURED = fileURLToPath(new URL("./measured.ts", import.meta.url));

/** Runs `oddrow` with `args` in a process of its own. */
export async function measure(...args: string[]): Promise<Cost> {
  console.error(`oddrow ${args.join(" ")}`);
  const start = performance.now();
  const { code, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", MEASURED, ...args, "--quiet"],
    stderr: "inherit",
  }).output();
  const seconds = (performance.now() - start) / 1000;
  if (code !== 0) throw new Error(`oddrow ${args[0]} ended with status ${code}`);
  const usage = JSON.parse(new TextDecoder().decode(stdout).trim().split("\n").at(-1)!);
  return {
    seconds,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakMegabytes: usage.maxRSS * 1024 / 1e6,
  };
}
