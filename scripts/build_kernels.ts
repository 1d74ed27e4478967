/**
 * Compiles the CPU's kernels from src/engine/assembly. With `--check`, writes nothing, and fails if
 * the binaries in the repository are not what their source compiles to.
 */
import asc from "assemblyscript/asc";
import { fileURLToPath } from "node:url";

const ENGINE = new URL("../src/engine/", import.meta.url);
const BINARIES = new URL("cpu/binaries.json", ENGINE);
const FEATURES = { "relaxed SIMD": "simd,relaxed-simd", "SIMD": "simd" };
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

const binaries: Record<string, string> = {};
for (const [name, features] of Object.entries(FEATURES)) {
  binaries[name] = (await compile(features)).toBase64();
}
const text = `${JSON.stringify(binaries, null, 2)}\n`;

if (!Deno.args.includes("--check")) {
  await Deno.writeTextFile(BINARIES, text);
  console.log(`Wrote ${fileURLToPath(BINARIES)}.`);
} else if (text === (await Deno.readTextFile(BINARIES)).replaceAll("\r", "")) {
  console.log("The kernels' binaries match their source.");
} else {
  console.error("The kernels' binaries do not match their source. Run: deno task build:kernels");
  Deno.exitCode = 1;
}
