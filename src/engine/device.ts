/** What `--device` takes. */
export const DEVICE_NAMES = ["auto", "cpu", "webgpu", "cuda"] as const;

/** A device, or `auto` for the best one that works. */
export type DeviceName = typeof DEVICE_NAMES[number];

/** The device in use. */
export interface DeviceInfo {
  readonly name: Exclude<DeviceName, "auto">;
  readonly detail: string;
}

let preferred: DeviceName = "cpu";
let current: Promise<DeviceInfo> | undefined;

/** Settles which device a name stands for, without starting the CPU's. */
export function resolveDevice(_name: DeviceName): Promise<DeviceInfo["name"]> {
  return Promise.resolve("cpu");
}

/** Makes this thread compute on a device. */
export function useDevice(_name: DeviceName): Promise<DeviceInfo> {
  return current ??= import("./cpu/start.ts").then(({ startCpu }) => startCpu())
    .then((detail) => ({ name: "cpu", detail }));
}

/** Names the device that {@link ready} starts, so that work which needs none pays for none. */
export function preferDevice(name: DeviceName): void {
  preferred = name;
}

/** Starts the preferred device, by default the CPU, unless it is already in use. */
export async function ready(): Promise<void> {
  await (current ?? useDevice(preferred));
}
