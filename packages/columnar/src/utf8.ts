/**
 * A string as a span of UTF-8 bytes. Generated code moves one such span along a column, so a kernel
 * may read it, or return part of it, but must copy what it keeps past the call.
 */
export class Utf8 {
  constructor(
    public bytes: Uint8Array = NO_BYTES,
    public start = 0,
    public end = bytes.length,
  ) {}

  static from(text: string): Utf8 {
    return new Utf8(encodeUtf8(text));
  }

  toString(): string {
    return decodeUtf8(this.bytes, this.start, this.end);
  }
}

const NO_BYTES = new Uint8Array(0);
const encoder = new TextEncoder();

/** Decodes a range in place. `TextDecoder` would need a view for each string, at thrice the cost. */
const { utf8Slice } = Buffer.prototype as {
  utf8Slice(this: Uint8Array, start: number, end: number): string;
};

/**
 * Spark's strings may hold bytes that are not UTF-8. To lose none, such a byte decodes as the lone
 * surrogate U+DC00 + byte, and encodes back to itself.
 */
const ESCAPE_BASE = 0xdc00;

export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const text = utf8Slice.call(bytes, start, end);
  return text.includes('\ufffd') ? decodeWithEscapes(bytes, start, end) : text;
}

function decodeWithEscapes(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end;) {
    const lead = bytes[at];
    const size = Math.min(sequenceLength(lead), end - at);
    const character = utf8Slice.call(bytes, at, at + size);
    const isReplacementItself = lead === 0xef && bytes[at + 1] === 0xbf && bytes[at + 2] === 0xbd;
    const isValid = !character.includes('\ufffd') || (isReplacementItself && size === 3);
    text += isValid ? character : String.fromCharCode(ESCAPE_BASE + lead);
    at += isValid ? size : 1;
  }
  return text;
}

/** The number of bytes in the character that starts with `lead`; 1 for a byte that starts none. */
export function sequenceLength(lead: number): number {
  if (lead < 0xc2 || lead > 0xf4) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

export function encodeUtf8(text: string): Uint8Array {
  const bytes = new Uint8Array(Buffer.byteLength(text));
  return bytes.subarray(0, writeUtf8(text, bytes, 0));
}

/** Writes `text` at `offset` and returns where it ends. It takes up to 3 bytes a UTF-16 unit. */
export function writeUtf8(text: string, target: Uint8Array, offset: number): number {
  let at = offset;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) return writeBeyondAscii(text.slice(i), target, at);
    target[at++] = unit;
  }
  return at;
}

function writeBeyondAscii(text: string, target: Uint8Array, offset: number): number {
  if (text.isWellFormed())
    return offset + encoder.encodeInto(text, target.subarray(offset)).written;
  let at = offset;
  for (const character of text) {
    const escaped = character.charCodeAt(0) - ESCAPE_BASE;
    if (escaped >= 0x80 && escaped <= 0xff) target[at++] = escaped;
    else at += encoder.encodeInto(character, target.subarray(at)).written;
  }
  return at;
}

/** Byte order, which for UTF-8 is the order of code points. */
export function compareUtf8(a: Utf8, b: Utf8): number {
  return compareBytes(a.bytes, a.start, a.end, b.bytes, b.start, b.end);
}

export function equalUtf8(a: Utf8, b: Utf8): boolean {
  return equalBytes(a, b.bytes, b.start, b.end);
}

export function equalBytes(a: Utf8, bytes: Uint8Array, start: number, end: number): boolean {
  return a.end - a.start === end - start && sameBytes(a.bytes, a.start, bytes, start, end - start);
}

// Node 20 checks an array's shape and length again in each turn of a loop, so these take four bytes a turn.

export function sameBytes(
  a: Uint8Array,
  aStart: number,
  b: Uint8Array,
  bStart: number,
  length: number,
): boolean {
  const end = aStart + length;
  let i = aStart;
  let j = bStart;
  for (; i + 4 <= end; i += 4, j += 4) {
    const differences =
      (a[i] ^ b[j]) | (a[i + 1] ^ b[j + 1]) | (a[i + 2] ^ b[j + 2]) | (a[i + 3] ^ b[j + 3]);
    if (differences !== 0) return false;
  }
  for (; i < end; i++, j++) if (a[i] !== b[j]) return false;
  return true;
}

export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  for (let i = aStart, j = bStart; i < aEnd && j < bEnd; i++, j++) {
    if (a[i] !== b[j]) return a[i] - b[j];
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** Below this length a loop beats making a view for `set`. */
const SHORT_COPY = 80;

export function copyBytes(
  source: Uint8Array,
  start: number,
  end: number,
  target: Uint8Array,
  offset: number,
): void {
  if (end - start > SHORT_COPY) return target.set(source.subarray(start, end), offset);
  let i = start;
  let j = offset;
  for (; i + 4 <= end; i += 4, j += 4) {
    target[j] = source[i];
    target[j + 1] = source[i + 1];
    target[j + 2] = source[i + 2];
    target[j + 3] = source[i + 3];
  }
  for (; i < end; i++, j++) target[j] = source[i];
}
