import { LineWarning } from "../files/warnings.ts";
import { MAX_NESTING, tooDeep } from "../limits.ts";
import { formatNumber } from "../../text/numbers.ts";

/** The text of one row, and the line on which it starts. */
export interface RecordText {
  readonly text: string;
  readonly line: number;
  /** The keys of the outermost object, with any that repeat. */
  readonly keys?: number;
}

/** How a comment or a Markdown fence starts. */
const REMARK_STARTS = "/#`";
/** What may stand between rows, besides white space and brackets. Joined files leave their marks. */
const SEPARATORS = ",\ufeff";

/**
 * Cuts JSON text into its outermost objects, whether they stand one to a line or in one array.
 * Comments between them are skipped. Anything else is handed on as a row, for the parser to refuse.
 */
export class RecordSplitter {
  /** The start of a row that the text so far does not finish. */
  rest: RecordText = { text: "", line: 1 };
  /** The arrays around the rows that the text so far leaves open. */
  openArrays = 0;
  readonly remarks = new LineWarning("with a comment or a Markdown fence", "skipped");
  #line = 1;
  #depth = 0;
  #keys = 0;
  #inString = false;
  #afterBackslash = false;
  #inRemark = false;

  /** The rows that end in `block`. */
  split(block: string): RecordText[] {
    const records: RecordText[] = [];
    let { text, line } = this.rest;
    let start = 0;
    for (let at = 0; at < block.length; at++) {
      const character = block[at];
      if (character === "\n") this.#line++;
      if (this.#depth === 0) {
        if (this.#isBetweenRows(character)) continue;
        [start, line, this.#keys] = [at, this.#line, 0];
      }
      if (this.#ends(character)) {
        records.push({ text: text + block.slice(start, at + 1), line, keys: this.#keys });
        text = "";
      }
    }
    this.rest = { text: this.#depth > 0 ? text + block.slice(start) : "", line };
    return records;
  }

  #isBetweenRows(character: string): boolean {
    if (character === "\n" || character === "\r") this.#inRemark = false;
    else if (!this.#inRemark && REMARK_STARTS.includes(character)) {
      this.#inRemark = true;
      this.remarks.add(this.#line);
    }
    if (this.#inRemark) return true;
    if (character === "[") this.openArrays++;
    else if (character === "]" && this.openArrays > 0) this.openArrays--;
    else return character <= " " || SEPARATORS.includes(character);
    return true;
  }

  /** Steps over one character, and tells whether the row ends with it. */
  #ends(character: string): boolean {
    if (this.#afterBackslash) this.#afterBackslash = false;
    else if (this.#inString) {
      this.#afterBackslash = character === "\\";
      this.#inString = character !== '"';
    } else if (character === "{" || character === "[") {
      if (++this.#depth > MAX_NESTING) throw tooDeep(`Line ${formatNumber(this.#line)}`);
    } else if (this.#depth > 0) {
      if (character === "}" || character === "]") this.#depth--;
      else if (character === ":" && this.#depth === 1) this.#keys++;
      else this.#inString = character === '"';
    }
    return this.#depth === 0;
  }
}
