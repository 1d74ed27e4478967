/** The text of one row, and the line on which it starts. */
export interface RecordText {
  readonly text: string;
  readonly line: number;
}

/**
 * Cuts JSON text into its outermost objects, whether they stand one to a line or in one array.
 * Anything else between them is handed on as a row too, for the parser to refuse.
 */
export class RecordSplitter {
  /** The start of a row that the text so far does not finish. */
  rest: RecordText = { text: "", line: 1 };
  #line = 1;
  #depth = 0;
  #inString = false;
  #afterBackslash = false;

  /** The rows that end in `block`. */
  split(block: string): RecordText[] {
    const records: RecordText[] = [];
    let { text, line } = this.rest;
    let start = 0;
    for (let at = 0; at < block.length; at++) {
      const character = block[at];
      if (character === "\n") this.#line++;
      if (this.#depth === 0) {
        if (character <= " " || "[],".includes(character)) continue;
        [start, line] = [at, this.#line];
      }
      if (this.#ends(character)) {
        records.push({ text: text + block.slice(start, at + 1), line });
        text = "";
      }
    }
    this.rest = { text: this.#depth > 0 ? text + block.slice(start) : "", line };
    return records;
  }

  /** Steps over one character, and tells whether the row ends with it. */
  #ends(character: string): boolean {
    if (this.#afterBackslash) this.#afterBackslash = false;
    else if (this.#inString) {
      this.#afterBackslash = character === "\\";
      this.#inString = character !== '"';
    } else if (character === "{") this.#depth++;
    else if (this.#depth > 0 && character === "}") this.#depth--;
    else if (this.#depth > 0) this.#inString = character === '"';
    return this.#depth === 0;
  }
}
