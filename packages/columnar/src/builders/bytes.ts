import { copyBytes, writeUtf8, type Utf8 } from '../utf8';
import type { Vector } from '../vector';
import { checkVectorBytes, grow, MAX_VECTOR_BYTES, VectorBuilder } from './builder';

export class BytesBuilder extends VectorBuilder<string | Uint8Array> {
  offsets = new Int32Array(this.capacity + 1);
  bytes = new Uint8Array(8 * this.capacity);

  constructor(
    private readonly layout: 'string' | 'binary',
    capacity: number,
  ) {
    super(capacity);
  }

  append(value: string | Uint8Array): void {
    if (typeof value !== 'string') return this.appendBytes(value, 0, value.length);
    const offset = this.reserve(3 * value.length);
    this.offsets[++this.length] = writeUtf8(value, this.bytes, offset);
  }

  appendUtf8(value: Utf8): void {
    this.appendBytes(value.bytes, value.start, value.end);
  }

  appendBytes(source: Uint8Array, start: number, end: number): void {
    const offset = this.reserve(end - start);
    copyBytes(source, start, end, this.bytes, offset);
    this.offsets[++this.length] = offset + end - start;
  }

  finish(): Vector {
    const { layout, length } = this;
    const offsets = this.offsets.subarray(0, length + 1);
    const entries = { bytes: this.bytes.subarray(0, offsets[length]), offsets };
    return { layout, length, nulls: this.finishNulls(), entries, codes: null };
  }

  /** Makes room for one more entry of up to `size` bytes, and returns where it starts. */
  private reserve(size: number): number {
    if (this.length === this.capacity) this.expand();
    const offset = this.offsets[this.length];
    if (offset + size > this.bytes.length) {
      checkVectorBytes(offset + size);
      this.bytes = grow(this.bytes, Math.min(2 * (offset + size), MAX_VECTOR_BYTES));
    }
    return offset;
  }

  protected resize(capacity: number): void {
    this.offsets = grow(this.offsets, capacity + 1);
  }

  protected appendFiller(): void {
    this.append('');
  }
}
