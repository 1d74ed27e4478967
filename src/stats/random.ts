/** Scrambles 32 bits so that every input bit reaches every output bit. */
function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Folds a 32-bit value into a running hash. */
export function mixHash(hash: number, value: number): number {
  return scramble((scramble(hash) + 0x9e3779b9) ^ value);
}

/** A 32-bit hash of a text. */
export function hashText(text: string, seed = 0): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = mixHash(hash, text.charCodeAt(i));
  return hash;
}

/** To sample one integer in so many, or more, listing them all is faster than noting which moved. */
const DENSE_SAMPLE = 32;

/** A seeded stream of random numbers (the SFC32 generator). */
export class Random {
  #a: number;
  #b: number;
  #c: number;
  #count = 1;
  #spareNormal = NaN;

  constructor(seed: number) {
    this.#a = mixHash(seed, 1) | 0;
    this.#b = mixHash(Math.floor(seed / 2 ** 32), this.#a) | 0;
    this.#c = mixHash(this.#a, this.#b) | 0;
    for (let i = 0; i < 8; i++) this.bits();
  }

  /** Where the stream stands, so that a kernel can draw from it and hand it back. */
  get state(): Int32Array {
    return Int32Array.of(this.#a, this.#b, this.#c, this.#count);
  }

  set state(words: Int32Array) {
    [this.#a, this.#b, this.#c, this.#count] = words;
  }

  /** 32 random bits, as an unsigned integer. Also serves to seed another stream. */
  bits(): number {
    const result = (this.#a + this.#b + this.#count) | 0;
    this.#count = (this.#count + 1) | 0;
    this.#a = this.#b ^ (this.#b >>> 9);
    this.#b = (this.#c + (this.#c << 3)) | 0;
    this.#c = (((this.#c << 21) | (this.#c >>> 11)) + result) | 0;
    return result >>> 0;
  }

  /** Uniform between `low` and `high`, both excluded. */
  uniform(low = 0, high = 1): number {
    return low + (high - low) * (this.bits() + 0.5) / 2 ** 32;
  }

  /** Uniform over the integers from 0 to `count - 1`. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.#spareNormal;
    this.#spareNormal = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const u = this.uniform(-1, 1);
      const v = this.uniform(-1, 1);
      const square = u * u + v * v;
      if (square >= 1) continue;
      const stretch = Math.sqrt(-2 * Math.log(square) / square);
      this.#spareNormal = v * stretch;
      return u * stretch;
    }
  }

  /** One of `items`. */
  pick<T>(items: ArrayLike<T>): T {
    return items[this.integer(items.length)];
  }

  /** Shuffles `items` in place and returns them. */
  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }

  /** Up to `size` different integers below `count`, in random order, in time that follows `size`. */
  sample(count: number, size: number): Uint32Array {
    const chosen = new Uint32Array(Math.min(size, count));
    if (count <= DENSE_SAMPLE * size) {
      const left = new Uint32Array(count).map((_, i) => i);
      return chosen.map((_, i) => {
        const j = i + this.integer(count - i);
        const drawn = left[j];
        left[j] = left[i];
        return drawn;
      });
    }
    const moved = new Map<number, number>();
    for (let i = 0; i < chosen.length; i++) {
      const j = i + this.integer(count - i);
      chosen[i] = moved.get(j) ?? j;
      moved.set(j, moved.get(i) ?? i);
    }
    return chosen;
  }
}
