/**
 * Shows two values so that what tells them apart stays in view, however long they are.
 *
 * @module
 */
import { printable, truncate, widthOf } from "../../text/terminal.ts";
import { foldedLine, type Line, lineWidth, opening, span, type Tone } from "./line.ts";

/** What stands between a value and what it becomes. */
export const ARROW = " → ";
/** The most characters of a value that are compared. */
const LONGEST = 20_000;

/** The places in `text` between what it shares with `other` at its start and at its end. */
function differingPart(text: readonly string[], other: readonly string[]): [number, number] {
  let [start, end] = [0, 0];
  const shorter = Math.min(text.length, other.length);
  while (start < shorter && text[start] === other[start]) start++;
  while (end < shorter - start && text.at(-1 - end) === other.at(-1 - end)) end++;
  return [start, text.length - end];
}

/** A text's characters, with a space at either end made visible. */
function charactersOf(text: string): string[] {
  const shown = printable(text.slice(0, LONGEST)).replace(
    /^ +| +$/g,
    (spaces) => "␣".repeat(spaces.length),
  );
  return [...shown];
}

/**
 * `text` in at most `width` columns, cut so that the part in which it differs from `other` shows. That
 * part is underlined. A difference of case alone gives way to any other.
 */
export function besideOther(text: string, other: string, width: number, tone?: Tone | false): Line {
  if (text === "") return [span("∅", tone)];
  const [own, theirs] = [charactersOf(text), charactersOf(other)];
  const small = (characters: string[]): string[] => characters.map((one) => one.toLowerCase());
  const isRecased = text.toLowerCase() === other.toLowerCase();
  const [start, end] = isRecased
    ? differingPart(own, theirs)
    : differingPart(small(own), small(theirs));
  const part = (from: number, to?: number): string => own.slice(from, to).join("");
  // As much as fits comes before the difference, and at least a quarter of the room.
  const after = Math.min(widthOf(opening(part(start), width)), width - (width >> 2));
  let first = start;
  while (first > 0 && widthOf(part(first - 1, start)) + after + +(first > 1) <= width) first--;
  const isPartial = start > 0 || end < own.length;
  const line = [
    span((first > 0 ? "…" : "") + part(first, start), tone),
    span(truncate(part(start, end), width + 1), tone, isPartial && "underline"),
    span(truncate(part(end), width + 1), tone),
  ];

  return lineWidth(line) <= width ? line : cutLine(line, width);
}

/** A line that is too long, in exactly `width` columns and with an ellipsis at its end. */
function cutLine(line: Line, width: number): Line {
  let room = width;
  const at = line.findIndex(({ text }) => (room -= widthOf(text)) <= 0);
  const { text, tones } = line[at];
  return [...line.slice(0, at), { text: truncate(`${text}…`, room + widthOf(text)), tones }];
}

/** A value and what it becomes, in at most `width` columns. The shorter leaves its room to the other. */
export function changeLine(
  from: string,
  to: string,
  width: number,
  tones: readonly [Tone | false, Tone | false] = [false, false],
): Line {
  const [room, needs] = [
    width - ARROW.length,
    (text: string) => widthOf(opening(text, width)) || 1,
  ];
  const right = Math.min(needs(to), Math.max(room >> 1, room - needs(from)));
  return [
    ...besideOther(from, to, room - right, tones[0]),
    span(ARROW, "dim"),
    ...besideOther(to, from, right, tones[1]),
  ];
}

/** The same as plain text, for a message. */
export function changeText(from: string, to: string, width: number): string {
  return changeLine(from, to, width).map(({ text }) => text).join("");
}

/** A value above what it becomes, in at most `height` lines: whole if both fit, or else where they differ. */
export function pairLines(from: string, to: string | null, width: number, height: number): Line[] {
  const sides: [string, string, string][] = [["is  ", from, to ?? ""]];
  if (to !== null) sides.push(["→   ", to, from]);
  const most = Math.max(1, Math.floor(height / sides.length));
  return sides.flatMap(([label, text, other]) => {
    const room = width - label.length;
    const lines = foldedLine(besideOther(text, other, most * (room - 1)), room);
    return lines.map((
      line,
      at,
    ) => [span(at === 0 ? label : " ".repeat(label.length), "dim"), ...line]);
  });
}
