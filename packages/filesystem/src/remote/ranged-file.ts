import type { ReadableFile } from '../file-system';

/** Reads some bytes at `offset` into the start of `target`, and returns how many: at least one. */
export type RangeReader = (offset: number, target: Uint8Array) => Promise<number>;

/** A scan in blocks of one size gets this many a request, since each request has a long wait. */
const BLOCKS_AHEAD = 8;
const LARGEST_WINDOW = 8 * 1024 * 1024;

interface Window {
  readonly start: number;
  readonly end: number;
  readonly bytes: Promise<Buffer>;
}

/** A remote file. Only a steady scan reads ahead, so Parquet fetches just the chunks that it names. */
export class RangedFile implements ReadableFile {
  private last = { end: -1, length: 0, streak: 0 };
  private window?: Window;

  constructor(
    readonly size: number,
    private readonly readRange: RangeReader,
  ) {}

  async read(offset: number, wanted: number, target?: Uint8Array): Promise<Buffer> {
    const length = Math.max(0, Math.min(wanted, this.size - offset));
    const result = target
      ? Buffer.from(target.buffer, target.byteOffset, length)
      : Buffer.allocUnsafeSlow(length);
    const window = length > 0 ? this.windowFor(offset, length) : undefined;
    if (!window) return this.fill(offset, result);
    (await window.bytes).copy(result, 0, offset - window.start);
    return result;
  }

  async close(): Promise<void> {
    this.window = undefined;
  }

  private windowFor(offset: number, length: number): Window | undefined {
    const { last, window } = this;
    const streak = offset === last.end && length === last.length ? last.streak + 1 : 0;
    this.last = { end: offset + length, length, streak };
    if (window && offset >= window.start && offset + length <= window.end) return window;
    const size = Math.min(
      length * Math.min(streak, BLOCKS_AHEAD),
      LARGEST_WINDOW,
      this.size - offset,
    );
    if (size <= length) return undefined;
    const bytes = this.fill(offset, Buffer.allocUnsafeSlow(size));
    return (this.window = { start: offset, end: offset + size, bytes });
  }

  private async fill(offset: number, target: Buffer): Promise<Buffer> {
    for (let filled = 0; filled < target.length;) {
      filled += await this.readRange(offset + filled, target.subarray(filled));
    }
    return target;
  }
}
