import { counted, formatNumber } from "../../text/numbers.ts";

const SHOWN = 5;

/** Numbers of lines or rows, of which the first few are kept for a message. */
export class Places {
  count = 0;
  readonly #first: number[] = [];
  #last = 0;

  /** Records a place, unless it is the one before. */
  add(place: number): void {
    if (place === this.#last) return;
    this.#last = place;
    if (++this.count <= SHOWN) this.#first.push(place);
  }

  /** Such as `3, 8, 9, 12, 40 and 7 more`. */
  toString(): string {
    const more = this.count > SHOWN ? ` and ${formatNumber(this.count - SHOWN)} more` : "";
    return this.#first.join(", ") + more;
  }
}

/** A warning about the lines of a file that have one kind of fault. */
export class LineWarning extends Places {
  /** `what` follows "3 rows" in the note, and `remedy` ends it. */
  constructor(readonly what: string, readonly remedy: string) {
    super();
  }

  /** A sentence for the user, if anything was recorded. */
  get notes(): string[] {
    if (this.count === 0) return [];
    const lines = `${this.count === 1 ? "line" : "lines"} ${this}`;
    return [`${counted(this.count, "row")} ${this.what} (${lines}): ${this.remedy}.`];
  }
}
