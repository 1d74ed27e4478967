import { startCpu } from "./cpu/start.ts";

/** What `--device` takes. */
export type DeviceName = "auto" | "cpu" | "webgpu" | "cuda";

/** The device in use. */
export interface DeviceInfo {
  readonly name: Exclude<DeviceName, "auto">;
  readonly detail: string;
}

let current: Promise<DeviceInfo> | undefined;

/** Makes this thread compute on a device. */
export function useDevice(_name: DeviceName): Promise<DeviceInfo> {
  return current ??= startCpu().then((detail) => ({ name: "cpu", detail }));
}

/** Starts the CPU device, unless a device is already in use. */
export async function ready(): Promise<void> {
  await (current ?? useDevice("cpu"));
}
