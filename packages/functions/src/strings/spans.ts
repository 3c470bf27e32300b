/** Searching and cutting UTF-8 bytes, without making a JavaScript string. */
import { copyBytes, sequenceLength, Utf8 } from '@firesteel/columnar';

export function matchesAt(bytes: Uint8Array, at: number, part: Utf8): boolean {
  const wanted = part.bytes;
  for (let i = part.start, j = at; i < part.end; i++, j++) {
    if (wanted[i] !== bytes[j]) return false;
  }
  return true;
}

export function startsWith(text: Utf8, prefix: Utf8): boolean {
  const fits = prefix.end - prefix.start <= text.end - text.start;
  return fits && matchesAt(text.bytes, text.start, prefix);
}

export function endsWith(text: Utf8, suffix: Utf8): boolean {
  const at = text.end - (suffix.end - suffix.start);
  return at >= text.start && matchesAt(text.bytes, at, suffix);
}

export function contains(text: Utf8, part: Utf8): boolean {
  const last = text.end - (part.end - part.start);
  for (let at = text.start; at <= last; at++) {
    if (matchesAt(text.bytes, at, part)) return true;
  }
  return false;
}

/** Horspool's search for one fixed string, which skips up to the string's length at each step. */
export class Needle {
  readonly length: number;
  private readonly skips: Int32Array;

  constructor(private readonly bytes: Uint8Array) {
    this.length = bytes.length;
    this.skips = new Int32Array(256).fill(bytes.length);
    for (let i = 0; i < bytes.length - 1; i++) this.skips[bytes[i]] = bytes.length - 1 - i;
  }

  /** Where the first occurrence within `[start, end)` ends, or -1. */
  endOfFirst(text: Uint8Array, start: number, end: number): number {
    const { bytes, skips } = this;
    const last = this.length - 1;
    if (last < 0) return start;
    const lastByte = bytes[last];
    for (let at = start + last; at < end;) {
      const byte = text[at];
      if (byte === lastByte) {
        let back = 1;
        while (back <= last && text[at - back] === bytes[last - back]) back++;
        if (back > last) return at + 1;
      }
      at += skips[byte];
    }
    return -1;
  }
}

export function characterCount({ bytes, start, end }: Utf8): number {
  let count = 0;
  for (let at = start; at < end; at += sequenceLength(bytes[at])) count++;
  return count;
}

/** The offset `count` characters after `start`, or `end` if there are fewer. */
export function skipCharacters(
  bytes: Uint8Array,
  start: number,
  end: number,
  count: number,
): number {
  let at = start;
  let left = count;
  // Four ASCII characters at a time.
  for (; left >= 4 && at + 4 <= end; left -= 4, at += 4) {
    if ((bytes[at] | bytes[at + 1] | bytes[at + 2] | bytes[at + 3]) >= 0x80) break;
  }
  for (; left > 0 && at < end; left--) at += sequenceLength(bytes[at]);
  return Math.min(at, end);
}

/** Where SQL's `position`, which counts from 1 or back from -1, falls when counted from 0. */
export function startIndex(position: number, size: number): number {
  return position < 0 ? size + position : Math.max(position - 1, 0);
}

/** Points `result` at SQL's substring of `text`, and returns it. */
export function substring(text: Utf8, position: number, length: number, result: Utf8): Utf8 {
  const { bytes, end } = text;
  const first = startIndex(position, position < 0 ? characterCount(text) : 0);
  const start = skipCharacters(bytes, text.start, end, first);
  const count = first < 0 ? length + first : length;
  result.bytes = bytes;
  result.start = start;
  result.end = count >= end - start ? end : skipCharacters(bytes, start, end, count);
  return result;
}

/** A buffer that a kernel fills again for each row. */
export class SpanBuilder {
  private readonly span = new Utf8(new Uint8Array(64), 0, 0);

  clear(): void {
    this.span.end = 0;
  }

  append({ bytes, start, end }: Utf8): void {
    const at = this.extend(end - start);
    copyBytes(bytes, start, end, this.span.bytes, at);
  }

  /** Adds `size` bytes for the caller to fill in, and returns their offset. */
  extend(size: number): number {
    const { span } = this;
    const at = span.end;
    span.end += size;
    if (span.end > span.bytes.length) {
      const larger = new Uint8Array(2 * span.end);
      larger.set(span.bytes);
      span.bytes = larger;
    }
    return at;
  }

  /** Valid until the next change. */
  finish(): Utf8 {
    return this.span;
  }
}
