/**
 * Moves what is drawn on a sheet with the rows beneath it. Drawings count their rows from 0.
 *
 * @module
 */
import type { RowDeletion } from "./references.ts";
import { attributeOf, editElements, findElements } from "./xml.ts";

/** Pictures and charts move with their top rows. A picture that lies in deleted rows alone goes. */
export function shiftDrawings(xml: string, deletion: RowDeletion): string {
  return editElements(xml, "(?:one|two)CellAnchor", (anchor) => {
    if (attributeOf(anchor, "editAs") === "absolute") return anchor;
    const [[top, bottom], [, offset]] = ["row", "rowOff"]
      .map((name) => findElements(anchor.content, name).map(({ content }) => Number(content)));
    const isPicture = findElements(anchor.content, "pic").length > 0;
    if (isPicture && bottom !== undefined) {
      const lowest = Math.max(top + 1, offset > 0 ? bottom + 1 : bottom);
      if (deletion.area(`${top + 1}:${lowest}`) === undefined) return null;
    }
    const rise = top + 1 - deletion.renumber(top + 1);
    const content = editElements(anchor.content, "row", (row) => (
      { ...row, content: String(Number(row.content) - rise) }
    ));
    return rise === 0 ? anchor : { ...anchor, content };
  });
}

/** The box of a comment moves with its cell, and goes with it. */
export function shiftCommentBoxes(xml: string, deletion: RowDeletion): string {
  return editElements(xml, "shape", (shape) => {
    let deleted = false;
    const content = editElements(shape.content, "Row", (element) => {
      const row = Number(element.content) + 1;
      deleted = deletion.has(row);
      return { ...element, content: String(deletion.renumber(row) - 1) };
    });
    return deleted ? null : { ...shape, content };
  });
}
