/** Columns of known kinds of value, with valid ones of rare shapes among them, and dummy entries. */
import { KINDS } from "../../../src/rules/cells/known/kinds.ts";
import type { Random } from "../../../src/stats/random.ts";
import { someWord } from "../derived.ts";
import { slip } from "../keystrokes.ts";
import {
  capitalised,
  type Family,
  filledIn,
  perhapsRepeating,
  skewed,
  someName,
} from "./specimen.ts";

/** Draws the first of some ways, and in a few rows one of the others. */
function mostly<T>([usual, ...rare]: readonly T[], random: Random): () => T {
  const share = random.pick([0, 0.005, 0.02, 0.3]);
  return () => rare.length > 0 && random.uniform() < share ? random.pick(rare) : usual;
}

/** Fills in a pattern until it is valid. `C` is a check digit that may be `X`. */
function validOf(kind: string, pattern: string, random: Random): string {
  for (;;) {
    const text = filledIn(pattern.replace(/C$/, () => random.pick("0123456789X")), random);
    if (KINDS[kind].isValid(text)) return text;
  }
}

function digitSlip(text: string, random: Random): string {
  const { index } = random.pick([...text.matchAll(/\d/g)]);
  const [head, own, tail] = [text.slice(0, index), text[index], text.slice(index + 1)];
  const other = String((Number(own) + 1 + random.integer(9)) % 10);
  return head +
    random.pick([
      other + tail,
      other + tail,
      tail.slice(0, 1) + own + tail.slice(1),
      tail,
      own + own + tail,
    ]);
}

const PATTERNS: readonly (readonly [kind: string, ...patterns: string[]])[] = [
  ["issn", "####-###C"],
  ["isbn", "978##########", "#########C", "979-#-###-#####-#"],
  ["isbn", "#-###-#####-C", "978-#-##-######-#"],
  ["ean", "N############", "N#######", "0###########"],
  ["iban", "DE####################", "AT##################", "GB##????##############"],
  ["iban", "ES## #### #### #### #### ####", "BE## #### #### ####"],
  ["luhn", "4###############", "37#############"],
  ["luhn", "N########"],
  ["isin", "US##########", "DE000?#???##"],
  ["americanPhone", "(N##) N##-####", "(N##) N##-#### x##"],
  ["americanPhone", "N##-N##-####"],
  [
    "internationalPhone",
    "+44 7### ######",
    "+33 6 ## ## ## ##",
    "+1 N## N## ####",
    "+81 3-####-####",
  ],
  ["phone", "07### ######", "020 #### ####", "01#1 ### ####"],
  ["ip", "1##.1#.N#.1##", "10.#.#.N#"],
  ["point", "4#.#####, -7#.#####", "-3#.####, 15#.####"],
];

/** Numbers with a check digit or a plan. */
export const numbered: Family = (random) => {
  const [kind, ...patterns] = random.pick(PATTERNS);
  const pattern = mostly(patterns, random);
  return {
    name: /phone/i.test(kind) ? "phone" : random.pick(["id", "code", "number"]),
    make: perhapsRepeating(() => validOf(kind, pattern(), random), random),
    spoil: (text) => digitSlip(text, random),
  };
};

function mailMaker(random: Random): () => string {
  const lower = (): string => someName(random).toLowerCase();
  const ending = skewed(["com", "org", "net", "co.uk", "fr", "edu", "com.au", "io"], random);
  const domain = skewed(
    Array.from({ length: 1 + random.integer(40) }, () => `${lower()}.${ending()}`),
    random,
  );
  const local = mostly([
    () => `${lower()}.${lower()}`,
    () => lower() + random.integer(100),
    () => `${lower()}+${someWord(random)}`,
    () => `${lower()}_o'${lower()}`,
    () => `${someName(random)[0]}-${someName(random)}`,
  ], random);
  return () => `${local()()}@${domain()}`;
}

/** Addresses of mail, of the web and of papers. */
export const addresses: Family = (random) => {
  const path = mostly(["", "/#####", "/a/b.html", "/p_#%20#", ":8080/?q=##&r=#"], random);
  const suffix = mostly([
    "j.abc.20##.##.###",
    "s#####-###-####-#",
    "(SI)####-##(#)##:#<##::A>#.0;2-#",
    "??.#",
  ], random);
  const start = random.pick(["https://", "http://www.", "www."]);
  const [name, make] = random.pick<readonly [string, () => string]>([
    ["mail", mailMaker(random)],
    ["mail", mailMaker(random)],
    [
      "site",
      () =>
        `${start}${someName(random).toLowerCase()}.org${
          path().replace(/#/g, () => `${random.integer(10)}`)
        }`,
    ],
    ["paper", () => filledIn(`10.1###/${suffix()}`, random)],
  ]);
  const spoilers: readonly ((text: string) => string)[] = [
    (text) => text.replace(/[@/]/, random.pick(["", " ", "$&$&", " at ", ".", "#"])),
    (text) => text.replace(/\.(?=\w+$)|\.(?=org)/, random.pick(["", ",", "..", ". "])),
    (text) => text.replace(/(?<=@).*|\.org.*|(?<=\/).*/, ""),
    (text) => `${text.slice(0, 3)} ${text.slice(3)}`,
    () => random.pick(["none", "ask", someName(random), filledIn("N##-####", random)]),
  ];
  return {
    name,
    make: perhapsRepeating(make, random),
    spoil: (text) => random.pick(spoilers)(text),
  };
};

const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const PAIRS = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
const REGIONS = new Intl.DisplayNames("en", { type: "region" });
const COUNTRIES = PAIRS.filter(KINDS.alpha2.isValid);
/** Each list, with entries that tables rightly add to it. */
const LISTS: readonly (readonly [readonly string[], string])[] = [
  [
    COUNTRIES.map((code) => REGIONS.of(code)!),
    "World|Other|Korea, Rep.|Lao PDR|Zanzibar|Euro area",
  ],
  [COUNTRIES, "Other|EL|INT"],
  [
    PAIRS.flatMap((pair) => LETTERS.map((last) => pair + last)).filter(KINDS.alpha3.isValid),
    "WLD|XKX|EUU|GER|SUI",
  ],
  [Intl.supportedValuesOf("currency"), "BTC|RMB"],
];

/** Countries and currencies. */
export const listed: Family = (random) => {
  const [list, further] = random.pick(LISTS);
  const some = random.shuffle([...list]).slice(0, 4 + random.integer(random.pick([10, 120])));
  const added = random.uniform() < 0.25
    ? further.split("|").filter(() => random.uniform() < 0.4)
    : [];
  // Regions and former states, each in few rows.
  const unlisted = list === LISTS[0][0] && random.uniform() < 0.5
    ? Array.from(
      { length: random.integer(Math.ceil(some.length / 3)) },
      () => `${someName(random)} ${random.pick(["", "", someWord(random)])}`.trim(),
    )
    : [];
  const usual = skewed(random.shuffle([...some, ...added]), random);
  return {
    name: "market",
    make: () => unlisted.length > 0 && random.uniform() < 0.04 ? random.pick(unlisted) : usual(),
    spoil: (text) => slip(text, random),
  };
};

/** Degrees of latitude or longitude. */
export const angles: Family = (random) => {
  const [name, limit] = random.pick([["latitude", 90], ["longitude", 180]] as const);
  const [centre, spread] = [
    random.uniform(-0.5, 0.5) * limit,
    random.pick([0.01, 0.1, 0.4]) * limit,
  ];
  return {
    name,
    make: () => (centre + spread * random.uniform(-1, 1)).toFixed(4),
    spoil: (text) =>
      random.pick([Number(text) * 10, Number(text) * 1e4, Number(text) + 1.5 * limit]).toFixed(4),
  };
};

const DUMMIES = "test|test|testing|dummy|fake|asdf|qwerty|asdasd|xxx|foo|sample|demo|aaaa|sdfg"
  .split("|");
const PHRASES = "John Doe|Jane Doe|Mickey Mouse|DO NOT USE|delete me|Lorem ipsum|Foo Bar".split(
  "|",
);

/** Names and addresses, some of them typed to try a form. A few real ones hold such a word. */
export const contacts: Family = (random) => {
  const word = (): string => random.pick(DUMMIES);
  const entry = (): string => {
    const own = word();
    const second = random.pick([own, own, word(), "user", "account", "customer", "1", "123", ""]);
    return random.uniform() < 0.2 ? random.pick(PHRASES) : `${own} ${second}`.trim();
  };
  const titled = (text: string): string => text.split(" ").map(capitalised).join(" ");
  const real = mostly([
    () => `${someName(random)} ${someName(random)}`,
    () => `${someName(random).slice(0, 3)} ${random.pick(["Foo", "Sample", "Tester", "Demo"])}`,
  ], random);
  const [name, make, spoil] = random.pick<readonly [string, () => string, () => string]>([
    ["contact", () => real()(), () => random.pick([titled, titled, String])(entry())],
    [
      "contact",
      () => real()(),
      () => random.pick([titled, (text: string) => text.toUpperCase()])(entry()),
    ],
    [
      "mail",
      mailMaker(random),
      () =>
        `${entry().toLowerCase().replaceAll(" ", random.pick(["", "."]))}@${
          random.pick([word(), "example", "gmail"])
        }.com`,
    ],
    [
      "phone",
      () => filledIn("N##-N##-####", random),
      () => random.pick(["123-456-7890", "000-000-0000", "999-999-9999"]),
    ],
  ]);
  return { name, make, spoil };
};

/** Categories that are rightly called so. */
export const stages: Family = (random) => {
  const labels = Array.from({ length: 3 + random.integer(12) }, () => someWord(random));
  const own = random.pick(["test", "testing", "sample", "demo", `${labels[0].slice(0, 4)} test`]);
  return { name: "stage", make: skewed(random.shuffle([...labels, own]).map(capitalised), random) };
};
