import { existsSync } from "node:fs";
import { granted } from "../setting.ts";

/** Linux reaches any GPU through one of these: most vendors', NVIDIA's, and those under WSL. */
const DEVICE_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];

/** Whether to ask the graphics drivers for a GPU, which takes up to half a second. */
export function mayHaveGpu(): boolean {
  if (Deno.build.os !== "linux") return true;
  // Only through the environment can the drivers be kept from printing.
  if (!granted({ name: "read" }) || !granted({ name: "env" })) return false;
  try {
    return DEVICE_FILES.some((file) => existsSync(file));
  } catch {
    // Deno shows device files only to a program that has every permission.
    return true;
  }
}
