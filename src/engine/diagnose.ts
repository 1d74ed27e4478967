import { OddrowError } from "../errors.ts";
import { systemBlas } from "./cpu/blas.ts";
import { DEVICE_NAMES, type DeviceInfo, resolveDevice, useDevice } from "./device.ts";
import { tf } from "./tf.ts";
import { prepare, WORKLOADS } from "./workload.ts";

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
  /** The device that `auto` stands for. */
  readonly auto: DeviceInfo["name"];
  readonly devices: readonly Diagnosis[];
}

const ROUNDS = 4;
const ROUND_MS = 150;

/** The best of a few short rounds: the first ones also compile code and shaders. */
async function timeStep(): Promise<number> {
  const run = prepare(WORKLOADS[64]);
  let best = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const steps = Math.max(2, Math.ceil(ROUND_MS / best));
    const start = performance.now();
    await run(steps);
    best = Math.min(best, (performance.now() - start) / steps);
  }
  return Number(best.toPrecision(3));
}

function describeBlas(): string {
  const blas = systemBlas();
  return blas ? `training with ${blas.name}` : "without BLAS";
}

async function diagnose(name: DeviceInfo["name"]): Promise<Diagnosis> {
  try {
    const info = await useDevice(name);
    const detail = name === "cpu" ? `${info.detail}, ${describeBlas()}` : info.detail;
    return { name, available: true, detail, stepMs: await timeStep() };
  } catch (error) {
    if (!(error instanceof OddrowError)) throw error;
    return { name, available: false, detail: error.message.replaceAll("\n", " "), stepMs: null };
  }
}

/** Starts each device in turn, and trains on it for about half a second. */
export async function checkDevices(): Promise<DeviceReport> {
  const devices: Diagnosis[] = [];
  for (const name of DEVICE_NAMES) if (name !== "auto") devices.push(await diagnose(name));
  return {
    versions: { deno: Deno.version.deno, tfjs: tf.version_core },
    platform: Deno.build.target,
    cores: navigator.hardwareConcurrency,
    auto: await resolveDevice("auto"),
    devices,
  };
}
