import { basename, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { readTable } from "../../mod.ts";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import type { Encoded } from "../../src/encode/encoded.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { takeTableRows } from "../../src/io/rows.ts";
import { readFrame } from "../../src/schema/read_frame.ts";
import { finish } from "../../src/work.ts";
import { labelled, SETTINGS } from "../accuracy/settings.ts";

/** A labelled table, split as the `few` setting splits it, and encoded. */
export interface Split {
  readonly training: Encoded;
  /** The training rows that are anomalies, ascending. */
  readonly anomalies: readonly number[];
  readonly test: Encoded;
  /** By test row, 1 for an anomaly. */
  readonly truth: Uint8Array;
}

/** Reads the table at `path`. With a `cache` folder, it is encoded only the first time. */
export async function splitOf(path: string, cache?: string): Promise<Split> {
  if (cache === undefined) return await readSplit(path);
  const cached = join(cache, `${basename(path)}.encoded`);
  try {
    return deserialize(await Deno.readFile(cached));
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
  const split = await readSplit(path);
  await Deno.mkdir(cache, { recursive: true });
  await Deno.writeFile(cached, serialize(split));
  return split;
}

async function readSplit(path: string): Promise<Split> {
  const { table, truth } = labelled(await readTable(path));
  const { learnt, judged } = SETTINGS.few(truth);
  const { specs } = finish(chooseColumns(takeTableRows(table, learnt), {}));
  const frames = [learnt, judged].map((rows) => readFrame(takeTableRows(table, rows), specs));
  const encoder = fitEncoder(frames[0]);
  const [training, test] = frames.map((frame) => encode(encoder, frame));
  const anomalies = [...learnt].filter((row) => truth[row]);
  return { training, anomalies, test, truth: truth.slice(learnt.length) };
}
