import { posix } from "node:path";
import { OddrowError } from "../../../errors.ts";
import type { Blocks } from "../../files/source.ts";
import { checkWorkbookBytes } from "../../limits.ts";
import { zipEntries } from "../zip.ts";
import { zipBytes } from "../../xlsx_write/zip.ts";
import { sum } from "../../../stats/summary.ts";
import { attributeOf, editElements, type Element, findElements, withAttribute } from "./xml.ts";

/** A link from one part to another. */
export interface Relationship {
  readonly id: string;
  /** The last word of its type, such as `worksheet`. */
  readonly type: string;
  /** Where it leads, as written, and as the path of a part. */
  readonly target: string;
  readonly path: string;
}

const CONTENT_TYPES = "[Content_Types].xml";

function relationshipsPath(part: string): string {
  return posix.join(posix.dirname(part), "_rels", `${posix.basename(part)}.rels`);
}

/** The files in an .xlsx archive. Those that are not edited keep their bytes. */
export class Parts {
  readonly #files: Map<string, Uint8Array>;

  constructor(archive: Uint8Array) {
    const entries = zipEntries(archive);
    checkWorkbookBytes(sum(entries.map(({ size }) => size)));
    this.#files = new Map(entries.map(({ name, unpack }) => [name, unpack()]));
  }

  /** The path of every part. */
  get paths(): string[] {
    return [...this.#files.keys()];
  }

  /** A part as text. One that is not there is empty. */
  read(path: string): string {
    try {
      return new TextDecoder("utf-8", { fatal: true }).decode(this.#files.get(path));
    } catch (cause) {
      throw new OddrowError(
        `Cannot edit the workbook: its part "${path}" is too large or not in UTF-8. Write .csv instead.`,
        { cause },
      );
    }
  }

  /** Replaces a part's text with what `change` makes of it. */
  edit(path: string, change: (xml: string) => string): void {
    const before = this.read(path);
    const after = change(before);
    if (after !== before) this.#files.set(path, new TextEncoder().encode(after));
  }

  /** The parts to which `part` links. The archive's own links are those of the empty path. */
  relationships(part: string): Relationship[] {
    return findElements(this.read(relationshipsPath(part)), "Relationship").map((link) => {
      const [id = "", type = "", target = ""] = ["Id", "Type", "Target"]
        .map((name) => attributeOf(link, name));
      const path = posix.resolve("/", posix.dirname(part), target).slice(1);
      return { id, type: posix.basename(type), target, path };
    });
  }

  /** Replaces each link from `part` with what `edit` gives. */
  editRelationships(part: string, edit: (link: Element) => Element | Element[] | null): void {
    this.edit(relationshipsPath(part), (xml) => editElements(xml, "Relationship", edit));
  }

  /** Adds targets, by their ids, to the hyperlinks of a part that has some. */
  addHyperlinks(part: string, targets: ReadonlyMap<string, string>): void {
    const model = this.relationships(part).find(({ type }) => type === "hyperlink")?.id;
    this.editRelationships(part, (link) => {
      if (attributeOf(link, "Id") !== model) return link;
      const copies = [...targets].map(([id, target]) =>
        withAttribute(withAttribute(link, "Id", id), "Target", target)
      );
      return [link, ...copies.map((copy) => withAttribute(copy, "TargetMode", "External"))];
    });
  }

  /** Removes a part, with the link to it from `owner`. */
  remove(owner: string, { id, path }: Relationship): void {
    const without = (name: string, key: string, value: string) => (xml: string): string =>
      editElements(xml, name, (element) => attributeOf(element, key) === value ? null : element);
    this.#files.delete(path);
    this.edit(relationshipsPath(owner), without("Relationship", "Id", id));
    this.edit(CONTENT_TYPES, without("Override", "PartName", `/${path}`));
  }

  /** The bytes of the archive as it is now. */
  archive(): Blocks {
    return zipBytes([...this.#files].map(([path, bytes]) => [path, [bytes]] as const));
  }
}
