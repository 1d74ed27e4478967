import { basename, join } from "node:path";
import { readTable, writeTable } from "../../mod.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { mean } from "../../src/stats/summary.ts";
import { takeTableRows } from "../../src/io/rows.ts";
import { plantFaults } from "../../src/evaluation/plant.ts";
import { profileTable } from "../../src/schema/profile.ts";
import { type Labelled, labelled, scoresOf, SETTINGS, type Trial } from "../accuracy/settings.ts";
import { tablesIn } from "../accuracy/tables.ts";
import { type Pyod, type Request, startPyod } from "./pyod.ts";

/** Where the tables are. */
export interface Folders {
  /** Each is a suite of its own. */
  readonly labelled: readonly string[];
  readonly real: string;
  readonly scratch: string;
}

type Case = Labelled & {
  /** The column of the results that it counts in. */
  readonly setting: string;
  readonly name: string;
  readonly trial: Trial;
};

async function* casesIn(folders: Folders): AsyncIterable<Case> {
  for (const { name, path } of tablesIn(folders.real)) {
    const original = await readTable(path);
    const { table, truth: planted } = plantFaults(original, profileTable(original), 0);
    const truth = Uint8Array.from(planted, (kind) => +(kind === 1));
    yield { table, truth, name, setting: "planted", trial: SETTINGS.dirty(truth) };
  }
  for (const folder of folders.labelled) {
    for (const { name, path } of tablesIn(folder)) {
      const known = labelled(await readTable(path));
      for (const setting of ["dirty", "clean"] as const) {
        yield {
          ...known,
          name,
          setting: `${basename(folder)}, ${setting}`,
          trial: SETTINGS[setting](known.truth),
        };
      }
    }
  }
}

async function* pyodScores(
  pyod: Pyod,
  { table, trial }: Case,
  entries: readonly Request["entry"][],
  scratch: string,
): AsyncIterable<[string, number[]]> {
  const [judged, learnt, out] = ["judged", "learnt", "out"].map((name) =>
    join(scratch, `${name}.csv`)
  );
  await writeTable(judged, takeTableRows(table, trial.judged), { keepFormulas: true });
  await writeTable(learnt, takeTableRows(table, trial.learnt), { keepFormulas: true });
  for (const entry of entries) {
    const reference = trial.learnt.length > 0 ? learnt : undefined;
    if (!await pyod.score({ entry, table: judged, reference, out })) {
      throw new Error(`PyOD's ${entry} failed`);
    }
    yield [`PyOD ${entry}`, Deno.readTextFileSync(out).trim().split("\n").slice(1).map(Number)];
  }
}

/** Mean AUROC and average precision of every entry in each setting, as a Markdown table. */
export async function qualityTable(
  folders: Folders,
  methods: readonly string[],
  peers: readonly Request["entry"][],
): Promise<string> {
  using pyod = startPyod();
  const results: { entry: string; setting: string; auroc: number; ap: number }[] = [];
  for await (const each of casesIn(folders)) {
    const { table, truth, trial, setting, name } = each;
    const record = (entry: string, scores: ArrayLike<number>): void => {
      const { auroc, ap } = rankingQuality(scores, trial.judged.map((row) => truth[row]));
      results.push({ entry, setting, auroc, ap });
      console.error([setting, name, entry, auroc.toFixed(4), ap.toFixed(4)].join("\t"));
    };
    for (const method of methods) {
      record(`oddrow ${method}`, await scoresOf(table, trial, { method, workers: 0 }));
    }
    for await (const [entry, scores] of pyodScores(pyod, each, peers, folders.scratch)) {
      record(entry, scores);
    }
  }
  const settings = [...new Set(results.map(({ setting }) => setting))];
  const lines = [...Map.groupBy(results, ({ entry }) => entry)].map(([entry, own]) => {
    const cells = settings.map((setting) => {
      const those = own.filter((result) => result.setting === setting);
      return (["auroc", "ap"] as const).map((key) =>
        mean(those.map((result) => result[key])).toFixed(3)
      ).join(" / ");
    });
    return `| ${entry} | ${cells.join(" | ")} |`;
  });
  return [
    `| AUROC / AP | ${settings.join(" | ")} |`,
    `|---|${"---|".repeat(settings.length)}`,
    ...lines,
  ].join(
    "\n",
  );
}
