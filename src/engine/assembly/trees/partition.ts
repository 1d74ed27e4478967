/** The table that trees read, and the test by which a branch sends its rows one way or the other. */

let table: usize = 0;
let columnBytes: usize = 0;

/** Names the table: floats, column after column, of `rows` rows. */
export function useTable(address: usize, rows: usize): void {
  table = address;
  columnBytes = rows * 4;
}

/** The address of a column's values. */
export function columnAt(column: usize): usize {
  return table + column * columnBytes;
}

/** The value in a column of the row whose number lies at `row`. */
export function cellAt(values: usize, row: usize): f32 {
  return load<f32>(values + load<u32>(row) * 4);
}

/** A category's code. The mask keeps every table of codes within its bounds. */
export function codeAt(values: usize, row: usize): usize {
  return (cellAt(values, row) as i32) & 255;
}

/**
 * Of the row numbers from `start` up to `end`, moves those that fail a test to the front, and returns
 * where the others begin. With a `set` of bits a code passes if it is in it, and otherwise a number
 * passes if it is above `threshold`. The loops have no branch that the processor could mispredict.
 */
// deno-fmt-ignore
export function partition(
  start: usize, end: usize, values: usize, threshold: f32, set: usize,
): usize {
  let passed = start;
  if (set) {
    for (let at = start; at < end; at += 4) {
      const code = inline.always(codeAt(values, at));
      inline.always(swap(at, passed));
      passed += 4 * (~(load<u8>(set + (code >> 3)) as usize >> (code & 7)) & 1);
    }
  } else {
    for (let at = start; at < end; at += 4) {
      const fails = !(inline.always(cellAt(values, at)) > threshold);
      inline.always(swap(at, passed));
      passed += 4 * (fails as usize);
    }
  }
  return passed;
}

/** Exchanges the words at two addresses. */
export function swap(first: usize, second: usize): void {
  const kept = load<u32>(first);
  store<u32>(first, load<u32>(second));
  store<u32>(second, kept);
}
