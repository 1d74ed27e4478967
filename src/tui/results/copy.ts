import type { Binding } from "../core/screen.ts";
import { ask, type Ranked, say, type State } from "../core/state.ts";
import { neutralise } from "../../io/csv/write.ts";
import { printable } from "../../text/terminal.ts";
import { currentRow, rowName } from "./results.ts";

function copyRow(state: Ranked): State {
  const [row, { source }] = [currentRow(state)!, state];
  // It may be pasted into a spreadsheet or a shell, so no cell is a formula or holds a control.
  const line = (cells: readonly string[]): string =>
    cells.map((cell) => printable(neutralise(cell))).join("\t");
  const text = [source.names, source.names.map((_, column) => source.text(row, column))];
  return say(
    ask(state, { kind: "copy", text: text.map(line).join("\n") }),
    `Sent ${rowName(state, row)} to the terminal's clipboard.`,
  );
}

/** The key that copies the row under the cursor, with the names of its columns. */
export const COPY: Binding<Ranked> = {
  action: "copy",
  about: "copy the row",
  when: (state) => currentRow(state) !== undefined,
  run: copyRow,
};
