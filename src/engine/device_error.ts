import { OddrowError } from "../errors.ts";

/** A GPU did not start, or stopped working. The same work may succeed on the CPU. */
export class DeviceError extends OddrowError {}
