/**
 * The addresses of database servers, and the passwords in them.
 *
 * @module
 */

const URL_START = /^(jdbc:)?[a-z][a-z\d+.-]+:\/\//i;
/** Up to the last `@`, so that a password whose `@`, `/` or `#` is not escaped is still found. */
const USER_PASSWORD = /^([^/]*\/\/[^:/]*):(.*)@/s;
const PASSWORD_PARAMETER = /(?<=[?&])password=([^&#]*)&?/g;
/** Also `sslpassword`, and the spellings that no server takes. */
const ANY_PASSWORD_PARAMETER = /(?<=[?&;])\w*password=[^&#]*&?/gi;
/** A password in libpq's `host=… password=…`, and in an address that is not well formed. */
const STRAY_PASSWORD = /(?<=\bpassword\s*=).*|(?<=\bpostgres(ql)?:\/*[^:/]*:).*(?=@)/is;

/** The passwords that {@linkcode setPasswordAside} took, by the rest of their addresses. */
const passwords = new Map<string, string>();

/** Whether `input` is a URL of any scheme, rather than a path. */
export function isAddress(input: string): boolean {
  return URL_START.test(input);
}

/** Undoes `%20` and the like. A percent sign that starts no such code is itself. */
export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** `input` as it may be shown or stored. Anything but an address is returned as it is. */
export function withoutPassword(input: string): string {
  if (!isAddress(input)) return input;
  return input.replace(USER_PASSWORD, "$1@").replace(ANY_PASSWORD_PARAMETER, "")
    .replace(/[?&](?=#|$)/, "");
}

/** The name of an input that has failed, which may be an address that was taken for a path. */
export function withoutAnyPassword(input: string): string {
  return isAddress(input) ? withoutPassword(input) : input.replace(STRAY_PASSWORD, "…");
}

/** The password in an address, or the one that was set aside from it. */
export function passwordOf(address: string): string | undefined {
  const written = USER_PASSWORD.exec(address)?.[2] ??
    [...address.matchAll(PASSWORD_PARAMETER)].at(-1)?.[1];
  return written === undefined ? passwords.get(serverOf(address)) : percentDecode(written);
}

/**
 * Takes the password out of an address, and keeps it in memory for the connection. The rest can
 * then pass through messages, reports and saved files, none of which has to take care.
 */
export function setPasswordAside(input: string): string {
  const password = isAddress(input) ? passwordOf(input) : undefined;
  if (password !== undefined) passwords.set(serverOf(input), password);
  return withoutPassword(input);
}

/** An address without its password and its `#table`. */
export function serverOf(address: string): string {
  return withoutPassword(address).replace(/#.*/s, "");
}
