/** A vote of cells on which way of reading them is right. */
export class FormatVote<Choice extends string> {
  /** The cells that make sense under each choice. */
  readonly votes: number[];
  /** The cells that make sense in more than one way, and the first of them. */
  ambiguous = 0;
  example?: string;
  readonly #lowest: number[] = [];
  readonly #highest: number[] = [];

  constructor(
    readonly choices: readonly Choice[],
    readonly parse: (text: string, choice: Choice) => number,
  ) {
    this.votes = choices.map(() => 0);
  }

  /** Counts a cell for each choice under which it makes sense. Returns whether choices matter. */
  add(text: string): boolean {
    const values = this.choices.map((choice) => this.parse(text, choice));
    if (values.every((value) => Object.is(value, values[0]))) return false;
    values.forEach((value, i) => {
      if (Number.isNaN(value)) return;
      this.votes[i]++;
      this.#lowest[i] = Math.min(this.#lowest[i] ?? value, value);
      this.#highest[i] = Math.max(this.#highest[i] ?? value, value);
    });
    if (new Set(values.filter((value) => !Number.isNaN(value))).size > 1) {
      this.ambiguous++;
      this.example ??= text;
    }
    return true;
  }

  /** The range of the values under each choice. */
  get spans(): number[] {
    return this.choices.map((_, i) => this.#highest[i] - this.#lowest[i]);
  }

  /** The choice that reads the most cells, and how many more than the next best. */
  get leader(): { choice: Choice; lead: number } {
    const [most, next] = this.votes.toSorted((a, b) => b - a);
    return { choice: this.choices[this.votes.indexOf(most)], lead: most - next };
  }
}
