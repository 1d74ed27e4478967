import { OddrowError } from "../errors.ts";
import { type AutoChoice, autoChoice } from "./auto/choose.ts";
import { systemBlas } from "./cpu/blas.ts";
import { DEVICE_NAMES, type DeviceInfo, gpusOf, useDevice } from "./device.ts";
import { measure } from "./measure.ts";
import { tf } from "./tf.ts";

/** Whether a device can be used here, and how fast it is. */
export interface Diagnosis extends DeviceInfo {
  readonly available: boolean;
  /** What does the computing, or else why nothing can and how to mend that. */
  readonly detail: string;
  /** The milliseconds of one training step of the width-64 workload, if it is available. */
  readonly stepMs: number | null;
}

/** What this machine has to compute with. */
export interface DeviceReport {
  readonly versions: Readonly<Record<string, string>>;
  readonly platform: string;
  readonly cores: number;
  /** The GPU that `auto` uses for any work, or else `cpu`. */
  readonly auto: DeviceInfo["name"];
  /** What `auto` uses for each kind of work, and why. */
  readonly choice: AutoChoice;
  readonly devices: readonly Diagnosis[];
}

function describeBlas(): string {
  const blas = systemBlas();
  return blas ? `training with ${blas.name}` : "without BLAS";
}

async function diagnose(name: DeviceInfo["name"]): Promise<Diagnosis> {
  try {
    const info = await useDevice(name);
    const detail = name === "cpu" ? `${info.detail}, ${describeBlas()}` : info.detail;
    return { name, available: true, detail, stepMs: await measure("training") };
  } catch (error) {
    if (!(error instanceof OddrowError)) throw error;
    return { name, available: false, detail: error.message.replaceAll("\n", " "), stepMs: null };
  }
}

/** Starts each device in turn, and trains on it briefly. With `anew`, `auto` measures again. */
export async function checkDevices({ anew = false } = {}): Promise<DeviceReport> {
  const devices: Diagnosis[] = [];
  for (const name of DEVICE_NAMES) if (name !== "auto") devices.push(await diagnose(name));
  const choice = await autoChoice({ anew });
  return {
    versions: { deno: Deno.version.deno, tfjs: tf.version_core },
    platform: Deno.build.target,
    cores: navigator.hardwareConcurrency,
    auto: gpusOf(choice.plan)[0] ?? "cpu",
    choice,
    devices,
  };
}
