/** The words by which rows that are not data can be told. */

const TOTAL = "(?:grand |sub[- ]?|overall )?totals?|totale|totaal|totaux|sum|summe|suma|somme|" +
  "(?:gesamt|zwischen)(?:summe|ergebnis)|gesamt|insgesamt|razem|合计|合計|总计|小计|итого|всего";
const STATISTIC = "average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std(?:ev)?|mittelwert";

/** `Total`, `Total sales:` and Excel's `North Total`, with any emphasis around them. */
const TOTALS_LABEL = new RegExp(`^\\W{0,3}(?:${TOTAL})(?![\\p{L}\\d])|\\stotal\\W{0,3}$`, "iu");
const SUMMARY_WORD = new RegExp(`^[\\s*_=]*(?:${TOTAL}|${STATISTIC}|all)[\\s*_:.]*$`, "iu");

const FENCE = /^(?:`{3,}|~{3,})\s*[\w-]*$/;
const REMARK = new RegExp(
  [
    String.raw`\(?[\d,.]+ (?:rows?|records?)(?: affected| selected)?\.?\)?$`,
    String.raw`(?:sources?|notes?|quelle|stand|applied filters?)\s?:`,
    String.raw`(?:generated|exported|printed|created|downloaded)(?: on| at| by| from|:)`,
    String.raw`\W*end of (?:file|report|data)|eof$|copyright\b|©|confidential\b|#\s|\*+\s`,
    "\x1a$",
  ].map((start) => `^(?:${start})`).join("|"),
  "i",
);

const UNIT = new RegExp(
  String.raw`^(?:[[(].*[\])]|[%‰\p{Sc}]|°[CF]?|EUR|USD|GBP|CHF|[kmµ]?g|[kcm]m|ms|min|[kMG]Wh?|` +
    String.raw`[hk]?Pa|pp[mb]|\p{L}{1,3}[/][\p{L}²³\d]{1,4})$`,
  "u",
);

/** Whether trimmed `text` could label a row of totals. */
export function isTotalsLabel(text: string): boolean {
  return text.length <= 80 && TOTALS_LABEL.test(text);
}

/** Whether `text` is nothing but a word such as `Total` or `Average`. */
export function isSummaryWord(text: string): boolean {
  return SUMMARY_WORD.test(text);
}

/** Whether trimmed `text` opens or closes a block of code in Markdown. */
export function isFence(text: string): boolean {
  return FENCE.test(text);
}

/** Whether trimmed `text` is what programs and people put below a table: `(12 rows)`, `Source: …`. */
export function isRemark(text: string): boolean {
  return isFence(text) || REMARK.test(text);
}

/** Whether trimmed `text` is surely a unit: `kg`, `m/s`, or anything in brackets. */
export function isUnit(text: string): boolean {
  return UNIT.test(text);
}
