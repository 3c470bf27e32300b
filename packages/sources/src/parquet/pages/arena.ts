/** The Wasm memory that a column chunk is decoded in, and the kernels that work on it. */
import type { ArrayClass } from '@firesteel/columnar';
import codesCode from './kernels/codes.wat';
import snappyCode from './kernels/snappy.wat';
import valuesCode from './kernels/values.wat';

/** A place in the arena. */
export type Address = number;

export type Conversion = 'fromInt32' | 'fromFloat' | 'fromInt64' | 'fromBigEndian';

/** The `.wat` files describe each. Booleans are 1 and 0. */
interface Kernels extends Record<
  Conversion,
  (from: Address, width: number, to: Address, end: Address) => number
> {
  decompress(from: Address, fromEnd: Address, to: Address, end: Address): number;
  decodeRuns(
    from: Address,
    fromEnd: Address,
    width: number,
    base: number,
    to: Address,
    end: Address,
  ): number;
  greatest(from: Address, end: Address): number;
  sum(from: Address, end: Address): number;
  series(first: number, to: Address, end: Address): void;
  spread(from: Address, to: Address, end: Address): void;
  findFlagged(flags: Address, codes: Address, end: Address, to: Address): number;
  flagZeros(from: Address, to: Address, end: Address): void;
  gather4(values: Address, indexes: Address, to: Address, end: Address): void;
  gather8(values: Address, indexes: Address, to: Address, end: Address): void;
  findStrings(from: Address, fromEnd: Address, to: Address, end: Address): Address;
  packStrings(bytes: Address, room: number, list: Address, end: Address): number;
}

/** Kernels move whole vectors, and so go this far past the end of their data. */
const SLACK = 64;
const WASM_PAGE = 2 ** 16;
/**
 * Only the pages in use take memory. Growing detaches a buffer, which slows all of the thread's
 * typed arrays for good. Wasm memory never shrinks, so an arena that had to grow is replaced.
 */
const USUAL_BYTES = 32 * 2 ** 20;

let modules: WebAssembly.Module[] | undefined;
let current: Arena | undefined;

/** The thread's arena, with nothing in it. */
export function emptyArena(): Arena {
  if (!current || current.bytes.length > USUAL_BYTES) current = new Arena();
  current.clear();
  return current;
}

export class Arena {
  readonly kernels: Kernels;
  /** Replaced when the memory grows. */
  bytes: Uint8Array<ArrayBuffer>;
  private readonly memory = new WebAssembly.Memory({ initial: USUAL_BYTES / WASM_PAGE });
  private used = SLACK;

  constructor() {
    modules ??= [snappyCode, codesCode, valuesCode].map((code) => new WebAssembly.Module(code));
    const imports = { arena: { memory: this.memory } };
    const exported = modules.map((module) => new WebAssembly.Instance(module, imports).exports);
    this.kernels = Object.assign({}, ...exported);
    this.bytes = new Uint8Array(this.memory.buffer);
  }

  clear(): void {
    this.used = SLACK;
  }

  /** Its contents are arbitrary. */
  allocate(size: number): Address {
    const address = this.used;
    this.used += Math.ceil(size / SLACK) * SLACK + SLACK;
    if (this.used > this.bytes.length) {
      this.memory.grow(Math.ceil((this.used - this.bytes.length) / WASM_PAGE));
      this.bytes = new Uint8Array(this.memory.buffer);
    }
    return address;
  }

  copyIn(array: Uint8Array | Int32Array): Address {
    const address = this.allocate(array.byteLength);
    this.bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address;
  }

  /** Valid until the next `allocate`. */
  view<T>(type: ArrayClass<T>, address: Address, length: number): T {
    return new type(this.bytes.buffer, address, length);
  }

  /** The 4- or 8-byte values that a list of indexes names. */
  gather(width: number, values: Address, indexes: Address, length: number): Address {
    const to = this.allocate(width * length);
    const { gather4, gather8 } = this.kernels;
    (width === 4 ? gather4 : gather8)(values, indexes, to, to + width * length);
    return to;
  }
}

export function damaged(what: string): Error {
  return new Error(`${what} is damaged`);
}
