import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { posix } from "node:path";
import { ROOT, run } from "../support/command.ts";

/** From the bottom up. A folder may import its own files and those on the lines before it. */
const LAYERS = [
  ["errors.ts", "version.ts", "work.ts"],
  ["stats", "text"],
  ["engine", "io"],
  ["schema"],
  ["encode"],
  ["detector"],
  ["tabular", "flows", "generative"],
  ["icl"],
  ["rules"],
  ["judge"],
  ["ensemble"],
  ["explain"],
  ["model"],
  ["review", "drift"],
  ["pipeline"],
  ["check", "evaluation"],
  ["api"],
  ["report"],
  ["tui"],
  ["cli"],
];

const SOURCES = globSync("src/**/*.{ts,tsx}", { cwd: ROOT }).map((path) =>
  path.replaceAll("\\", "/")
);

function importsOf(path: string) {
  const text = Deno.readTextFileSync(ROOT + path);
  return [...text.matchAll(/(?:from |import\(|import |moduleUrl\()"(\.[^"]+)"/g)]
    .map(([, target]) =>
      posix.join(posix.dirname(path), /\.\w+$/.test(target) ? target : `${target}.ts`)
    );
}

Deno.test("imports point one way", () => {
  const folderOf = (path: string) => path.split("/")[1];
  const layerOf = (path: string) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));
  assert(SOURCES.length > 100);
  for (const path of SOURCES) {
    assert(layerOf(path) >= 0, `${path} is in no layer`);
    for (const target of importsOf(path).filter((target) => folderOf(target) !== folderOf(path))) {
      assert(layerOf(target) >= 0 && layerOf(target) < layerOf(path), `${path} imports ${target}`);
    }
  }
});

Deno.test("no file imports itself, even through others or for types alone", () => {
  const cycles = [];
  const done = new Set();
  const visit = (path, trail) => {
    if (trail.includes(path)) return cycles.push([...trail.slice(trail.indexOf(path)), path]);
    if (done.has(path) || !/\.tsx?$/.test(path)) return;
    for (const target of new Set(importsOf(path))) visit(target, [...trail, path]);
    done.add(path);
  };
  for (const path of SOURCES) visit(path, []);
  assert.deepEqual(cycles.map((cycle) => cycle.join(" > ")), []);
});

Deno.test("every source file is reached from the library, the command or a task", () => {
  const reached = new Set(["mod.ts", "cli.ts", ...globSync("scripts/*.ts", { cwd: ROOT })]);
  for (const path of reached) {
    if (/\.tsx?$/.test(path)) importsOf(path).forEach((target) => reached.add(target));
  }
  assert.deepEqual(
    SOURCES.filter((path) => !reached.has(path) && !/\/assembly\/|\.d\.ts$/.test(path)),
    [],
  );
});

Deno.test("importing the library prints nothing, and loads neither Ink nor a device", async () => {
  const script = `
    await import("./mod.ts");
    const { engine } = (await import("./src/engine/tf.ts")).tf;
    console.log(JSON.stringify(engine().backendNames()));`;
  const { stdout, stderr } = await run(Deno.execPath(), ["eval", script], { cwd: ROOT });
  assert.deepEqual([stdout, stderr], ["[]\n", ""]);
  const reached = new Set(["mod.ts"]);
  for (const path of reached) {
    if (/\.tsx?$/.test(path)) importsOf(path).forEach((target) => reached.add(target));
  }
  assert.deepEqual([...reached].filter((path) => /^src\/(tui|cli)\//.test(path)), []);
});
