/**
 * Reads and replaces elements of a workbook's XML in place, so that the text around them stays.
 *
 * @module
 */
import { decodeXML, escapeUTF8 } from "entities";

/** An element that holds no other of its own name. */
export interface Element {
  /** The prefix of its name with the colon, such as `x:`, or nothing. */
  readonly prefix: string;
  readonly name: string;
  /** Its attributes as they are written, each after a space. */
  readonly attributes: string;
  /** Its content as it is written. */
  readonly content: string;
}

/** `names` is a pattern, such as `f|formula`. */
function elementPattern(names: string): RegExp {
  const attributes = String.raw`(?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*`;
  return new RegExp(String.raw`<((?:\w+:)?)(${names})(${attributes})\s*(?:/>|>(.*?)</\1\2>)`, "gs");
}

function attributePattern(name: string): RegExp {
  return new RegExp(String.raw`\s+${name}\s*=\s*(?:"([^"]*)"|'([^']*)')`);
}

/** Builds each pattern once: a sheet has millions of cells. */
function cached(build: (name: string) => RegExp): (name: string) => RegExp {
  const patterns = new Map<string, RegExp>();
  return (name) => patterns.get(name) ?? patterns.set(name, build(name)).get(name)!;
}

const [elements, attributes] = [cached(elementPattern), cached(attributePattern)];

/** The elements in `xml` whose names match the pattern `names`. */
export function findElements(xml: string, names: string): Element[] {
  return [...xml.matchAll(elements(names))]
    .map(([, prefix, name, attributes, content = ""]) => ({ prefix, name, attributes, content }));
}

/** `xml` with each such element replaced by what `edit` gives: another, itself, several or none. */
export function editElements(
  xml: string,
  names: string,
  edit: (element: Element) => Element | Element[] | null,
): string {
  return xml.replace(elements(names), (whole, prefix, name, attributes, content = "") => {
    const element = { prefix, name, attributes, content };
    const edited = edit(element);
    return edited === element ? whole : [edited ?? []].flat().map(formatElement).join("");
  });
}

/** An element as XML. */
export function formatElement({ prefix, name, attributes, content }: Element): string {
  const start = `<${prefix}${name}${attributes}`;
  return content === "" ? `${start}/>` : `${start}>${content}</${prefix}${name}>`;
}

/** The value of an attribute. `name` is a pattern. */
export function attributeOf(element: Element, name: string): string | undefined {
  const match = attributes(name).exec(element.attributes);
  return match ? decodeXML(match[1] ?? match[2]) : undefined;
}

/** An element with an attribute set or, given no value, removed. */
export function withAttribute(element: Element, name: string, value?: string | number): Element {
  const [pattern, old] = [attributes(name), element.attributes];
  const written = value === undefined ? "" : ` ${name}="${escapeUTF8(String(value))}"`;
  return {
    ...element,
    attributes: pattern.test(old) ? old.replace(pattern, () => written) : old + written,
  };
}
