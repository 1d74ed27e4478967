/**
 * Installs the last commit in each way that docs/install.md gives, outside the checkout. Each copy
 * must scan, learn from labels and triage, with the documented permissions and the network denied.
 * Needs git, npm and tmux.
 *
 * @module
 */
import assert from "node:assert/strict";
import { join } from "node:path";
import { Terminal } from "./terminal/tmux.ts";

const ROOT = new URL("../", import.meta.url);
const PERMISSIONS = "--allow-read --allow-write --allow-env --allow-ffi --deny-net --no-prompt";
/** The fixture's oddest order among its first rows. */
const ODDEST = "SO-100091";

const PROGRAM = `import { readTable, scan } from "@oddrow/oddrow";
const ranked = await scan(await readTable("orders.csv"), { method: ["cells", "knn"], workers: 2 });
console.log(ranked.get(0)?.order_id);`;

/** A way to install: its commands, run in a new folder beside the clone, and what they give. */
interface Way {
  readonly install: string;
  readonly oddrow: string;
  readonly library: boolean;
}

const WAYS: Readonly<Record<string, Way>> = {
  command: {
    install: `deno install --global --root . --name oddrow ${PERMISSIONS} \
      --config ../oddrow/deno.json ../oddrow/cli.ts`,
    oddrow: "bin/oddrow",
    library: false,
  },
  tarball: {
    install: `(cd ../oddrow && deno pack --output ../oddrow.tgz)
      npm init --yes && npm install --no-audit ../oddrow.tgz`,
    oddrow: `deno run ${PERMISSIONS} node_modules/@oddrow/oddrow/cli.js`,
    library: true,
  },
  link: {
    install: `echo '{ "links": ["../oddrow"] }' > deno.json`,
    oddrow: `deno run ${PERMISSIONS} @oddrow/oddrow/cli`,
    library: true,
  },
};

/** Runs shell commands, and gives their standard output. */
async function shell(commands: string, cwd: string): Promise<string> {
  const output = await new Deno.Command("sh", { args: ["-ec", commands], cwd }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) =>
    new TextDecoder().decode(bytes)
  );
  assert(output.success, `${commands}\n${stdout}${stderr}`);
  return stdout;
}

async function triage(oddrow: string, folder: string): Promise<void> {
  await using terminal = await Terminal.open(folder, { columns: 100, rows: 24 });
  await terminal.type(`${oddrow} triage orders.csv --method cells,knn; echo "status $?"\n`);
  assert.doesNotMatch(await terminal.waitFor(/Enter scan|status \d/), /status \d/);
  await terminal.press("Enter");
  await terminal.waitFor(new RegExp(`1 +${ODDEST}`));
  await terminal.press("q");
  assert.match(await terminal.waitFor(/status \d/), /status 0/);
}

async function check({ install, oddrow, library }: Way, folder: string): Promise<void> {
  const run = (commands: string): Promise<string> => shell(commands, folder);
  await run(`head -n 301 ../oddrow/fixtures/orders.csv > orders.csv\n${install}`);

  const scan = `${oddrow} scan orders.csv --workers 2 --top 1 --format csv`;
  const oddest = new RegExp(ODDEST);
  const methods = "--method cells,knn,noise --set noise.steps=50";
  assert.match(await run(`${scan} ${methods} --out ranked.parquet`), oddest);
  assert.match(await run(`${oddrow} inspect ranked.parquet`), /anomaly_reason/);

  await Deno.writeTextFile(join(folder, "labels.csv"), "source_row,verdict\n91,anomaly\n");
  assert.match(
    await run(`${scan} --labels labels.csv --method profit --set profit.steps=2`),
    oddest,
  );

  await triage(oddrow, folder);

  if (!library) return;
  await Deno.writeTextFile(join(folder, "main.ts"), PROGRAM);
  assert.match(await run("deno run --check --allow-read --deny-net --no-prompt main.ts"), oddest);
}

const scratch = await Deno.makeTempDir({ prefix: "oddrow-install-" });
try {
  await shell(`git clone --depth 1 "${ROOT}" oddrow`, scratch);
  await shell("deno publish --dry-run", join(scratch, "oddrow"));
  console.log("ok: ready to publish");
  for (const [name, way] of Object.entries(WAYS)) {
    await Deno.mkdir(join(scratch, name));
    await check(way, join(scratch, name));
    console.log(`ok: installed as a ${name}`);
  }
} finally {
  await Deno.remove(scratch, { recursive: true });
}
