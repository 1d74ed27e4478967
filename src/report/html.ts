/**
 * Builds HTML in which every value is text, unless it is itself the result of a template.
 *
 * @module
 */
import { escapeUTF8 } from "entities/escape";
import { printable, truncate } from "../text/terminal.ts";

/** Markup that is known to be ours. */
export class Markup {
  constructor(readonly source: string) {}
}

/** What a template takes. `false` and `undefined` leave nothing, so that a part can be optional. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

/** The characters of a cell or a name, and of a sentence, that are shown. They bound a page's size. */
const LENGTH = { value: 80, sentence: 400 };

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return "";
  if (typeof content === "object") return content.map(render).join("");
  return escapeUTF8(printable(String(content)));
}

/** A template's markup, with its values escaped. A line break in the template is a space. */
export function html(strings: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(
    strings.map((part, i) => part.replace(/\s*\n\s*/g, "\n") + render(values[i])).join(""),
  );
}

/** A cell's text as it is shown: cut short, and with spaces made visible where they would not be. */
export function visible(text: string, length = LENGTH.value): string {
  return truncate(printable(text.slice(0, 4 * length)), length)
    .replace(/^\s+|\s+$|\s{2,}|[^\S ]/g, (spaces) => "␣".repeat(spaces.length));
}

/** A cell or a column's name. Its direction of writing does not affect the text around it. */
export function value(text: string): Markup {
  return text === "" ? html`<i class="gap">empty</i>` : html`<bdi>${visible(text)}</bdi>`;
}

/** A sentence that may quote cells, cut short. */
export function sentence(text: string): string {
  return truncate(printable(text.slice(0, 4 * LENGTH.sentence)), LENGTH.sentence);
}
