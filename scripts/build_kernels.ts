/**
 * Compiles the CPU's kernels from src/engine/assembly. With `--check`, writes nothing, and fails if
 * the binaries in the repository are not what their source compiles to.
 */
import asc from "assemblyscript/asc";
import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";

const ENGINE = new URL("../src/engine/", import.meta.url);
const FEATURES = { "relaxed_simd.wasm": "simd,relaxed-simd", "simd.wasm": "simd" };
/** The kernels share another module's memory, where these sections would overwrite its data. */
const FORBIDDEN = /^ \((data|start) /m;

async function compile(features: string): Promise<Uint8Array> {
  const files = new Map<string, Uint8Array | string>();
  const { error, stderr } = await asc.main([
    ...["assembly/mod.ts", "--baseDir", fileURLToPath(ENGINE), "--enable", features],
    ...["--outFile", "binary", "--textFile", "text", "-O3", "--noAssert"],
    ...["--runtime", "stub", "--importMemory", "--noExportMemory", "--disableWarning", "112"],
    // Knowing that there is some memory, V8 drops one of its two checks on each access.
    ...["--initialMemory", "1"],
  ], { writeFile: (name, contents) => void files.set(name, contents) });
  if (error) throw new Error(`The kernels do not compile:\n${stderr.toString()}`);
  if (FORBIDDEN.test(files.get("text") as string)) throw new Error("The kernels have static data.");
  return files.get("binary") as Uint8Array;
}

for (const [name, features] of Object.entries(FEATURES)) {
  const file = new URL(`cpu/${name}`, ENGINE);
  const binary = await compile(features);
  if (!Deno.args.includes("--check")) {
    await Deno.writeFile(file, binary);
    console.log(`Wrote ${name}: ${binary.length} bytes.`);
  } else if (Buffer.compare(binary, await Deno.readFile(file)) === 0) {
    console.log(`${name} matches its source.`);
  } else {
    console.error(`${name} does not match its source. Run: deno task build:kernels`);
    Deno.exitCode = 1;
  }
}
