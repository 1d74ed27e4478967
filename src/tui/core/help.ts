import { fit, fitLine, type Line, span, widest } from "../draw/line.ts";
import { labelOf } from "./keymap.ts";
import type { Binding } from "./screen.ts";

/** Each key with what it does, in as many columns as fit. */
export function helpLines(bindings: readonly Binding[], width: number): Line[] {
  const entries = bindings.flatMap(({ action, about }) =>
    about ? [{ keys: labelOf(action), about }] : []
  );
  const keyWidth = widest(entries.map(({ keys }) => keys));
  const entryWidth = keyWidth + 2 + widest(entries.map(({ about }) => about)) + 1;
  const length = Math.ceil(entries.length / Math.max(1, Math.floor(width / entryWidth)));
  return Array.from(
    { length },
    (_, line) =>
      entries.filter((_, at) => at % length === line).flatMap(({ keys, about }) =>
        fitLine(
          [span(fit(keys, keyWidth, "right"), "bold", "accent"), span(`  ${about}`)],
          entryWidth,
        )
      ),
  );
}
