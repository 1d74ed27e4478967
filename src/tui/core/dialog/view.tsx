/** @jsxImportSource react */
import { Box } from "ink";
import type { ReactNode } from "react";
import { fit, type Line, paragraph, rule, span, underCursor, widest } from "../../draw/line.ts";
import type { Dialog, Menu } from "./types.ts";
import { bodyHeight, dialogHeight, type Size } from "../layout.ts";
import { inView, visible } from "../cursor.ts";
import type { State } from "../state.ts";
import { Lines } from "../parts.tsx";

function titled(
  title: string,
  lines: readonly Line[],
  top: number,
  count: number,
  width: number,
): Line[] {
  const more = lines.length < count ? `  ${top + 1}–${top + lines.length} of ${count}` : "";
  return [rule([span(title, "bold", "accent"), span(more, "dim")], width), ...lines];
}

function menuLines({ title, items, cursor }: Menu<State>, size: Size): Line[] {
  const view = inView(cursor, items.length, dialogHeight(size));
  const labelWidth = widest(items.map(({ label }) => label), size.width >> 1);
  const lines = visible(view, items.length, dialogHeight(size)).map((at) => {
    const { label, detail = "", chosen } = items[at];
    const line = [
      span(at < 9 ? ` ${at + 1} ` : "   ", "accent"),
      span(`${chosen ? "●" : " "} ${fit(label, labelWidth)}  `, chosen && "bold"),
      span(detail, "dim"),
    ];
    return at === view.at ? underCursor(line, size.width) : line;
  });
  return titled(title, lines, view.top, items.length, size.width);
}

function linesOf(dialog: Dialog<State>, size: Size): Line[] {
  const { width } = size;
  if (dialog.kind === "menu") return menuLines(dialog, size);
  if (dialog.kind === "prompt") {
    const lines = [
      ...dialog.about ? paragraph(dialog.about, width, 5) : [],
      ...dialog.error ? paragraph(dialog.error, width, 3, "odd") : [],
    ];
    return lines.length > 0 ? [[span("─".repeat(width), "accent")], ...lines] : [];
  }
  const all = dialog.lines(width);
  const top = Math.max(0, Math.min(dialog.top, all.length - dialogHeight(size)));
  return titled(dialog.title, all.slice(top, top + dialogHeight(size)), top, all.length, width);
}

/** A dialog, laid over the foot of the screen's body. A prompt's own line is the status line. */
export function DialogView({ dialog, size }: { dialog: Dialog<State>; size: Size }): ReactNode {
  const own = linesOf(dialog, size);
  if (own.length === 0) return null;
  const lines = [[], ...own].slice(-bodyHeight(size));
  return (
    <Box position="absolute" marginTop={bodyHeight(size) - lines.length}>
      <Lines opaque lines={lines} width={size.width} height={lines.length} />
    </Box>
  );
}
