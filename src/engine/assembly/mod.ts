/**
 * The CPU's kernels, in AssemblyScript; `deno task build:kernels` compiles them.
 *
 * They run in the memory of TensorFlow.js's `wasm` backend, so they own none: no static data, no
 * objects, no allocation. Addresses and strides are in bytes, and sizes in elements.
 *
 * Those in `trees` run in a memory of their own, whatever the device.
 *
 * The others work on four floats at a time, even at the end of an array, so that a number is computed
 * alike wherever it stands. They may thus read a little past an input, and write up to 12 bytes past
 * an output, for which the host leaves room.
 */
export { adam } from "./adam";
export { copy, gather, segmentSum } from "./copy";
export { binary, fromBool, toBool, unary, where } from "./elementwise";
export { biasAndLeak, gemm } from "./gemm";
export { cumsum, foldColumns, foldRows, softmax, squaredNorm } from "./reduce";
export { topK } from "./select";
export { useTable } from "./trees/partition";
export { useTask } from "./trees/split";
export { descend, growTree, useTree } from "./trees/tree";
