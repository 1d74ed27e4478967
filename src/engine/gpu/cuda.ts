import { realpathSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { join } from "node:path";
import { tf } from "../tf.ts";
import { type Addon, cudaPaths, describeAddon, loadAddon, PACKAGE } from "./addon.ts";
import { startChecked } from "./self_check.ts";

/** The package's backend around `addon`, with its kernels registered. */
function createBackend(addon: Addon): tf.KernelBackend {
  const require = createRequire(join(realpathSync(cudaPaths().root), "package.json"));

  // The package asks for all of TensorFlow.js, and would get a second copy with other gradients.
  // Its backend and kernels need only the core, so they are handed ours.
  const union = require.resolve("@tensorflow/tfjs");
  require.cache[union] = Object.assign(new Module(union), { exports: tf, loaded: true });

  // It also calls two functions that Node has since removed.
  const util = require("node:util");
  util.isArray ??= Array.isArray;
  util.isNullOrUndefined ??= (value: unknown) => value === null || value === undefined;

  require("./dist/register_all_kernels.js");
  const { NodeJSKernelBackend } = require("./dist/nodejs_kernel_backend.js");
  return new NodeJSKernelBackend(addon, PACKAGE);
}

/** Starts TensorFlow as a backend of our own TensorFlow.js, and describes it. */
export async function startCuda(): Promise<string> {
  const addon = loadAddon();
  const { detail } = describeAddon(addon);
  await startChecked("tensorflow", detail, () => createBackend(addon));
  return detail;
}
