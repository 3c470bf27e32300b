/**
 * A run is its encoding's number, its size in bytes, and whole strings one after another. Both
 * encodings are plain copies of V8's own, and unlike UTF-8 they keep lone surrogates.
 */
export const ENCODINGS = ['latin1', 'utf16le'] as const;
export const RUN_HEADER_BYTES = 5;
const NARROW = 0;
const WIDE = 1;

/** A run ends at this size. A string that was sliced from a run keeps it in memory. */
const RUN_BYTES = 16_384;
/** Up to this length, a loop is faster than a call into Node. */
const LONGEST_LOOPED = 32;
const NONE = -1;
const EMPTY = Buffer.alloc(0);

export interface RunsMark {
  readonly byteLength: number;
  readonly runStart: number;
}

export const NO_RUNS: RunsMark = { byteLength: 0, runStart: NONE };

/** Copies each string's characters at once, so that a writer keeps no string alive on the heap. */
export class StringRuns implements RunsMark {
  byteLength = 0;
  /** Where the header of the last run is. Its size is filled in when it ends. */
  runStart = NONE;
  private bytes = EMPTY;

  /** `text` must not be empty. */
  add(text: string): void {
    const isFull = this.runStart === NONE || this.byteLength - this.runStart >= RUN_BYTES;
    const staysWide = !isFull && this.bytes[this.runStart] === WIDE;
    if (!staysWide && this.addNarrow(text, isFull)) return;
    this.reserve(2 * text.length);
    if (!staysWide) this.startRun(WIDE);
    this.byteLength += this.bytes.write(text, this.byteLength, 2 * text.length, 'utf16le');
  }

  rewind({ byteLength, runStart }: RunsMark): void {
    this.byteLength = byteLength;
    this.runStart = runStart;
  }

  copyTo(target: Uint8Array, offset: number): void {
    if (this.runStart === NONE) return;
    this.endRun();
    this.bytes.copy(target, offset, 0, this.byteLength);
  }

  /** Returns false, having added nothing, if the text is not all Latin-1. */
  private addNarrow(text: string, startsRun: boolean): boolean {
    const { length } = text;
    this.reserve(length);
    const { bytes } = this;
    const start = this.byteLength + (startsRun ? RUN_HEADER_BYTES : 0);
    if (length <= LONGEST_LOOPED) {
      for (let index = 0; index < length; index++) {
        const unit = text.charCodeAt(index);
        if (unit > 0xff) return false;
        bytes[start + index] = unit;
      }
    } else {
      if (/[\u0100-\uffff]/.test(text)) return false;
      bytes.write(text, start, length, 'latin1');
    }
    if (startsRun) this.startRun(NARROW);
    this.byteLength += length;
    return true;
  }

  private startRun(encoding: number): void {
    if (this.runStart !== NONE) this.endRun();
    this.runStart = this.byteLength;
    this.bytes[this.runStart] = encoding;
    this.byteLength += RUN_HEADER_BYTES;
  }

  private endRun(): void {
    const size = this.byteLength - this.runStart - RUN_HEADER_BYTES;
    this.bytes.writeUInt32LE(size, this.runStart + 1);
  }

  /** Makes room for a header too. */
  private reserve(size: number): void {
    const needed = this.byteLength + RUN_HEADER_BYTES + size;
    if (needed <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.max(2 * this.bytes.length, needed + 256));
    this.bytes.copy(larger, 0, 0, this.byteLength);
    this.bytes = larger;
  }
}
