import { type DeviceInfo, DRIVERS, useDevice } from "../../src/engine/device.ts";
import { OddrowError } from "../../src/errors.ts";

/** The devices beside the CPU. */
export const GPU_DEVICES = ["webgpu", "cuda"] as const;

type GpuDevice = typeof GPU_DEVICES[number];

/** Those named in ODDROW_TEST_DEVICES must be there: CI does not let them be skipped. */
const REQUIRED = Deno.env.get("ODDROW_TEST_DEVICES")?.split(",") ?? [];

async function isUsable(name: GpuDevice): Promise<boolean> {
  try {
    await DRIVERS[name].find();
    return true;
  } catch (error) {
    if (error instanceof OddrowError && !REQUIRED.includes(name)) return false;
    throw error;
  }
}

/** Runs `work` on a device, and goes back to the CPU. */
export async function onDevice<T>(
  name: DeviceInfo["name"],
  work: () => T | Promise<T>,
): Promise<T> {
  await useDevice(name);
  try {
    return await work();
  } finally {
    await useDevice("cpu");
  }
}

/**
 * Declares a test for each GPU device, which starts on the CPU and calls {@link onDevice} itself.
 * Where a device is missing, its test is ignored under a name that says so. Await it at top level.
 */
export async function testOnGpus(
  name: string,
  test: (device: GpuDevice, context: Deno.TestContext) => Promise<void>,
  devices: readonly GpuDevice[] = GPU_DEVICES,
): Promise<void> {
  for (const device of devices) {
    const usable = await isUsable(device);
    Deno.test({
      name: `${device}: ${name}${usable ? "" : ` (skipped: no ${device} here)`}`,
      ignore: !usable,
      fn: (context) => test(device, context),
    });
  }
}
