/**
 * What `--device auto` stands for: for each kind of work, the device that measured fastest.
 *
 * @module
 */
import { OddrowError } from "../../errors.ts";
import {
  type Device,
  type DeviceName,
  type DevicePlan,
  DRIVERS,
  onlyOn,
  useDevice,
  WORK_KINDS,
  type WorkKind,
} from "../device.ts";
import { DeviceError } from "../device_error.ts";
import { mayHaveGpu } from "../gpu/presence.ts";
import { readTimings, saveTimings, type Timings, timingsPath } from "./timings_file.ts";

/** The choice that `auto` makes on this machine. */
export interface AutoChoice {
  readonly plan: DevicePlan;
  /** The real GPUs that were found, each with its description. */
  readonly gpus: Partial<Record<Device, string>>;
  /** What the plan rests on. Absent if there is no GPU, or no place to remember a measurement. */
  readonly measured?: { readonly timings: Timings; readonly path: string };
}

/** The CPU is timed on one thread but works on several, so a GPU must be this many times faster. */
export const LEAST_SPEEDUP = 2;

let choice: Promise<AutoChoice> | undefined;

/** The plan that some timings call for. */
export function fastestPlan(timings: Timings): DevicePlan {
  const fastest = (kind: WorkKind): Device => {
    const cost = (device: Device): number =>
      (timings[device]?.[kind] ?? Infinity) * (device === "cpu" ? 1 : LEAST_SPEEDUP);
    return (["cpu", "cuda", "webgpu"] as const).reduce((a, b) => cost(b) < cost(a) ? b : a);
  };
  return Object.fromEntries(WORK_KINDS.map((kind) => [kind, fastest(kind)])) as DevicePlan;
}

async function findGpus(): Promise<AutoChoice["gpus"]> {
  const gpus: AutoChoice["gpus"] = {};
  for (const device of mayHaveGpu() ? ["cuda", "webgpu"] as const : []) {
    try {
      const { hardware, detail } = await DRIVERS[device].find();
      if (hardware) gpus[device] = detail;
    } catch (error) {
      if (!(error instanceof OddrowError)) throw error;
    }
  }
  return gpus;
}

/** Times the GPUs and then the CPU, which stays in use. */
async function measureAll(gpus: readonly Device[]): Promise<Timings> {
  const { measureDevice } = await import("../measure.ts");
  const timings: Timings = {};
  for (const device of [...gpus, "cpu"] as const) {
    try {
      await useDevice(device);
      timings[device] = await measureDevice();
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
    }
  }
  return timings;
}

async function choose(anew: boolean): Promise<AutoChoice> {
  const gpus = await findGpus();
  const devices = Object.keys(gpus) as Device[];
  const path = devices.length > 0 ? timingsPath(Object.values(gpus)) : undefined;
  if (path === undefined) return { plan: onlyOn("cpu"), gpus };
  const timings = (anew ? undefined : readTimings(path)) ??
    await saveTimings(path, () => measureAll(devices));
  if (timings === undefined) return { plan: onlyOn("cpu"), gpus };
  // The file may name a device that is not here, if someone has edited it.
  const present = Object.entries(timings).filter(([device]) => device === "cpu" || device in gpus);
  return { plan: fastestPlan(Object.fromEntries(present)), gpus, measured: { timings, path } };
}

/** The choice of `auto`. It measures only if it remembers no measurement, or is told to `anew`. */
export function autoChoice({ anew = false } = {}): Promise<AutoChoice> {
  return choice = anew || !choice ? choose(anew) : choice;
}

/**
 * The plan that a name stands for.
 *
 * @throws {OddrowError} If the device that is named is missing.
 */
export async function planFor(name: DeviceName): Promise<DevicePlan> {
  if (name === "auto") return (await autoChoice()).plan;
  await DRIVERS[name].find();
  return onlyOn(name);
}
