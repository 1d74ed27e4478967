import { join } from "node:path";
import { readTable } from "../../mod.ts";
import { measure } from "../scale/measure.ts";

const TOP_SHARE = 0.01;

async function topRows(table: string, out: string, ...flags: string[]): Promise<Set<number>> {
  await measure("scan", table, "--out", out, ...flags);
  const rows = (await readTable(out)).getChild("source_row")!;
  return new Set(rows.slice(0, Math.ceil(TOP_SHARE * rows.length)));
}

/** The share of the default scan's top 1% of rows that is in the top 1% with no first pass. */
export async function topAgreement(table: string, scratch: string): Promise<string> {
  const out = join(scratch, "ranked.arrow");
  const [fast, exact] = [await topRows(table, out), await topRows(table, out, "--exact")];
  return `${(100 * fast.intersection(exact).size / exact.size).toFixed(2)}%`;
}
