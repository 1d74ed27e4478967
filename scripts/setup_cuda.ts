/** Installs what `--device cuda` needs, outside the project. docs/devices.md tells how to use it. */
import { mkdirSync, readdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Command } from "@commander-js/extra-typings";
import { useDevice } from "../src/engine/device.ts";
import { cudaPaths, PACKAGE } from "../src/engine/gpu/addon.ts";
import { tf } from "../src/engine/tf.ts";
import { messageOf, OddrowError } from "../src/errors.ts";

const { home, root, addon } = cudaPaths();

const ASK_TENSORFLOW = `
import json, tensorflow as tf
print(json.dumps({"include": tf.sysconfig.get_include(), "lib": tf.sysconfig.get_lib()}))`;

/** Runs a program and returns its standard output. `advice` is the way out if it fails. */
async function run(command: string, args: string[], advice: string, cwd?: string): Promise<string> {
  let output: Deno.CommandOutput;
  try {
    output = await new Deno.Command(command, { args, cwd }).output();
  } catch {
    throw new OddrowError(`Cannot run ${command}. ${advice}`);
  }
  const text = new TextDecoder().decode(output.success ? output.stdout : output.stderr).trim();
  if (output.success) return text;
  throw new OddrowError(`${text.split("\n").slice(-12).join("\n")}\n${command} failed. ${advice}`);
}

/** Downloads the package. Only its own install script fetches the stock library and addon. */
async function install({ stock }: { stock: boolean }): Promise<void> {
  console.log(`Installing ${PACKAGE} in ${home}`);
  const dependencies = { [PACKAGE]: tf.version_core, "node-api-headers": "1.9.0" };
  mkdirSync(home, { recursive: true });
  writeFileSync(join(home, "package.json"), JSON.stringify({ private: true, dependencies }));
  writeFileSync(join(home, "deno.json"), JSON.stringify({ nodeModulesDir: "manual" }));
  // The script runs only for a package that is new.
  if (stock) rmSync(join(home, "node_modules"), { recursive: true, force: true });
  const args = ["install", "--quiet", ...stock ? [`--allow-scripts=npm:${PACKAGE}`] : []];
  await run(Deno.execPath(), args, "Check the network, or use --python.", home);
}

/** Where the TensorFlow that `python` imports keeps its headers and libraries. */
async function findTensorFlow(python: string): Promise<{ include: string; lib: string }> {
  if (Deno.build.os !== "linux") {
    throw new OddrowError("TensorFlow supports CUDA on Linux and WSL only. Use --device webgpu.");
  }
  const advice = `Install TensorFlow first: ${python} -m pip install 'tensorflow[and-cuda]'`;
  return JSON.parse((await run(python, ["-c", ASK_TENSORFLOW], advice)).split("\n").at(-1)!);
}

async function build({ include, lib }: { include: string; lib: string }): Promise<void> {
  console.log(`Building the addon against ${lib}`);
  const libraries = readdirSync(lib).filter((name) =>
    /^libtensorflow_(cc|framework)\.so/.test(name)
  );
  const sources = ["tfjs_backend.cc", "tfjs_binding.cc"].map((name) => join(root, "binding", name));
  const headers = realpathSync(join(home, "node_modules", "node-api-headers", "include"));
  mkdirSync(dirname(addon), { recursive: true });
  await run(Deno.env.get("CXX") ?? "c++", [
    ...["-std=c++17", "-O2", "-shared", "-fPIC", "-w", "-o", `${addon}.new`],
    ...["-DNAPI_VERSION=8", "-DNODE_GYP_MODULE_NAME=tfjs_binding", "-I", headers, "-I", include],
    ...sources,
    ...libraries.map((name) => join(lib, name)),
    ...["-Xlinker", "-rpath", "-Xlinker", lib],
  ], "It needs a C++17 compiler, which CXX may name, and TensorFlow 2.12 or later.");
  renameSync(`${addon}.new`, addon);
}

const options = new Command("deno task setup:cuda")
  .description("Install what --device cuda needs.")
  .option("--python <path>", "build against the TensorFlow of this Python", "python3")
  .option("--stock", "download the prebuilt TensorFlow 2.9 instead, which needs CUDA 11")
  .parse(Deno.args, { from: "user" })
  .opts();

try {
  const tensorflow = options.stock ? undefined : await findTensorFlow(options.python);
  await install({ stock: !tensorflow });
  if (tensorflow) await build(tensorflow);
  console.log(`cuda is ready: ${(await useDevice("cuda")).detail}.`);
} catch (error) {
  if (!(error instanceof OddrowError)) throw error;
  console.error(messageOf(error));
  Deno.exitCode = 1;
}
