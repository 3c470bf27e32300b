/** Memory for vectors. A scan would otherwise leave gigabytes a second to the garbage collector. */

export interface ArrayClass<T> {
  new (length: number): T;
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

export interface Memory {
  /** An array whose contents are arbitrary until they are written. */
  array<T>(type: ArrayClass<T>, length: number): T;
}

export const FRESH_MEMORY: Memory = { array: (type, length) => new type(length) };

/** Smaller buffers are not worth keeping. */
const SMALLEST_POOLED = 2 ** 14;

/** Free buffers by their size, which is a power of two. */
const pool = new Map<number, ArrayBuffer[]>();
let pooledBytes = 0;
let poolLimit = 0;

/** Sets the most that this thread keeps for reuse. */
export function limitPool(bytes: number): void {
  poolLimit = bytes;
}

/** Memory from the thread's pool. If it is never returned, it is collected like any other. */
export class Loan implements Memory {
  private readonly buffers: ArrayBuffer[] = [];

  array<T>(type: ArrayClass<T>, length: number): T {
    const needed = length * type.BYTES_PER_ELEMENT;
    if (needed < SMALLEST_POOLED || needed > poolLimit) return new type(length);
    const size = 2 ** Math.ceil(Math.log2(needed));
    const free = pool.get(size)?.pop();
    if (free) pooledBytes -= size;
    const buffer = free ?? new ArrayBuffer(size);
    this.buffers.push(buffer);
    return new type(buffer, 0, length);
  }

  /** Nothing may read the loan's arrays after this. */
  giveBack(): void {
    for (const buffer of this.buffers.splice(0)) {
      const size = buffer.byteLength;
      if (pooledBytes + size > poolLimit) continue;
      if (!pool.has(size)) pool.set(size, []);
      pool.get(size)!.push(buffer);
      pooledBytes += size;
    }
  }
}
