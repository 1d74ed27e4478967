/** Grows a tree, and takes rows through one. `Tree` in tabular/trees/tree.ts describes its arrays. */
import { SET_WORDS } from "../../cpu/codes";
import { columnAt, partition } from "./partition";
import { bestColumn, bestSet, bestThreshold, chooseSplit } from "./split";

let columns: usize = 0;
let children: usize = 0;
let thresholds: usize = 0;
let categorical: usize = 0;
let sets: usize = 0;

/** Names the arrays of the tree to grow or to descend. */
// deno-fmt-ignore
export function useTree(
  columnsAt: usize, childrenAt: usize, thresholdsAt: usize, categoricalAt: usize, setsAt: usize,
): void {
  columns = columnsAt;
  children = childrenAt;
  thresholds = thresholdsAt;
  categorical = categoricalAt;
  sets = setsAt;
}

/**
 * Grows a tree, level by level, over the `count` rows listed at `rows`, which it reorders. Writes by
 * node the place of its first row to `starts` and the number of its rows to `sizes`, and returns the
 * number of nodes. There must be room for `2 * count + 1` of them, and for `count` sets.
 */
export function growTree(rows: usize, count: usize, starts: usize, sizes: usize): usize {
  let nodes: usize = 1, leaves: usize = 0, words: usize = 0;
  store<u32>(starts, 0);
  store<u32>(sizes, count);
  for (let node: usize = 0, depth: usize = 0, levelEnd = nodes; node < nodes; node++) {
    if (node == levelEnd) {
      depth++;
      levelEnd = nodes;
    }
    const first = load<usize>(starts + node * 4), size = load<usize>(sizes + node * 4);
    const start = rows + first * 4;
    const failed = chooseSplit(start, size, depth)
      ? (partition(start, start + size * 4, columnAt(bestColumn), bestThreshold, bestSet) - start) /
        4
      : 0;
    const isBranch = failed > 0 && failed < size, hasSet = isBranch && bestSet != 0;
    store<i32>(columns + node * 4, isBranch ? bestColumn as i32 : -1);
    store<u32>(children + node * 4, isBranch ? nodes : leaves++);
    store<f32>(thresholds + node * 4, hasSet ? words as f32 : isBranch ? bestThreshold : 0);
    store<bool>(categorical + node, hasSet);
    if (!isBranch) continue;
    if (hasSet) {
      memory.copy(sets + words * 4, bestSet, SET_WORDS * 4);
      words += SET_WORDS;
    }
    store<u32>(starts + nodes * 4, first);
    store<u32>(sizes + nodes * 4, failed);
    store<u32>(starts + nodes * 4, first + failed, 4);
    store<u32>(sizes + nodes * 4, size - failed, 4);
    nodes += 2;
  }
  return nodes;
}

/**
 * Takes the rows listed from `start` up to `end` down from `node`, and leaves those of one leaf
 * together. Writes each row's leaf, counted from `firstLeaf`, to its place in `leaves`. Taking many
 * rows through a node at once is several times faster than walking each row down the tree, where
 * every step waits for the last.
 */
export function descend(
  node: usize,
  start: usize,
  end: usize,
  leaves: usize,
  firstLeaf: u32,
): void {
  while (start < end) {
    const column = load<i32>(columns + node * 4), child = load<u32>(children + node * 4);
    if (column < 0) {
      for (; start < end; start += 4) store<u32>(leaves + load<u32>(start) * 4, firstLeaf + child);
      return;
    }
    const threshold = load<f32>(thresholds + node * 4);
    const set = load<bool>(categorical + node) ? sets + (threshold as usize) * 4 : 0;
    const passed = partition(start, end, columnAt(column), threshold, set);
    if (passed > start) descend(child, start, passed, leaves, firstLeaf);
    node = child + 1;
    start = passed;
  }
}
