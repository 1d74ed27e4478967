/**
 * Every key of the UI. Screens bind actions, never keys, so a key has one meaning on all of them.
 *
 * @module
 */

/** By action, its keys as `keysOf` names them. */
export const KEYMAP = {
  open: ["enter"],
  back: ["escape"],
  switchView: ["tab"],
  toggle: [" "],
  help: ["?"],
  notes: ["!"],
  compare: ["v"],
  curves: ["V"],
  quit: ["q"],

  line: ["up", "down", "k", "j"],
  page: ["pageup", "pagedown", "ctrl+b", "ctrl+f", "ctrl+u", "ctrl+d"],
  ends: ["g", "G", "home", "end"],
  sideways: ["left", "right", "h", "l"],
  pageSideways: ["H", "L"],
  endsSideways: ["0", "$"],
  search: ["/"],
  nextMatch: ["n", "N"],
  goToRow: [":"],
  goToSuspect: ["b"],

  accept: ["y"],
  takeGuess: ["Y"],
  anomaly: ["a"],
  normal: ["o"],
  unsure: ["m"],
  edit: ["e"],
  note: ["#"],
  dismiss: ["d"],
  takeBack: ["x"],
  undo: ["u"],
  setAll: ["E"],
  all: ["A"],
  values: ["M"],
  questions: ["I"],

  filter: ["f"],
  expression: ["&"],
  likeCell: ["="],
  sort: ["s"],
  rerank: ["r"],
  endRerank: ["R"],
  moveThreshold: ["-", "+"],
  typeThreshold: ["t"],
  pin: ["p"],
  hide: ["z"],
  unhide: ["Z"],
  copy: ["c"],
  write: ["w"],

  role: ["T"],
  id: ["i"],
  context: ["C"],
  sheet: ["S"],
  carryOver: ["P"],
} as const satisfies Record<string, readonly string[]>;

/** What a key can mean. */
export type Action = keyof typeof KEYMAP;

const LABELS: Readonly<Partial<Record<Action, string>>> = {
  open: "Enter",
  back: "Esc",
  switchView: "Tab",
  toggle: "Space",
  line: "↑ ↓",
  page: "PgUp PgDn",
  ends: "g G",
  sideways: "← →",
};

/** An action's keys, as the footer and the help write them. */
export function labelOf(action: Action): string {
  return LABELS[action] ?? KEYMAP[action].join(" ");
}

/** The action that a key stands for, if any. */
export function actionOf(key: string): Action | undefined {
  const actions = Object.keys(KEYMAP) as Action[];
  return actions.find((action) => (KEYMAP[action] as readonly string[]).includes(key));
}

/** Which way one of a pair of keys goes: -1 for the first of the pair, and 1 for the second. */
export function directionOf(key: string): 1 | -1 {
  const keys: readonly string[] = KEYMAP[actionOf(key)!];
  return keys.indexOf(key) % 2 === 0 ? -1 : 1;
}
