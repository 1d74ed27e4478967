import { fit, fitLine, type Line, span, widest } from "../draw/line.ts";
import type { Binding } from "./screen.ts";

const KEY_NAMES: Readonly<Record<string, string>> = {
  " ": "Space",
  enter: "Enter",
  escape: "Esc",
  tab: "Tab",
};

/** A binding's keys, as the footer and the help write them. */
export function labelOf({ keys, label }: Pick<Binding, "keys" | "label">): string {
  return label ?? keys.map((key) => KEY_NAMES[key] ?? key).join(" ");
}

/** Each key with what it does, in as many columns as fit. */
export function helpLines(bindings: readonly Binding[], width: number): Line[] {
  const told = bindings.filter(({ about }) => about !== "");
  const keyWidth = widest(told.map(labelOf));
  const entryWidth = keyWidth + 2 + widest(told.map(({ about }) => about)) + 3;
  const length = Math.ceil(told.length / Math.max(1, Math.floor(width / entryWidth)));
  return Array.from(
    { length },
    (_, line) =>
      told.filter((_, at) => at % length === line).flatMap((binding) =>
        fitLine([
          span(fit(labelOf(binding), keyWidth, "right"), "bold", "accent"),
          span(`  ${binding.about}`),
        ], entryWidth)
      ),
  );
}
