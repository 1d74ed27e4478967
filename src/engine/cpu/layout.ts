/** How to walk two arrays in step: the size of each axis, and each array's stride along it. */
export interface Walk {
  readonly sizes: number[];
  readonly first: number[];
  readonly second: number[];
}

/** The product of the sizes from axis `start` up to `end`. */
export function span(shape: readonly number[], start = 0, end = shape.length): number {
  let size = 1;
  for (let axis = start; axis < end; axis++) size *= shape[axis];
  return size;
}

/**
 * The strides, in bytes, of a dense array of 32-bit elements that is broadcast to `rank` axes. An
 * axis of size 1 has stride 0.
 */
export function stridesOf(shape: readonly number[], rank = shape.length): number[] {
  const strides: number[] = [];
  for (let axis = shape.length - rank; axis < shape.length; axis++) {
    strides.push(axis < 0 || shape[axis] === 1 ? 0 : 4 * span(shape, axis + 1));
  }
  return strides;
}

/** The same walk in as few axes as can be, but at least `rank`: neighbours merge where they can. */
export function simplify(walk: Walk, rank: number): Walk {
  const sizes: number[] = [], first: number[] = [], second: number[] = [];
  for (let axis = 0; axis < walk.sizes.length; axis++) {
    const size = walk.sizes[axis], a = walk.first[axis], b = walk.second[axis];
    if (size === 1) continue;
    const last = sizes.length - 1;
    const merges = last >= 0 && first[last] === a * size && second[last] === b * size;
    const to = merges ? last : last + 1;
    sizes[to] = merges ? sizes[last] * size : size;
    first[to] = a;
    second[to] = b;
  }
  while (sizes.length < rank) {
    sizes.unshift(1);
    first.unshift(0);
    second.unshift(0);
  }
  return { sizes, first, second };
}

/** Visits each position along the first `axes` axes, in order, with its offset in each array. */
export function forEachOffset(
  { sizes, first, second }: Walk,
  axes: number,
  visit: (first: number, second: number, count: number) => void,
): void {
  const positions = span(sizes, 0, axes);
  for (let count = 0; count < positions; count++) {
    let a = 0, b = 0;
    for (let axis = axes - 1, rest = count; axis >= 0; axis--) {
      const index = rest % sizes[axis];
      rest = (rest - index) / sizes[axis];
      a += index * first[axis];
      b += index * second[axis];
    }
    visit(a, b, count);
  }
}
