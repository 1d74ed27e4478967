import type { Key } from "ink";

const NAMES = {
  upArrow: "up",
  downArrow: "down",
  leftArrow: "left",
  rightArrow: "right",
  pageUp: "pageup",
  pageDown: "pagedown",
  home: "home",
  end: "end",
  return: "enter",
  escape: "escape",
  tab: "tab",
  backspace: "backspace",
  delete: "delete",
} as const;

function nameOf(character: string): string {
  if (character === "\r" || character === "\n") return "enter";
  if (character === "\t") return "tab";
  const code = character.charCodeAt(0);
  return code < 32 ? `ctrl+${String.fromCharCode(code + 96)}` : character;
}

/**
 * The keys in one of Ink's input events: a character, `ctrl+x`, `alt+x`, or a name such as
 * `pagedown`. Keys that are typed fast arrive together, and Esc twice arrives as Esc with Alt.
 */
export function keysOf(input: string, key: Partial<Key>): string[] {
  const named = Object.entries(NAMES).find(([flag]) => key[flag as keyof Key])?.[1];
  const keys = named ? [named] : key.ctrl ? [`ctrl+${input}`] : Array.from(input, nameOf);
  if (!key.meta) return keys;
  return named === "escape" ? [named, named] : [`alt+${keys[0]}`, ...keys.slice(1)];
}
