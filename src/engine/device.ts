import { OddrowError } from "../errors.ts";
import { DeviceError } from "./device_error.ts";
import { describeAdapter, type Description, findAdapter } from "./gpu/adapter.ts";
import { describeAddon, loadAddon } from "./gpu/addon.ts";

/** What `--device` takes. */
export const DEVICE_NAMES: readonly DeviceName[] = ["auto", "cpu", "webgpu", "cuda"];

/** A device, or `auto` for the fastest one at each kind of work. */
export type DeviceName = "auto" | "cpu" | "webgpu" | "cuda";

/** One device. */
export type Device = Exclude<DeviceName, "auto">;

/** The kinds of work that may each have a device of their own. */
export const WORK_KINDS = ["training", "scoring", "neighbours"] as const;

/** Training a network; running one, or any other matrix product; or finding nearest neighbours. */
export type WorkKind = typeof WORK_KINDS[number];

/** The device for each kind of work. */
export type DevicePlan = Readonly<Record<WorkKind, Device>>;

/** A device that has started. */
export interface DeviceInfo {
  readonly name: Device;
  /** What really does the computing. */
  readonly detail: string;
}

/** How to reach a device. TensorFlow.js is loaded only by `start`. */
interface Driver {
  /** Its name in TensorFlow.js. */
  readonly backend: string;
  /** Describes it. Throws, with the way to get it, if it is missing. */
  find(): Promise<Description>;
  /** Makes it the backend in use, and describes it. */
  start(): Promise<string>;
}

/** Each device's driver. */
export const DRIVERS: Readonly<Record<Device, Driver>> = {
  cpu: {
    backend: "wasm",
    find: () => Promise.resolve({ detail: "WebAssembly", hardware: false }),
    start: async () => (await import("./cpu/start.ts")).startCpu(),
  },
  webgpu: {
    backend: "webgpu",
    find: async () => describeAdapter(await findAdapter()),
    start: async () => (await import("./gpu/webgpu.ts")).startWebGpu(),
  },
  cuda: {
    backend: "tensorflow",
    find: async () => describeAddon(await loadAddon()),
    start: async () => (await import("./gpu/cuda.ts")).startCuda(),
  },
};

/** The plan that gives all work to one device. */
export function onlyOn(device: Device): DevicePlan {
  return { training: device, scoring: device, neighbours: device };
}

/** Whether two plans agree on every kind of work. */
export function samePlan(a: DevicePlan, b: DevicePlan): boolean {
  return WORK_KINDS.every((kind) => a[kind] === b[kind]);
}

/** The devices that a plan uses beside the CPU. */
export function gpusOf(plan: DevicePlan): Device[] {
  return [...new Set(Object.values(plan))].filter((device) => device !== "cpu");
}

const details = new Map<Device, string>();
let preferred = onlyOn("cpu");
let current: { readonly plan: DevicePlan; readonly started: Promise<void> } | undefined;

/** Starts a plan's devices. The one for training becomes TensorFlow.js's current backend. */
async function start(plan: DevicePlan): Promise<void> {
  for (const device of Object.values(plan)) {
    if (details.has(device)) continue;
    try {
      details.set(device, await DRIVERS[device].start());
    } catch (error) {
      const failed = device !== "cpu" && error instanceof OddrowError;
      throw failed ? new DeviceError(error.message, { cause: error }) : error;
    }
  }
  const { tf } = await import("./tf.ts");
  await tf.setBackend(DRIVERS[plan.training].backend);
}

/**
 * Makes this thread compute by a plan, from now on.
 *
 * @throws {DeviceError} If a device is missing or fails its self-check. The choice is then undone.
 */
export function usePlan(plan: DevicePlan): Promise<void> {
  const before = preferred;
  preferred = plan;
  if (current && samePlan(current.plan, plan)) return current.started;
  // One switch at a time.
  const started = Promise.allSettled([current?.started]).then(() => start(plan));
  current = { plan, started };
  started.catch(() => {
    if (current?.started === started) [preferred, current] = [before, undefined];
  });
  return started;
}

/** Like {@link usePlan}, for one device. */
export async function useDevice(name: Device): Promise<DeviceInfo> {
  await usePlan(onlyOn(name));
  return { name, detail: details.get(name)! };
}

/** Names the plan that {@link ready} starts, so that work which needs no device pays for none. */
export function preferPlan(plan: DevicePlan): void {
  preferred = plan;
}

/** Starts the plan that was last named, by default the CPU alone, and gives it. */
export async function ready(): Promise<DevicePlan> {
  const plan = preferred;
  await usePlan(plan);
  return plan;
}
