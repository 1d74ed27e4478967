import { localName } from "../../io/location.ts";
import type { Choices } from "./choices.ts";
import type { Source } from "./source.ts";

/** A path that the user typed, with `~` as a shell would take it. */
export function typedPath(path: string): string {
  return path.replace(
    /^~(?=[/\\])/,
    (tilde) => Deno.env.get("HOME") ?? Deno.env.get("USERPROFILE") ?? tilde,
  );
}

/** The files that a session reads, which nothing may be written over. */
export function inputsOf({ source, choices }: { source: Source; choices: Choices }): string[] {
  return [
    source.path,
    choices.reference ?? [],
    choices.model ?? [],
    choices.rulesFile ?? [],
    choices.related ?? [],
  ].flat();
}

/** A path without the ending that gives its format. */
export function stemOf(path: string): string {
  return localName(path).replace(/(\.\w+)?(\.gz)?[/\\]*$/, "");
}
