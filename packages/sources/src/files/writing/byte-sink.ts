import { copyBytes, writeUtf8 } from '@firesteel/columnar';

/** Bytes that are being gathered. Hot loops `reserve`, and then write to `bytes` themselves. */
export class ByteSink {
  bytes: Uint8Array = new Uint8Array(256);
  length = 0;

  /** Makes room for `count` more bytes. `bytes` may be another array after this. */
  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) this.grow(this.length + count);
    return this.bytes;
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  append(source: Uint8Array, start = 0, end = source.length): void {
    copyBytes(source, start, end, this.reserve(end - start), this.length);
    this.length += end - start;
  }

  text(text: string): void {
    this.length = writeUtf8(text, this.reserve(3 * text.length), this.length);
  }

  /** Little-endian. */
  int32(value: number): void {
    const bytes = this.reserve(4);
    const at = this.length;
    bytes[at] = value;
    bytes[at + 1] = value >> 8;
    bytes[at + 2] = value >> 16;
    bytes[at + 3] = value >> 24;
    this.length = at + 4;
  }

  /** Empties the sink. The result is valid until the next write. */
  take(): Uint8Array {
    const content = this.bytes.subarray(0, this.length);
    this.length = 0;
    return content;
  }

  private grow(needed: number): void {
    const larger = new Uint8Array(Math.max(needed, 2 * this.bytes.length));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
  }
}
