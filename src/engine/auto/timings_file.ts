/**
 * Where `auto` remembers its measurement. Timings vary, and devices round differently, so measuring
 * on every run would let one command give different outputs.
 *
 * @module
 */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { VERSION } from "../../version.ts";
import { type Device, WORK_KINDS, type WorkKind } from "../device.ts";
import { granted, setting } from "../setting.ts";

/** Each device's milliseconds at each kind of work. A GPU that failed is left out. */
export type Timings = Partial<Record<Device, Readonly<Record<WorkKind, number>>>>;

/** The file for this release on these GPUs, if there is a folder that it may be kept in. */
export function timingsPath(gpus: readonly string[]): string | undefined {
  const home = setting("HOME");
  const cache = setting("XDG_CACHE_HOME") ?? setting("LOCALAPPDATA") ??
    (home && join(home, ".cache"));
  const folder = setting("ODDROW_CACHE_DIR") ?? (cache && join(cache, "oddrow"));
  if (!folder || !granted({ name: "read", path: folder })) return undefined;
  const machine = JSON.stringify([VERSION, Deno.build.target, navigator.hardwareConcurrency, gpus]);
  const key = createHash("sha256").update(machine).digest("hex").slice(0, 12);
  return join(folder, `devices-${key}.json`);
}

/** The timings in a file. One that is missing or damaged holds none. */
export function readTimings(path: string): Timings | undefined {
  try {
    const timings: Timings = JSON.parse(readFileSync(path, "utf8"));
    const whole = Object.values(timings).every((ms) => WORK_KINDS.every((kind) => ms[kind] > 0));
    return whole && timings.cpu ? timings : undefined;
  } catch {
    return undefined;
  }
}

/** Saves what `measure` finds, and gives it. Where nothing can be saved, nothing is measured. */
export async function saveTimings(
  path: string,
  measure: () => Promise<Timings>,
): Promise<Timings | undefined> {
  const temporary = `${path}.${crypto.randomUUID()}`;
  const write = (timings: Timings): boolean => {
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(temporary, `${JSON.stringify(timings, null, 2)}\n`);
      renameSync(temporary, path);
      return true;
    } catch {
      return false;
    }
  };
  if (!granted({ name: "write", path: dirname(path) }) || !write({})) return undefined;
  const timings = await measure();
  return write(timings) ? timings : undefined;
}
