/**
 * Duplicates in words.
 *
 * @module
 */
import { listed } from "../../text/list.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { mapping, type Work } from "../../work.ts";
import { causeOf, type Verdict } from "../contract.ts";
import { quoted, rowShare } from "../wording.ts";
import type { Copies } from "./copies.ts";
import type { Field } from "./fields.ts";
import { nameFields, type Repeat } from "./reentries.ts";

/** The most differences that a reason quotes. */
const QUOTED = 3;

/** Repeated rows as verdicts: one problem for exact copies, one for new IDs, and one for slips. */
export function* rowVerdicts(
  repeats: readonly Repeat[],
  fields: readonly Field[],
  serials: readonly Field[],
  sourceRows: Uint32Array,
): Work<Verdict[]> {
  if (repeats.length === 0) return [];
  const ids = serials.map(({ name }) => name);
  const evidence =
    "rows that are only nearly the same are far rarer, so chance does not explain it";
  const causes = {
    exact: causeOf({
      ...{ kind: "duplicate", columns: [], evidence },
      summary: "the row repeats an earlier one",
    }),
    newId: causeOf({
      ...{ kind: "duplicate", columns: ids, detail: "row", evidence },
      summary: `the row repeats an earlier one under another ${listed(ids)}`,
    }),
    slips: causeOf({
      ...{ kind: "duplicate", columns: [ids[0] ?? nameFields(fields)[0]?.name ?? []].flat() },
      detail: "slips",
      summary: "the row repeats an earlier one with small differences",
      evidence: "the two agree in more than chance explains, and differ only as slips do",
    }),
  };
  return yield* mapping(repeats.toSorted((a, b) => a.row - b.row), ({ row, first, confidence }) => {
    const differing = fields.filter(({ written }) => written(row) !== written(first));
    const newIds = differing.filter((field) => serials.includes(field)).map(({ name }) => name);
    const slips = differing.filter((field) => !serials.includes(field)).map(({ name, written }) => {
      const [own, earlier] = [row, first].map((at) =>
        written(at) ? quoted(written(at)!) : "nothing"
      );
      return `${name} ${own} for ${earlier}`;
    });
    if (slips.length > QUOTED) {
      slips.splice(QUOTED, Infinity, counted(slips.length - QUOTED, "more difference"));
    }
    const reason = `the row repeats row ${formatNumber(sourceRows[first] + 1)}` +
      (newIds.length > 0 ? ` under another ${listed(newIds)}` : "") +
      (slips.length > 0 ? `, with ${listed(slips)}` : "");
    const cause = causes[slips.length > 0 ? "slips" : newIds.length > 0 ? "newId" : "exact"];
    return { row, column: null, cause, reason, confidence, repeats: sourceRows[first] };
  });
}

/** The `later` rows with an earlier one's key as verdicts. The key has a value in `filled` rows. */
export function keyVerdicts(
  key: Field,
  later: Copies,
  { filled, confidence }: { filled: number; confidence: number },
  sourceRows: Uint32Array,
): Verdict[] {
  const { name } = key;
  const evidence = `it is unique in ${rowShare({ holds: filled - later.size, rows: filled })}`;
  const cause = causeOf({
    kind: "duplicate",
    columns: [name],
    summary: `${name} repeats`,
    evidence,
  });
  return Array.from(later, ([row, first]) => {
    const place = formatNumber(sourceRows[first] + 1);
    const reason = `${name} ${quoted(key.text(row))} is also in row ${place}; ${evidence}`;
    return { row, column: name, cause, reason, confidence, repeats: sourceRows[first] };
  });
}
