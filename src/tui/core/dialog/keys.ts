import { clamp } from "../../../stats/summary.ts";
import type { Dialog, Menu, Page, Prompt } from "./types.ts";
import { dialogHeight } from "../layout.ts";
import { inView, moved } from "../cursor.ts";
import type { State } from "../state.ts";

type Texts = readonly [before: string, after: string];

function edited([before, after]: Texts, key: string): Texts {
  const [last = "", first = ""] = [[...before].at(-1), [...after].at(0)];
  const shorter = before.slice(0, before.length - last.length);
  switch (key) {
    case "left":
      return [shorter, last + after];
    case "right":
      return [before + first, after.slice(first.length)];
    case "home":
    case "ctrl+a":
      return ["", before + after];
    case "end":
    case "ctrl+e":
      return [before + after, ""];
    case "backspace":
      return [shorter, after];
    case "delete":
      return [before, after.slice(first.length)];
    case "alt+b":
    case "alt+left": {
      const start = before.replace(/\S*\s*$/, "");
      return [start, before.slice(start.length) + after];
    }
    case "alt+f":
    case "alt+right": {
      const [word] = /^\s*\S*/.exec(after)!;
      return [before + word, after.slice(word.length)];
    }
    case "alt+backspace":
    case "ctrl+w":
      return [before.replace(/[^\s/.]*[\s/.]*$/, ""), after];
    case "ctrl+u":
      return ["", after];
    case "ctrl+k":
      return [before, ""];
    default:
      return [before, after];
  }
}

function retyped(state: State, prompt: Prompt<State>, [before, after]: Texts): State {
  const next = { ...state, dialog: { ...prompt, before, after, offered: false, error: undefined } };
  const same = before + after === prompt.before + prompt.after;
  return same ? next : prompt.change?.(next, before + after) ?? next;
}

/** Puts text at a prompt's caret. */
export function typed(state: State, prompt: Prompt<State>, text: string): State {
  return retyped(state, prompt, [(prompt.offered ? "" : prompt.before) + text, prompt.after]);
}

function pressInPrompt(state: State, prompt: Prompt<State>, key: string): State {
  const closed = { ...state, dialog: undefined };
  if (key === "escape") return prompt.cancel?.(closed) ?? closed;
  if ([...key].length === 1) return typed(state, prompt, key);
  if (key !== "enter") return retyped(state, prompt, edited([prompt.before, prompt.after], key));
  const outcome = prompt.submit(closed, (prompt.before + prompt.after).trim());
  return typeof outcome === "string"
    ? { ...state, dialog: { ...prompt, error: outcome } }
    : outcome;
}

function pressInMenu(state: State, menu: Menu<State>, key: string): State {
  const closed = { ...state, dialog: undefined };
  if (key === "escape" || key === "q") return closed;
  if (key === "enter" || key === " ") return menu.items[menu.cursor.at].pick(closed);
  const numbered = /^[1-9]$/.test(key) ? menu.items[Number(key) - 1] : undefined;
  if (numbered !== undefined) return numbered.pick(closed);
  const height = dialogHeight(state.size);
  const cursor = inView(moved(menu.cursor, key, height), menu.items.length, height);
  return { ...state, dialog: { ...menu, cursor } };
}

function pressInPage(state: State, page: Page<State>, key: string): State {
  const closed = { ...state, dialog: undefined };
  if (["escape", "enter", "q", "?", " "].includes(key)) return page.close?.(closed) ?? closed;
  const height = dialogHeight(state.size);
  const last = Math.max(0, page.lines(state.size.width).length - height);
  const { at } = moved({ at: Math.min(page.top, last), top: 0 }, key, height);
  return { ...state, dialog: { ...page, top: clamp(at, 0, last) } };
}

/** What a key does while a dialog is open. */
export function pressInDialog(state: State, dialog: Dialog<State>, key: string): State {
  switch (dialog.kind) {
    case "prompt":
      return pressInPrompt(state, dialog, key);
    case "menu":
      return pressInMenu(state, dialog, key);
    case "page":
      return pressInPage(state, dialog, key);
  }
}
