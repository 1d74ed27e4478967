import { existsSync } from "node:fs";

/** Linux reaches any GPU through one of these: most vendors', NVIDIA's, and those under WSL. */
const DEVICE_FILES = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];

/** False if there is surely no GPU. Asking a graphics driver instead takes up to half a second. */
export function mayHaveGpu(): boolean {
  if (Deno.build.os !== "linux") return true;
  // Deno shows device files only to a program that has every permission.
  if (Deno.permissions.querySync({ name: "read" }).state !== "granted") return false;
  return DEVICE_FILES.some((file) => existsSync(file));
}
