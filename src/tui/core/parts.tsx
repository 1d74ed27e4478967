/** @jsxImportSource react */
/**
 * The few components that every screen is made of. Only the lines in view are ever made. Each is
 * cut to size already, so it goes to Ink as the transform of one space: Ink would otherwise measure
 * and parse every character twice more, which takes half of a frame's time.
 *
 * @module
 */
import { Box, Transform } from "ink";
import { createContext, type ReactNode, useContext } from "react";
import { fitLine, type Line, paint, rule, span, underCursor } from "../draw/line.ts";
import { type Cursor, visible } from "./cursor.ts";
import type { Size } from "./layout.ts";

/** Whether the terminal is to get colours. Without them, bold, underline and inverse remain. */
export const Colour = createContext(true);

const PLACEHOLDER = " ";

interface LinesProps extends Size {
  readonly lines: readonly Line[];
  /** Whether the blanks at the end of a line hide what is behind them. */
  readonly opaque?: boolean;
}

/** Lines in a box of a fixed size. What does not fit is cut. */
export function Lines({ lines, width, height, opaque }: LinesProps): ReactNode {
  const colour = useContext(Colour);
  const texts = lines.slice(0, height).map((line) => paint(fitLine(line, width), colour));
  return (
    <Box flexDirection="column" flexShrink={0} width={width} height={height}>
      {texts.map((text, at) => (
        <Transform key={at} transform={() => opaque ? text : text.trimEnd()}>
          {PLACEHOLDER}
        </Transform>
      ))}
    </Box>
  );
}

interface PanelProps extends Size {
  readonly title: string | Line;
  readonly lines: readonly Line[];
}

/** Lines under a rule with a title. The height includes the rule. */
export function Panel({ title, lines, width, height }: PanelProps): ReactNode {
  const head = rule(typeof title === "string" ? [span(title, "bold")] : title, width);
  return <Lines lines={[head, ...lines]} width={width} height={height} />;
}

interface ListProps extends Size {
  readonly headings: Line;
  readonly cursor: Cursor;
  readonly count: number;
  /** What to say if there are no items. */
  readonly empty?: string;
  lineAt(index: number): Line;
}

/** The items of a list that are in view, under their headings. The height is that of the items. */
export function ListView(
  { headings, cursor, count, empty = "", lineAt, width, height }: ListProps,
): ReactNode {
  const items = visible(cursor, count, height).map((index) =>
    index === cursor.at ? underCursor(lineAt(index), width) : lineAt(index)
  );
  const lines = [headings, ...count > 0 ? items : [[], [span(empty)]]];
  return <Lines lines={lines} width={width} height={height + 1} />;
}

/** The space between panels that stand side by side. */
export const GUTTER = 3;

/** Panels side by side. */
export function Beside({ children }: { children: ReactNode }): ReactNode {
  return <Box flexShrink={0} columnGap={GUTTER}>{children}</Box>;
}
