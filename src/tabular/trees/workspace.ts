import { type Assembly, loadAssembly } from "../../engine/cpu/assembly.ts";

type Words = Float32Array | Int32Array | Uint32Array | Uint8Array;

const PAGE_BYTES = 2 ** 16;
/** Address 0 stands for "none". */
const FIRST_ADDRESS = 8;

/** The memory in which this thread's tree kernels run. It holds one table, and what one call needs. */
export class Workspace {
  static #shared?: Workspace;

  readonly #memory = new WebAssembly.Memory({ initial: 1 });
  readonly kernels: Assembly = loadAssembly(this.#memory).assembly;
  #table?: WeakRef<readonly Float32Array[]>;
  #tableEnd = FIRST_ADDRESS;
  #end = FIRST_ADDRESS;

  /** The workspace, empty but for `table`. That is copied only if the last call had another. */
  static holding(table: readonly Float32Array[]): Workspace {
    const space = Workspace.#shared ??= new Workspace();
    if (space.#table?.deref() !== table) space.#load(table);
    space.#end = space.#tableEnd;
    return space;
  }

  /** The address of some free bytes, which may hold anything. */
  reserve(bytes: number): number {
    const address = this.#end;
    this.#end += Math.ceil(bytes / 8) * 8;
    const lacking = this.#end - this.#memory.buffer.byteLength;
    if (lacking > 0) this.#memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return address;
  }

  /** Copies `values` to an address, by default a free one, and returns it. */
  put(values: Words, address = this.reserve(values.byteLength)): number {
    new Uint8Array(this.#memory.buffer)
      .set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), address);
    return address;
  }

  /** A copy of `length` elements from an address. */
  take<T extends Words>(
    Type: { new (buffer: ArrayBuffer): T; readonly BYTES_PER_ELEMENT: number },
    address: number,
    length: number,
  ): T {
    const buffer = this.#memory.buffer as ArrayBuffer;
    return new Type(buffer.slice(address, address + length * Type.BYTES_PER_ELEMENT));
  }

  /** Does `work`, and frees what it has reserved. */
  scoped<T>(work: () => T): T {
    const end = this.#end;
    const result = work();
    this.#end = end;
    return result;
  }

  #load(table: readonly Float32Array[]): void {
    const rows = table[0]?.length ?? 0;
    this.#end = FIRST_ADDRESS;
    const address = this.reserve(4 * rows * table.length);
    table.forEach((values, column) => this.put(values, address + 4 * rows * column));
    this.kernels.useTable(address, rows);
    [this.#table, this.#tableEnd] = [new WeakRef(table), this.#end];
  }
}
