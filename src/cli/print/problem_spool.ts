import { createReadStream } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Table } from "apache-arrow";
import { cellTable } from "../../api/problem_table.ts";
import { fileFailure } from "../../io/files/failures.ts";
import { temporaryFolder } from "../../io/files/temporary.ts";
import type { Problem, ProblemCell } from "../../rules/problem.ts";
import type { ProblemTotal } from "../../rules/problems.ts";

/**
 * Keeps the wrong cells of a stream on disk until its end, when the problems get their numbers. So
 * memory does not grow with the stream.
 */
export class ProblemSpool implements Disposable {
  readonly #folder = temporaryFolder();
  readonly #path = join(this.#folder.path, "problems.jsonl");

  /** Takes the problems of one more chunk. */
  async add(problems: readonly Problem[]): Promise<void> {
    const lines = problems.flatMap(({ key, cells }) => cells.map((cell) => [key, cell] as const))
      .sort(([, a], [, b]) => a.row - b.row);
    // U+2028 and U+2029 would end the line for its reader.
    const text = JSON.stringify(lines).replace(
      /[\u2028\u2029]/g,
      (end) => `\\u${end.charCodeAt(0).toString(16)}`,
    );
    await Deno.writeTextFile(this.#path, `${text}\n`, { append: true }).catch((error) => {
      throw fileFailure("write", this.#path, error);
    });
  }

  /** The lines of the problems file, in the order of their rows, numbered as in `totals`. */
  async *tables(totals: readonly ProblemTotal[]): AsyncIterable<Table> {
    const numbers = new Map(totals.map(({ key, number }) => [key, number]));
    if (totals.length === 0) return yield cellTable([]);
    for await (const line of createInterface({ input: createReadStream(this.#path) })) {
      const lines: [string, ProblemCell][] = JSON.parse(line);
      yield cellTable(lines.map(([key, cell]) => ({ ...cell, problem: numbers.get(key)! })));
    }
  }

  [Symbol.dispose](): void {
    this.#folder[Symbol.dispose]();
  }
}
