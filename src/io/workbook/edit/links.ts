/**
 * A cell's link is stored apart from its text, so it has to follow a correction or a dropped row.
 *
 * @module
 */
import type { Parts } from "./parts.ts";
import { type Address, type Area, formatArea, parseArea, type RowDeletion } from "./references.ts";
import { cellsIn, type SheetTexts } from "./set_cells.ts";
import { attributeOf, editElements, type Element, findElements, withAttribute } from "./xml.ts";

const ID = String.raw`\w+:id`;
/** The scheme of an address, its body, and a closing slash or the subject of a mail. */
const ADDRESS = /^(mailto:|tel:|https?:\/\/|)(.*?)(\/|(?<=^mailto:.*)\?.*|)$/is;

/**
 * Points each link that spelled its cell's old text at the new one, and removes the links of cells
 * that are emptied. Gives the number of corrected cells whose links lead elsewhere, and so stay.
 */
export function correctLinks(
  parts: Parts,
  sheet: string,
  before: SheetTexts,
  after: SheetTexts,
): number {
  const targets = new Map(parts.relationships(sheet).map(({ id, target }) => [id, target]));
  const added = new Map<string, string>();
  let kept = 0;
  const corrected = (link: Element, { row, column }: Address): Element[] => {
    const [old, text] = [before, after].map((texts) => texts.get(row)!.get(column)!.trim());
    if (text === "") return [];
    const shown = attributeOf(link, "display") === old
      ? withAttribute(link, "display", text)
      : link;
    const target = correctedTarget(targets.get(attributeOf(link, ID) ?? "") ?? "", old, text);
    if (target === undefined) {
      kept++;
      return [shown];
    }
    // Other cells may share the old target.
    let id = `link${added.size}`;
    while (targets.has(id)) id += "_";
    added.set(id, target);
    return [withAttribute(shown, new RegExp(ID).exec(link.attributes)![0], id)];
  };
  parts.edit(sheet, (xml) =>
    editElements(xml, "hyperlink", (link) => {
      const whole = parseArea(attributeOf(link, "ref") ?? "");
      const edited = cellsIn(whole, after);
      if (edited.length === 0) return link;
      const over = (area: Area): Element =>
        withAttribute(withAttribute(link, String.raw`\w+:uid`), "ref", formatArea(area));
      const rest = edited.reduce((areas, at) => areas.flatMap((a) => without(a, at)), [whole]);
      return [
        ...rest.map(over),
        ...edited.flatMap((at) => corrected(over({ first: at, last: at }), at)),
      ];
    }));
  parts.addHyperlinks(sheet, added);
  return kept;
}

/** The address `text`, written as `target` is. It is undefined unless `target` spells `old`. */
function correctedTarget(target: string, old: string, text: string): string | undefined {
  const [[, scheme, body, end], [, , oldBody], [, newScheme, newBody, newEnd]] = [target, old, text]
    .map((address) => ADDRESS.exec(address)!);
  const bare = (text: string): string => text.replace(/\s|%20/g, "").toLowerCase();
  if (scheme === "" || bare(body) !== bare(oldBody)) return undefined;
  return `${newScheme || scheme}${newBody}${newEnd || end}`.replace(/[\s"<>]/g, encodeURIComponent);
}

/** The rectangles that are left of `area` when one cell is taken out. */
function without(area: Area, { row, column }: Address): Area[] {
  const { first, last } = area;
  if (row < first.row || row > last.row || column < first.column || column > last.column) {
    return [area];
  }
  return [
    { first, last: { ...last, row: row - 1 } },
    { first: { ...first, row }, last: { row, column: column - 1 } },
    { first: { row, column: column + 1 }, last: { ...last, row } },
    { first: { ...first, row: row + 1 }, last },
  ].filter(({ first, last }) => first.row <= last.row && first.column <= last.column);
}

/** Moves the links from `part` to cells. One to a deleted row leads to the row that takes its place. */
export function shiftLinks(parts: Parts, part: string, deletion: RowDeletion, home?: string): void {
  const shifted = (link: Element, name: string): Element => {
    const before = attributeOf(link, name) ?? "";
    const after = name === "location" || before[0] === "#" ? deletion.place(before, home) : before;
    return after === before ? link : withAttribute(link, name, after);
  };
  parts.edit(part, (xml) =>
    editElements(
      xml,
      "hyperlink",
      // A link with a relationship has its location in another file.
      (link) => attributeOf(link, ID) === undefined ? shifted(link, "location") : link,
    ));
  parts.editRelationships(part, (link) => shifted(link, "Target"));
}

/** Removes what is left of the links that no cell has any more, with the addresses in them. */
export function removeUnusedLinks(parts: Parts, sheet: string): void {
  parts.edit(
    sheet,
    (xml) => editElements(xml, "hyperlinks", (list) => list.content.trim() === "" ? null : list),
  );
  const used = new Set(findElements(parts.read(sheet), "hyperlink").map((l) => attributeOf(l, ID)));
  parts.editRelationships(sheet, (link) => {
    const isHyperlink = attributeOf(link, "Type")?.endsWith("/hyperlink");
    return isHyperlink && !used.has(attributeOf(link, "Id")) ? null : link;
  });
}
