import { counted, formatNumber } from "../../text/numbers.ts";

const SHOWN = 5;

/** The lines of a file on which one kind of thing went wrong. */
export class Incidents {
  readonly #lines: number[] = [];
  #count = 0;
  #last = 0;

  /** `what` follows "3 rows" in the note, and `remedy` ends it. */
  constructor(readonly what: string, readonly remedy: string) {}

  /** Records a line, unless it is the one before. */
  add(line: number): void {
    if (line === this.#last) return;
    this.#last = line;
    if (++this.#count <= SHOWN) this.#lines.push(line);
  }

  /** A sentence for the user, if anything was recorded. */
  get notes(): string[] {
    if (this.#count === 0) return [];
    const more = this.#count > SHOWN ? ` and ${formatNumber(this.#count - SHOWN)} more` : "";
    const lines = `${this.#count === 1 ? "line" : "lines"} ${this.#lines.join(", ")}${more}`;
    return [`${counted(this.#count, "row")} ${this.what} (${lines}): ${this.remedy}.`];
  }
}
