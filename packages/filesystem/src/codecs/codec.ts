/** Turns a stream of bytes into its compressed form, a piece at a time. */
export interface Encoder {
  /** The compressed bytes that are ready. `bytes` may be reused as soon as this returns. */
  encode(bytes: Uint8Array): Uint8Array[];
  finish(): Uint8Array[];
  /** Frees what the garbage collector cannot. */
  release?(): void;
}

/** What a decoder throws when its input stops in the middle of a frame. */
export function endsTooSoon(): Error {
  return new Error('it ends too soon');
}

/** Lets a decoder ask for as many bytes as it needs, whatever the sizes of the source's blocks. */
export class Lookahead {
  /** What has been fetched and not yet taken. */
  bytes: Buffer = Buffer.alloc(0);
  private readonly source: AsyncIterator<Buffer>;

  constructor(content: AsyncIterable<Buffer>) {
    this.source = content[Symbol.asyncIterator]();
  }

  /** Fetches until `bytes` has `length` bytes or the source ends. */
  async fill(length: number): Promise<void> {
    while (this.bytes.length < length) {
      const next = await this.source.next();
      if (next.done) return;
      this.bytes = Buffer.concat([this.bytes, next.value]);
    }
  }

  skip(length: number): void {
    this.bytes = this.bytes.subarray(length);
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }
}
