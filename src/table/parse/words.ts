/** Spellings of "no value" in any column, in lower case. */
const MISSING = [
  "na",
  "n/a",
  "n.a.",
  "#n/a",
  "#na",
  "<na>",
  "nan",
  "nat",
  "null",
  "(null)",
  "\\n",
  "?",
];

/** Spellings of "no value" among numbers and dates. Among labels they are labels. */
const NO_QUANTITY = ["none", "nil", "missing", "undefined", "-nan", "-", "--", "–", "—", ".", ".."];

const AMONG_LABELS: ReadonlySet<string> = new Set(MISSING);
const AMONG_QUANTITIES: ReadonlySet<string> = new Set([...MISSING, ...NO_QUANTITY]);

/** A test for trimmed texts that mean "no value": the `stated` ones, or else the usual ones. */
export function missingTest(
  among: "labels" | "quantities",
  stated?: readonly string[],
): (text: string) => boolean {
  if (stated) return (text) => text === "" || stated.includes(text);
  const usual = among === "labels" ? AMONG_LABELS : AMONG_QUANTITIES;
  return (text) => text === "" || (text.length < 10 && usual.has(text.toLowerCase()));
}

const BOOLEANS: ReadonlyMap<string, boolean> = new Map([
  ..."true t yes y wahr vrai verdadero".split(" ").map((word) => [word, true] as const),
  ..."false f no n falsch faux falso".split(" ").map((word) => [word, false] as const),
]);

/** The truth value that trimmed `text` spells, if any. */
export function parseBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(text.toLowerCase());
}
