import { OddrowError } from "../errors.ts";

/** A GPU did not start, or stopped working. The same work may succeed on the CPU. */
export class DeviceError extends OddrowError {}

/** The most characters of a driver's message that an error repeats. */
const MAX_FAULT = 200;

/** The error for a GPU that stopped working, with the driver's words on one line. */
export function deviceFailure(device: string, fault: string, cause?: unknown): DeviceError {
  const text = fault.trim().replace(/\s+/g, " ").slice(0, MAX_FAULT);
  return new DeviceError(`${device} failed: ${text}\nUse --device cpu.`, { cause });
}
