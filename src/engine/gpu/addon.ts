/** The native addon of `@tensorflow/tfjs-node-gpu`, which `deno task setup:cuda` installs. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { messageOf, OddrowError } from "../../errors.ts";
import { deviceFailure } from "../device_error.ts";
import { defaultSetting, granted, setting } from "../setting.ts";
import type { Description } from "./adapter.ts";

/** The part of the addon that is ours to call; TensorFlow.js calls the rest. */
export interface Addon {
  readonly TF_Version: string;
  isUsingGpuDevice(): boolean;
}

/** The package that holds the addon and its kernels. */
export const PACKAGE = "@tensorflow/tfjs-node-gpu";

const TENSORFLOW_SETTINGS = {
  TF_CPP_MIN_LOG_LEVEL: "3",
  // It announces itself whatever the log level.
  TF_ENABLE_ONEDNN_OPTS: "0",
  // Otherwise TensorFlow takes all of the GPU's memory.
  TF_FORCE_GPU_ALLOW_GROWTH: "true",
  // Otherwise recent GPUs multiply with 10 bits of precision, and disagree with other devices.
  NVIDIA_TF32_OVERRIDE: "0",
  // Otherwise some sums are atomic, and one seed gives different results.
  TF_DETERMINISTIC_OPS: "1",
};

/** Where the package is installed: outside the project, so that nobody else downloads it. */
export function cudaPaths(): { home: string; root: string; addon: string } {
  const user = setting("HOME") ?? setting("USERPROFILE") ?? "/";
  const data = setting("XDG_DATA_HOME") ?? join(user, ".local", "share");
  const home = resolve(setting("ODDROW_CUDA_DIR") ?? join(data, "oddrow", "cuda"));
  const root = join(home, "node_modules", PACKAGE);
  return { home, root, addon: join(root, "lib", "napi-v8", "tfjs_binding.node") };
}

/** The addon throws plain errors, as when the GPU is out of memory. This copy throws ours. */
function withDeviceErrors(addon: Addon): Addon {
  const members = Object.getOwnPropertyNames(addon).map((name) => {
    const member: unknown = Reflect.get(addon, name);
    if (typeof member !== "function") return [name, member];
    return [name, (...given: unknown[]): unknown => {
      try {
        return member.apply(addon, given);
      } catch (cause) {
        throw deviceFailure("CUDA", messageOf(cause), cause);
      }
    }];
  });
  return Object.fromEntries(members);
}

/** Loads the addon, and with it TensorFlow. */
export function loadAddon(): Addon {
  if (!(["read", "env", "ffi"] as const).every((name) => granted({ name }))) {
    throw new OddrowError("CUDA needs Deno's --allow-read, --allow-env and --allow-ffi.");
  }
  const path = cudaPaths().addon;
  if (!existsSync(path)) {
    throw new OddrowError(
      "CUDA is not set up. In a checkout of oddrow, run: deno task setup:cuda (see docs/devices.md).",
    );
  }
  for (const [name, value] of Object.entries(TENSORFLOW_SETTINGS)) defaultSetting(name, value);
  try {
    return withDeviceErrors(createRequire(path)(path));
  } catch (error) {
    const [cause] = messageOf(error).split("\n");
    throw new OddrowError(`TensorFlow does not load: ${cause}\nRun deno task setup:cuda again.`);
  }
}

/** Says what TensorFlow really runs on. It may not fall back to the CPU unless that is asked for. */
export function describeAddon(addon: Addon): Description {
  const name = `TensorFlow ${addon.TF_Version}`;
  if (addon.isUsingGpuDevice()) return { hardware: true, detail: `${name} on the GPU` };
  if (setting("ODDROW_CUDA_ON_CPU") === "1") {
    return { hardware: false, detail: `${name} on the CPU, since it sees no GPU` };
  }
  throw new OddrowError(
    `${name} sees no GPU. Check nvidia-smi and the CUDA libraries (see docs/devices.md), ` +
      "or set ODDROW_CUDA_ON_CPU=1 to let it run on the CPU.",
  );
}
