import type { Random } from "../../src/stats/random.ts";

const KEYBOARD = ["1234567890", "qwertyuiop", "asdfghjkl;", "zxcvbnm,./"];

function keyNear(character: string, random: Random): string {
  const lower = character.toLowerCase();
  const line = KEYBOARD.findIndex((keys) => keys.includes(lower));
  const near = line >= 0 && random.uniform() < 0.6 &&
    KEYBOARD[line + random.pick([-1, 0, 0, 1])]
      ?.[KEYBOARD[line].indexOf(lower) + random.pick([-1, 0, 1])];
  const key = near || random.pick(KEYBOARD[1 + random.integer(3)].replace(/\W/g, ""));
  return character !== lower && random.uniform() < 0.7 ? key.toUpperCase() : key;
}

/** One slip of the hand: a key is missed, added, doubled, replaced, or struck too early. */
export function slip(text: string, random: Random): string {
  const at = random.integer(text.length);
  const [head, own, tail] = [text.slice(0, at), text[at] ?? "", text.slice(at + 1)];
  return random.pick([
    () => head + tail,
    () => head + tail,
    () => head + keyNear(own, random) + own + tail,
    () => head + own + keyNear(own, random) + tail,
    () => head + own + own + tail,
    () => head + keyNear(own, random) + tail,
    () => head + tail.slice(0, 1) + own + tail.slice(1),
    () => head + tail.slice(0, 1) + own + tail.slice(1),
  ])();
}
