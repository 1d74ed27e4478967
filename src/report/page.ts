import { basename, resolve } from "node:path";
import { counted, formatNumber } from "../text/numbers.ts";
import { VERSION } from "../version.ts";
import { type Content, html, Markup, sentence } from "./html.ts";
import { STYLE } from "./style.ts";
import { isAddress, withoutPassword } from "../io/address.ts";

/** The top of a report. */
export interface Heading {
  /** What kind of report it is. */
  readonly kind: string;
  readonly title: string;
  /** The result, in a sentence or two. */
  readonly lead: string;
  readonly figures: readonly (readonly [figure: string, meaning: string])[];
}

/** The browser itself refuses scripts and requests, should any markup ever get through. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

/** A whole HTML document that needs nothing outside itself. */
export function page({ kind, title, lead, figures }: Heading, body: Content): string {
  const date = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  return html`
    <!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${POLICY}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>${sentence(title)}: ${kind.toLowerCase()}</title>
        ${new Markup(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <header>
          <p class="kicker">${kind} · ${date}</p>
          <h1>${sentence(title)}</h1>
          <p class="lead">${sentence(lead)}</p>
          <dl class="figures">
            ${figures.map(([figure, meaning]) =>
              html`
                <div>
                  <dt>${meaning}</dt>
                  <dd>${figure}</dd>
                </div>
              `
            )}
          </dl>
        </header>
        <main>${body}</main>
        <footer>Made with oddrow ${VERSION}.</footer>
      </body>
    </html>
  `.source.trimStart();
}

/** A count as a figure of a heading, with the noun that fits it. */
export function countFigure(count: number, singular: string, plural: string): [string, string] {
  return [formatNumber(count), count === 1 ? singular : plural];
}

/** A line for the items that a list leaves out, if there are any. */
export function omitted(count: number, noun: string): Content {
  return count > 0 && html`<p class="muted">${counted(count, `more ${noun}`)} not shown.</p>`;
}

/** A file as a report names it. Its folders would tell the reader about the sender's computer. */
export function fileName(path: string): string {
  if (isAddress(path)) return basename(withoutPassword(path).replace(/\?[^#]*/, ""));
  return path === "-" ? "standard input" : basename(resolve(path));
}

/** The most notes that are shown. */
const NOTES = 30;
/** A last sentence about a flag, which is of no use to a reader who does not run the command. */
const ADVICE = /(?<=\.) [^."]*--[a-z].*$/;

/** The different ones of `notes`, each with any of `paths` cut down to the file's name. */
export function noteList(notes: readonly string[], paths: readonly string[]): Content {
  const nested = paths.filter((path) => /[/\\]/.test(path));
  const different = [...new Set(notes.map((note) => note.replace(ADVICE, "")))]
    .map((note) =>
      nested.reduce((text, path) => text.replaceAll(path, () => fileName(path)), note)
    );
  return different.length > 0 && html`
    <h3>Notes</h3>
    <ul>${different.slice(0, NOTES).map((note) => html`<li>${sentence(note)}</li>`)}</ul>
    ${omitted(different.length - NOTES, "note")}
  `;
}
