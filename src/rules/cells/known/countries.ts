/**
 * The names of countries, in English.
 *
 * @module
 */
import { folded, SpellingIndex } from "../../../text/spelling.ts";

const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
/** Names in common use that `Intl` lacks: formal, short and former ones. */
const OTHER_NAMES = (
  "USA|United States of America|UAE|Great Britain|England|Scotland|Wales|Northern Ireland|" +
  "Czech Republic|Turkey|Ivory Coast|Swaziland|Macedonia|Burma|Congo|DR Congo|East Timor|Macau|" +
  "Democratic Republic of the Congo|Republic of the Congo|Cabo Verde|Korea|Republic of Korea|" +
  "Russian Federation|Viet Nam|Holland|Vatican|Soviet Union|USSR|Yugoslavia|Czechoslovakia|" +
  "West Germany|East Germany|Zaire|Republic of Ireland|Bosnia-Herzegovina|Serbia and Montenegro"
).split("|");

function keyOf(name: string): string {
  return folded(name.replaceAll("&", "and").replace(/^the /i, "").replace(/\bsaint\b/i, "St"));
}

let known: { names: string[]; keys: Set<string>; index: SpellingIndex } | undefined;

function countries(): NonNullable<typeof known> {
  if (known !== undefined) return known;
  const codes = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
  const regions = (["long", "short"] as const).flatMap((style) => {
    const names = new Intl.DisplayNames("en", { type: "region", style, fallback: "none" });
    return codes.flatMap((code) => names.of(code)?.replace(/ \(.*/, "") ?? []);
  });
  const names = [...new Set([...regions, ...OTHER_NAMES])];
  return known = { names, keys: new Set(names.map(keyOf)), index: new SpellingIndex(names) };
}

/** Whether a text names a country, whatever its case, accents and punctuation. */
export function isCountry(text: string): boolean {
  return countries().keys.has(keyOf(text));
}

/** The countries whose name is one edit from a text, in its case. */
export function countriesNear(text: string): string[] {
  const { names, index } = countries();
  return index.near(text).map(({ at }) =>
    text === text.toUpperCase() ? names[at].toUpperCase() : names[at]
  );
}
