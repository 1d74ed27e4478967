import { fstatSync } from "node:fs";
import { OddrowError } from "../../errors.ts";
import type { Reading } from "../reading.ts";
import { PAUSE, readWithPauses } from "./pauses.ts";

/** A file's content, block after block. */
export type Blocks = AsyncIterable<Uint8Array>;

/** The start of some content, and all of it from that same start. */
export interface Peeked {
  readonly head: Uint8Array;
  /** Whether `head` is all there is. */
  readonly complete: boolean;
  readonly blocks: Blocks;
}

/** An input that is open and unpacked. */
export interface Source extends Peeked, Disposable {
  readonly compression?: Reading["compression"];
  /** Whether the content lies as it is in a file that can be opened again. */
  readonly seekable: boolean;
  /** Whether its blocks may include a {@link PAUSE}. */
  readonly live: boolean;
}

/** The first bytes, by which the kind of a file is told. */
export const SNIFFED_BYTES = 4096;

const BLOCK_BYTES = 2 ** 20;

/**
 * Opens a file, a named pipe or (`-`) standard input, and unpacks it if it is compressed. With
 * `marksPauses`, the blocks of a pipe tell where its writer pauses.
 */
export async function openSource(path: string, marksPauses = false): Promise<Source> {
  if (path === "-" && Deno.stdin.isTerminal()) {
    throw new OddrowError("Nothing is piped to it. Pipe a table in, or name a file.");
  }
  using cleanup = new DisposableStack();
  const file = path === "-" ? undefined : cleanup.use(await Deno.open(path));
  const isPipe = marksPauses && !(file ? (await file.stat()).isFile : fstatSync(0).isFile());
  const raw = await peek((isPipe ? readWithPauses : readBlocks)(file ?? Deno.stdin));
  const compression = startsWith(raw.head, "\x1f\x8b") ? "gzip" : undefined;
  const content = compression ? await peek(gunzip(raw.blocks)) : raw;
  const seekable = !compression && file !== undefined && (await file.stat()).isFile;
  const open = cleanup.move();
  const live = isPipe && !compression;
  return { ...content, compression, seekable, live, [Symbol.dispose]: () => open.dispose() };
}

/** Whether `bytes` starts with `signature`, whose characters each stand for a byte. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, i) => bytes[i] === character.charCodeAt(0));
}

/** A comment, or a bracket alone, does not yet tell JSON from CSV. */
function hasLine(head: Uint8Array): boolean {
  return /^(?!\/\/|#|```).*[\p{L}\d].*[\r\n]/mu.test(new TextDecoder().decode(head));
}

/**
 * Looks at the first megabyte or so of `blocks` without using it up. It stops at a pause if what has
 * come `isEnough`: by default a line that tells the format.
 */
export async function peek(blocks: Blocks, isEnough = hasLine): Promise<Peeked> {
  const iterator = blocks[Symbol.asyncIterator]();
  const first: Uint8Array[] = [];
  let [complete, paused] = [false, false];
  for (let size = 0; size < BLOCK_BYTES && !complete && !paused;) {
    const { done, value } = await iterator.next();
    if (done) complete = true;
    else if (value === PAUSE) paused = isEnough(joinBytes(first));
    else size += first[first.push(value) - 1].length;
  }
  const head = joinBytes(first);
  async function* replay(): Blocks {
    yield head;
    if (paused) yield PAUSE;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, complete, blocks: replay() };
}

/** The given runs of bytes as one. */
export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

async function* readBlocks(file: Pick<Deno.FsFile, "read">): Blocks {
  for (let count: number | null = 0; count !== null;) {
    const block = new Uint8Array(BLOCK_BYTES);
    let size = 0;
    while (size < block.length && (count = await file.read(block.subarray(size))) !== null) {
      size += count;
    }
    if (size > 0) yield block.subarray(0, size);
  }
}

async function* gunzip(blocks: Blocks): Blocks {
  const [zlib, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const unpacker = zlib.createGunzip({ chunkSize: BLOCK_BYTES });
  let [read, significant] = [0, 0];
  async function* counted(): Blocks {
    for await (const block of blocks) {
      const last = block.findLastIndex(Boolean);
      if (last >= 0) significant = read + last + 1;
      read += block.length;
      yield block;
    }
  }
  // A failure anywhere in the pipeline also ends the iteration, so the callback has nothing to do.
  yield* pipeline(counted(), unpacker, () => {});
  // zlib stops in silence where a further member does not start as one. Zeros are mere padding.
  if (unpacker.bytesWritten < significant) {
    throw new Error("it goes on after the end of its gzip data");
  }
}
