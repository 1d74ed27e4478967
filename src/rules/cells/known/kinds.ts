/**
 * The kinds of value whose validity a standard decides.
 *
 * @module
 */
import { isPossiblePhoneNumber } from "libphonenumber-js/min";
// @ts-types="@types/validator"
import validator from "validator/validator.min.js";
import { countriesNear, isCountry } from "./countries.ts";

/** A kind of value. */
export interface Kind {
  /** To follow "a valid". */
  readonly noun: string;
  /** What its values look like, valid or not. It spares other columns the test. */
  readonly look: RegExp;
  /** Where the look says too little, what the words of the column's name must match. */
  readonly named?: RegExp;
  /** About how often a value of that look is valid by chance. */
  readonly chance: number;
  /** Whether a value of that look can only be invalid by its check digit. */
  readonly checked?: boolean;
  /** Whether its values are those of a list, which a table may rightly go beyond. */
  readonly listed?: boolean;
  isValid(text: string): boolean;
  /** What an invalid text may have been meant as. */
  repairs?(text: string): string[];
}

const compact = (text: string): string => text.replace(/[- ]/g, "");
const repadded = (...widths: number[]) => (text: string): string[] =>
  widths.filter((width) => width > text.length && width <= text.length + 2)
    .map((width) => text.padStart(width, "0"));
const capitals = (text: string): string[] => [text.toUpperCase()];

/** EAN-8, UPC, EAN-13 or GTIN-14. A UPC is an EAN-13 without its first zero. */
function isArticleNumber(text: string): boolean {
  const digits = compact(text);
  return validator.isEAN(digits.length === 12 ? `0${digits}` : digits);
}

function isListed(type: "region" | "currency", look: RegExp): (code: string) => boolean {
  let names: Intl.DisplayNames | undefined;
  return (code) =>
    look.test(code) &&
    (names ??= new Intl.DisplayNames("en", { type, fallback: "none" })).of(code) !== undefined;
}

/** Only its length is checked, since numbering plans change. Any national number has 7 to 12 digits. */
function isPhoneNumber(text: string, country?: "US"): boolean {
  const number = text.replace(/^00(?=[1-9])/, "+");
  if (country !== undefined || number.startsWith("+")) {
    return isPossiblePhoneNumber(number, country);
  }
  return /^(?:[-.()/ ]*\d){7,12}(?: ?(?:x|ext\.?) ?\d+)?$/i.test(number);
}

function angle(noun: string, named: RegExp, low: number, high: number): Kind {
  const isValid = (text: string): boolean => !(Number(text) < low || Number(text) > high);
  return { noun, named, look: /^-?\d+\.\d+$/, chance: 0.1, isValid };
}

const PHONE = {
  noun: "phone number",
  look: /^[+(]?\d[-\d.()/ ]{5,20}\d(?: ?(?:x|ext\.?) ?\d+)?$/i,
  chance: 0.3,
};

/** By their names in a model file. Of kinds that fit a column about as well, the first is taken. */
export const KINDS: Readonly<Record<string, Kind>> = {
  mail: {
    noun: "mail address",
    look: /^\S+@\S+$/,
    chance: 0.01,
    isValid: (text) => validator.isEmail(text),
    repairs: (text) => [
      text.replace(/^mailto:|^.*<|>$|[.,;]+$/gi, "").replace(/ ?[([ ]at[)\] ] ?/i, "@")
        .replace(/\s/g, "").replace(/([@.])\1+/g, "$1").replace(/,(?=\w+$)/, "."),
    ],
  },
  doi: {
    noun: "DOI",
    look: /^\S*10\.\d+\/\S/,
    chance: 0.01,
    isValid: (text) =>
      /^(?:doi: ?|https?:\/\/(?:dx\.)?doi\.org\/)?10\.\d{4,9}(?:\.\d+)*\/\S+$/i.test(text),
  },
  web: {
    noun: "web address",
    look: /^(?:https?:|www\.)/i,
    chance: 0.01,
    isValid: (text) =>
      validator.isURL(text.replace(/(?<=\w\/.*) /g, "%20"), {
        allow_underscores: true,
        disallow_auth: true,
      }),
    repairs: (text) => [
      text.replace(/^(?:h?t+p(s?)[:;/]+)+/i, "http$1://").replace(/\s/g, "").replace(
        /[.,]{2,}|,/,
        ".",
      ),
    ],
  },
  ip: {
    noun: "IP address",
    look: /^\d+\.\d+\.\d+\.\d+$/,
    chance: 0.3,
    isValid: (text) => validator.isIP(text),
  },
  iban: {
    noun: "IBAN",
    look: /^[A-Z]{2}\d\d(?: ?[A-Z\d]){11,30}$/,
    chance: 1 / 97,
    checked: true,
    isValid: (text) => validator.isIBAN(text),
  },
  isin: {
    noun: "ISIN",
    look: /^[A-Z]{2}[A-Z\d]{9}\d$/,
    chance: 0.1,
    checked: true,
    isValid: (text) => validator.isISIN(text),
  },
  issn: {
    noun: "ISSN",
    look: /^\d{4}-?\d{3}[\dX]$/i,
    chance: 1 / 11,
    checked: true,
    isValid: (text) => validator.isISSN(text),
    repairs: repadded(8),
  },
  isbn: {
    noun: "ISBN",
    look: /^(?:97[89][- ]?)?(?:\d[- ]?){9}[\dX]$/i,
    chance: 0.1,
    checked: true,
    isValid: (text) =>
      validator.isISBN(text.toUpperCase()) || (compact(text).length > 11 && isArticleNumber(text)),
    repairs: repadded(10),
  },
  ean: {
    noun: "EAN or UPC",
    look: /^(?:\d{8}|(?:\d[- ]?){11,13}\d)$/,
    chance: 0.1,
    checked: true,
    isValid: isArticleNumber,
    repairs: repadded(12),
  },
  luhn: {
    noun: "card or Luhn number",
    look: /^(?:\d[- ]?){7,19}\d$/,
    chance: 0.1,
    checked: true,
    isValid: (text) => /^[-\d ]{8,}$/.test(text) && validator.isLuhnNumber(text),
  },
  americanPhone: {
    ...PHONE,
    look: /^(?:\+?1[-. ]?)?(?:\(\d{3}\) ?|\d{3}[-. ])\d{3}[-. ]\d{4}\b/,
    isValid: (text) => isPhoneNumber(text, "US"),
  },
  internationalPhone: {
    ...PHONE,
    look: /^\+\d[-\d.()/ ]{7,}$/,
    isValid: (text) => isPhoneNumber(text),
  },
  phone: {
    ...PHONE,
    named: /phone|\b(?:tel|mobile|fax|telefon)\b/,
    isValid: (text) => isPhoneNumber(text),
  },
  point: {
    noun: "latitude and longitude",
    look: /^\(?-?\d+\.\d{3,}, ?-?\d+\.\d{3,}\)?$/,
    chance: 0.3,
    isValid: (text) => validator.isLatLong(text),
  },
  latitude: angle("latitude", /\b(?:lat|latitude)$/, -90, 90),
  // Some count from 0 to 360.
  longitude: angle("longitude", /\b(?:lon|lng|long|longitude)$/, -180, 360),
  country: {
    noun: "name of a country",
    look: /^\p{L}[\p{L} .,'’&()-]{3,50}$/u,
    chance: 0.01,
    listed: true,
    isValid: isCountry,
    repairs: countriesNear,
  },
  currency: {
    noun: "currency code",
    look: /^[A-Z]{3}$/,
    chance: 0.02,
    listed: true,
    isValid: isListed("currency", /^[A-Z]{3}$/),
    repairs: capitals,
  },
  alpha3: {
    noun: "country code",
    look: /^[A-Z]{3}$/,
    chance: 0.1,
    listed: true,
    isValid: (text) => text === text.toUpperCase() && validator.isISO31661Alpha3(text),
    repairs: capitals,
  },
  alpha2: {
    noun: "country code",
    look: /^[A-Z]{2}$/,
    // Half the states of the US have the code of a country.
    chance: 0.55,
    listed: true,
    isValid: isListed("region", /^[A-Z]{2}$/),
    repairs: capitals,
  },
};
