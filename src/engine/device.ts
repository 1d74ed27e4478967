import { OddrowError } from "../errors.ts";
import { describeAdapter, findAdapter } from "./gpu/adapter.ts";
import { describeAddon, loadAddon } from "./gpu/addon.ts";
import { mayHaveGpu } from "./gpu/presence.ts";

/** What `--device` takes. */
export const DEVICE_NAMES: readonly DeviceName[] = ["auto", "cpu", "webgpu", "cuda"];

/** A device, or `auto` for the best one that works. */
export type DeviceName = "auto" | "cpu" | "webgpu" | "cuda";

/** A device that has started. */
export interface DeviceInfo {
  readonly name: Exclude<DeviceName, "auto">;
  /** What really does the computing. */
  readonly detail: string;
}

/** How to reach a device. TensorFlow.js is loaded only by `start`. */
interface Driver {
  /** Its name in TensorFlow.js. */
  readonly backend: string;
  /** Whether it runs on a GPU. Throws, with the way to get it, if it is missing. */
  find(): Promise<boolean>;
  /** Makes it the backend in use, and describes it. */
  start(): Promise<string>;
}

const DRIVERS: Readonly<Record<DeviceInfo["name"], Driver>> = {
  cpu: {
    backend: "wasm",
    find: () => Promise.resolve(false),
    start: async () => (await import("./cpu/start.ts")).startCpu(),
  },
  webgpu: {
    backend: "webgpu",
    find: async () => describeAdapter(await findAdapter()).hardware,
    start: async () => (await import("./gpu/webgpu.ts")).startWebGpu(),
  },
  cuda: {
    backend: "tensorflow",
    find: async () => describeAddon(await loadAddon()).hardware,
    start: async () => (await import("./gpu/cuda.ts")).startCuda(),
  },
};

const details = new Map<DeviceInfo["name"], string>();
let best: Promise<DeviceInfo["name"]> | undefined;
let preferred: DeviceName = "cpu";
let current: { readonly name: DeviceName; readonly info: Promise<DeviceInfo> } | undefined;

async function activate(name: DeviceInfo["name"]): Promise<DeviceInfo> {
  const detail = details.get(name) ?? await DRIVERS[name].start();
  details.set(name, detail);
  const { tf } = await import("./tf.ts");
  await tf.setBackend(DRIVERS[name].backend);
  return { name, detail };
}

async function findBest(): Promise<DeviceInfo["name"]> {
  for (const name of mayHaveGpu() ? ["cuda", "webgpu"] as const : []) {
    try {
      if (!await DRIVERS[name].find()) continue;
      // Starting it runs its self-check.
      current = undefined;
      await activate(name);
      return name;
    } catch (error) {
      if (!(error instanceof OddrowError)) throw error;
    }
  }
  return "cpu";
}

/**
 * Settles which device a name stands for. `auto` is the first of `cuda` and `webgpu` that works on
 * a real GPU, or else `cpu`.
 *
 * @throws {OddrowError} If the device that is named is missing.
 */
export async function resolveDevice(name: DeviceName): Promise<DeviceInfo["name"]> {
  if (name === "auto") return await (best ??= findBest());
  await DRIVERS[name].find();
  return name;
}

/**
 * Makes this thread compute on a device, from now on.
 *
 * @throws {OddrowError} If the device is missing or fails its self-check. The choice is then undone.
 */
export function useDevice(name: DeviceName): Promise<DeviceInfo> {
  if (current?.name === name) {
    preferred = name;
    return current.info;
  }
  const before = preferred;
  // One switch at a time.
  const info = Promise.allSettled([current?.info]).then(() => resolveDevice(name)).then(activate);
  preferred = name;
  current = { name, info };
  info.catch(() => {
    if (current?.info === info) [preferred, current] = [before, undefined];
  });
  return info;
}

/** Names the device that {@link ready} starts, so that work which needs none pays for none. */
export function preferDevice(name: DeviceName): void {
  preferred = name;
}

/** Starts the device that was last named, by default the CPU, unless it is in use already. */
export async function ready(): Promise<void> {
  await useDevice(preferred);
}
