import { fit } from "../../mod.ts";
import { readTable } from "../../src/io/read.ts";
import { ROOT } from "../support/command.ts";
import { fixture, scratch } from "../io/support.ts";

const CLI = `${ROOT}cli.ts`;

/** For the tests that need `sh` and its signals. */
export const POSIX = { ignore: Deno.build.os === "windows" };

/** The header and the first 200 rows of the orders fixture. */
export const ORDERS = Deno.readTextFileSync(fixture("orders.csv")).split("\n").slice(0, 201);

/** A folder with `orders.csv`, in which lines of shell can call `oddrow`. */
export function shell() {
  const folder = scratch();
  const temporary = scratch();
  folder.file("orders.csv", `${ORDERS.join("\n")}\n`);
  const start = (line: string) =>
    new Deno.Command("sh", {
      args: ["-c", line.replaceAll(/\boddrow /g, '"$DENO" run -A "$CLI" ')],
      cwd: folder.path,
      env: { DENO: Deno.execPath(), CLI, NO_COLOR: "1", TMPDIR: temporary.path },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  return {
    ...folder,
    start,
    leftovers: () => [...folder.list().filter((name) => name[0] === "."), ...temporary.list()],
    read: (name: string) => Deno.readTextFileSync(folder.at(name)),
    async run(line: string) {
      const child = start(line);
      await child.stdin.close();
      const { code, stdout, stderr } = await child.output();
      const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
      return { code, out, err };
    },
    /** Saves a quick model of `orders.csv` as `m`. */
    async fit() {
      const table = await readTable(folder.at("orders.csv"));
      using model = await fit(table, { method: "iforest" });
      await model.save(folder.at("m"));
      return [...(await model.score(table)).getChild("anomaly_score")!];
    },
    [Symbol.dispose]() {
      folder[Symbol.dispose]();
      temporary[Symbol.dispose]();
    },
  };
}
