/** A name in quotes, inside which SQL gives no character a meaning but the quote and NUL. */
export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""').replaceAll("\0", "\ufffd")}"`;
}

/** Text in quotes, for the places where SQL takes no parameter. */
export function literal(text: string): string {
  return `'${text.replaceAll("'", "''").replaceAll("\0", "\ufffd")}'`;
}
