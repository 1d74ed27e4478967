import { decodeXML, escapeUTF8 } from "entities";
import { BROKEN_REFERENCE, copyFormula, parseArea, type RowDeletion } from "./references.ts";
import { attributeOf, editElements, type Element, findElements, withAttribute } from "./xml.ts";

const FORMULAS = "f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula";
/** The elements whose formulas are written for the first cell of a range, and hold for all of it. */
const RULES = "conditionalFormatting|dataValidation|sparkline";

/** Rewrites the formulas in a workbook's parts for a deletion of rows. */
export class FormulaShifter {
  /** How many formulas so far referred to a deleted cell. */
  broken = 0;

  constructor(readonly deletion: RowDeletion) {}

  /** A part with its formulas rewritten. `home` is the sheet that it belongs to. */
  shift(xml: string, home?: string): string {
    return editElements(xml, `${RULES}|${FORMULAS}`, (element) => {
      if (RULES.split("|").includes(element.name)) return this.#shiftRule(element, home);
      // A table's formula is written for its first row, which keeps its number.
      const rise = element.name === "calculatedColumnFormula" ? 0 : undefined;
      return this.#rewrite(element, (formula) => this.deletion.formula(formula, home, rise));
    });
  }

  /** A rule's formulas are written anew for its first row that stays. */
  #shiftRule(rule: Element, home?: string): Element {
    const { deletion } = this;
    const range = attributeOf(rule, "sqref") ?? findElements(rule.content, "sqref")[0]?.content;
    const areas = (range ?? "").trim().split(/\s+/).map(parseArea);
    const top = Math.max(1, Math.min(...areas.map(({ first }) => first.row)));
    let [kept, rise] = [top, 0];
    if (home === deletion.sheet) {
      kept = Math.min(...areas.map((area) => deletion.firstKept(area) ?? Infinity));
      // The rule goes with its rows.
      if (kept === Infinity) return rule;
      rise = kept - deletion.renumber(kept);
    }
    const [from, to] = [top, kept].map((row) => ({ row, column: 0 }));
    const change = (formula: string): string =>
      deletion.formula(copyFormula(formula, from, to), home, rise);
    const content = editElements(
      editElements(rule.content, FORMULAS, (element) => this.#rewrite(element, change)),
      "cfvo",
      // A threshold of a colour scale, a data bar or a set of icons.
      (threshold) => {
        const value = attributeOf(threshold, "val");
        return value ? withAttribute(threshold, "val", change(value)) : threshold;
      },
    );
    return content === rule.content ? rule : { ...rule, content };
  }

  #rewrite(element: Element, change: (formula: string) => string): Element {
    // In newer validations, the formula is an element inside this one.
    if (element.content.includes("<")) {
      const content = editElements(element.content, "f", (inner) => this.#rewrite(inner, change));
      return { ...element, content };
    }
    const before = decodeXML(element.content);
    const after = change(before);
    if (after === before) return element;
    if (after.includes(BROKEN_REFERENCE) && !before.includes(BROKEN_REFERENCE)) this.broken++;
    return { ...element, content: escapeUTF8(after) };
  }
}
