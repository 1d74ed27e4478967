import { drift, rank, readTable, writeReport } from "../../mod.ts";
import { applyEdits, EMPTY_REVIEW } from "../../src/review/review.ts";
import { fixture, scratch } from "../io/support.ts";

/** Text that would run, load or break out if it were ever taken for markup. */
export const MARKUP = `"'></text></svg><img src=x onerror=alert(1)><script>alert(2)</script>&amp;`;

export const QUICK = { method: "iforest", workers: 0 };

let orders;

/** The ranking of the orders fixture. */
export function rankedOrders() {
  return orders ??= readTable(fixture("orders.csv")).then((table) => rank(table, QUICK));
}

export async function reportOf(subject, options) {
  using folder = scratch();
  await writeReport(folder.at("report.html"), subject, options);
  return Deno.readTextFileSync(folder.at("report.html"));
}

/** Rows with markup in a name, a common value, a rare value and the ID. */
export function rowsWithMarkup() {
  return Array.from({ length: 300 }, (_, i) => ({
    id: `<b>${i}`,
    [MARKUP]: i % 3,
    tag: i === 7 ? "<i>one</i>" : ["<u>zero", MARKUP, "<i>one</i>"][i % 3],
    "<s>size": i === 50 ? 9e6 : 10 + i % 17,
  }));
}

/** A scan's report and a drift report, with markup in every text that a user can supply. */
export async function reportsWithMarkup() {
  const rows = rowsWithMarkup();
  const { review } = applyEdits(EMPTY_REVIEW, [
    { kind: "note", row: 1, value: MARKUP },
    { kind: "correction", row: 1, column: MARKUP, value: { from: "1", to: MARKUP } },
    { kind: "dismissal", key: "", value: MARKUP },
  ]);
  const options = { source: "<img src=x>.csv", reference: "<b>.csv", notes: [MARKUP], review };
  const later = rows.map((row, i) => ({
    ...row,
    tag: i % 2 ? MARKUP : row.tag,
    "<s>size": i % 9,
    "<em>": 1,
  }));
  return {
    markup: await reportOf(await rank(rows, QUICK), options),
    drift: await reportOf(await drift(later, rows), options),
  };
}
