/** Parquet's hybrid of run-length encoding and bit packing, for levels and dictionary codes. */
import type { ByteSink } from '../../files/writing/byte-sink';

/** Shorter runs gain little, and slow the reader. */
const SHORTEST_RUN = 32;
const GROUP = 8;

/** Integers that are being gathered. */
export class IntList {
  values = new Int32Array(64);
  length = 0;

  /** Adds `count` places, and returns them to be filled in. */
  extend(count: number): Int32Array {
    if (this.length + count > this.values.length) {
      const larger = new Int32Array(Math.max(this.length + count, 2 * this.values.length));
      larger.set(this.values.subarray(0, this.length));
      this.values = larger;
    }
    return this.values.subarray(this.length, (this.length += count));
  }

  /** Empties the list. The result is valid until the next `extend`. */
  take(): Int32Array {
    const content = this.values.subarray(0, this.length);
    this.length = 0;
    return content;
  }
}

export function bitWidth(greatest: number): number {
  return 32 - Math.clz32(greatest);
}

function writeVarint(value: number, sink: ByteSink): void {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) sink.byte(0x80 | (rest & 0x7f));
  sink.byte(rest);
}

/** Whole groups of eight, filled up with zeros. `width` is at most 24. */
export function packBits(
  values: Int32Array,
  start: number,
  end: number,
  width: number,
  sink: ByteSink,
): void {
  const size = Math.ceil((end - start) / GROUP) * width;
  const bytes = sink.reserve(size);
  let [at, pending, bits] = [sink.length, 0, 0];
  for (let i = start; i < end; i++) {
    pending |= values[i] << bits;
    for (bits += width; bits >= 8; bits -= 8) {
      bytes[at++] = pending;
      pending >>>= 8;
    }
  }
  for (sink.length += size; at < sink.length; pending = 0) bytes[at++] = pending;
}

function writePacked(
  values: Int32Array,
  start: number,
  end: number,
  width: number,
  sink: ByteSink,
): void {
  if (end <= start) return;
  writeVarint(2 * Math.ceil((end - start) / GROUP) + 1, sink);
  packBits(values, start, end, width, sink);
}

export function writeRun(value: number, count: number, width: number, sink: ByteSink): void {
  writeVarint(2 * count, sink);
  for (let shift = 0; shift < width; shift += 8) sink.byte(value >>> shift);
}

/** A run can start only where the packed values before it make whole groups. */
export function writeHybrid(values: Int32Array, width: number, sink: ByteSink): void {
  const { length } = values;
  let start = 0;
  for (let at = 0; at < length;) {
    const value = values[at];
    let end = at + 1;
    while (end < length && values[end] === value) end++;
    if (end - at < SHORTEST_RUN) {
      at += GROUP;
      continue;
    }
    writePacked(values, start, at, width, sink);
    writeRun(value, end - at, width, sink);
    start = at = end;
  }
  writePacked(values, start, length, width, sink);
}
