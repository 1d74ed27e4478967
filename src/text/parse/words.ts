/** Ways to write "no value" in any column. */
const NO_VALUE = /^(?:|#?n\/?a|n\.a\.|<na>|nan|nat|null|\(null\)|\\n|\?)$/i;

/** Ways to write "no value" among numbers and dates. Among labels they are labels. */
const NO_QUANTITY = /^(?:none|nil|missing|undefined|-nan|[-–—]{1,3}|\.{1,3})$/i;

/** A test for trimmed texts that mean "no value": the `stated` ones, or else the usual ones. */
export function missingTest(
  among: "labels" | "quantities",
  stated?: readonly string[],
): (text: string) => boolean {
  if (stated) return (text) => text === "" || stated.includes(text);
  return (text) => NO_VALUE.test(text) || (among === "quantities" && NO_QUANTITY.test(text));
}

/** The usual ways to write "no value" as one pattern, for a search that ignores case. */
export function missingPattern(among: "labels" | "quantities"): string {
  return among === "labels" ? NO_VALUE.source : `${NO_VALUE.source}|${NO_QUANTITY.source}`;
}

const BOOLEANS: ReadonlyMap<string, boolean> = new Map([
  ..."true t yes y wahr vrai verdadero".split(" ").map((word) => [word, true] as const),
  ..."false f no n falsch faux falso".split(" ").map((word) => [word, false] as const),
]);

/** The truth value that trimmed `text` stands for, if any. */
export function parseBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(text.toLowerCase());
}
