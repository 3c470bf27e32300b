/** Steps over the bytes of strict JSON without making values. It gives up on anything else. */
import { CARRIAGE_RETURN, LINE_FEED } from '@firesteel/filesystem';

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_ARRAY = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
export const SPACE = 0x20;
export const TAB = 0x09;
export const MINUS = 0x2d;
export const LETTER_N = 0x6e;
const PLUS = 0x2b;
const POINT = 0x2e;
const ZERO = 0x30;
const LETTER_E = 0x65;

/** Deeper values are left to the parser, which has the true limit. */
const MAX_DEPTH = 200;
const ESCAPE = /^(["\\/bfnrt]|u[\da-fA-F]{4})/;

export function isDigit(byte: number): boolean {
  return (byte - ZERO) >>> 0 <= 9;
}

/** After a method returns false, the position is arbitrary. */
export class JsonScanner {
  at = 0;
  /** Whether the latest string has a backslash. */
  hasEscapes = false;
  /** Whether the latest number has neither a point nor an exponent. */
  isInteger = false;
  readonly bytes: Uint8Array;
  readonly view: DataView;

  /** Unless values `spanLines`, a line break stops the scanner as any stray byte does. */
  constructor(
    readonly block: Buffer,
    private readonly spanLines: boolean,
  ) {
    this.bytes = new Uint8Array(block.buffer, block.byteOffset, block.length);
    this.view = new DataView(block.buffer, block.byteOffset, block.length);
  }

  /** Moves to the next token, and returns its first byte. */
  peek(): number {
    const byte = this.bytes[this.at];
    return byte > SPACE ? byte : this.skipSpace();
  }

  accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  skipValue(depth = 0): boolean {
    const first = this.peek();
    if (first === QUOTE) return this.skipString();
    if (isDigit(first) || first === MINUS) return this.skipNumber();
    if (first === OPEN_OBJECT) return depth < MAX_DEPTH && this.skipObject(depth + 1);
    if (first === OPEN_ARRAY) return depth < MAX_DEPTH && this.skipArray(depth + 1);
    return this.skipWord('null') || this.skipWord('true') || this.skipWord('false');
  }

  /** From its opening quote. */
  skipString(): boolean {
    const { bytes } = this;
    this.hasEscapes = false;
    for (let at = this.at + 1; ; at++) {
      at = this.plainTextEnd(at);
      const byte = bytes[at];
      if (byte === QUOTE) {
        this.at = at + 1;
        return true;
      }
      if (!(byte >= SPACE)) return false;
      if (byte === BACKSLASH && !this.isEscape(++at)) return false;
    }
  }

  skipWord(word: string): boolean {
    const { bytes, at } = this;
    for (let i = 0; i < word.length; i++) if (bytes[at + i] !== word.charCodeAt(i)) return false;
    this.at += word.length;
    return true;
  }

  /** Passes over text four bytes at a time, up to a quote, backslash or control character. */
  private plainTextEnd(start: number): number {
    const { view } = this;
    let at = start;
    for (const last = this.bytes.length - 4; at <= last; at += 4) {
      const word = view.getInt32(at, true);
      // Each subtraction sets the top bit of the first byte that is below what is taken from it.
      const marks = ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101);
      const found = (marks | (word - 0x20202020)) & ~word & 0x80808080;
      if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
    }
    return at;
  }

  private skipSpace(): number {
    for (const { bytes, spanLines } = this; ; this.at++) {
      const byte = bytes[this.at];
      const isBreak = byte === LINE_FEED || byte === CARRIAGE_RETURN;
      if (!(byte === SPACE || byte === TAB || (isBreak && spanLines))) return byte;
    }
  }

  private isEscape(at: number): boolean {
    this.hasEscapes = true;
    const byte = this.bytes[at];
    if (byte === QUOTE || byte === BACKSLASH || byte === LETTER_N) return true;
    return ESCAPE.test(this.block.toString('latin1', at, at + 5));
  }

  private skipNumber(): boolean {
    const { bytes } = this;
    const first = bytes[this.at] === MINUS ? this.at + 1 : this.at;
    if (!this.skipDigits(first) || (bytes[first] === ZERO && this.at > first + 1)) return false;
    const wholeEnd = this.at;
    if (bytes[wholeEnd] === POINT && !this.skipDigits(wholeEnd + 1)) return false;
    if ((bytes[this.at] | SPACE) === LETTER_E) {
      const sign = bytes[this.at + 1];
      if (!this.skipDigits(this.at + (sign === PLUS || sign === MINUS ? 2 : 1))) return false;
    }
    this.isInteger = this.at === wholeEnd;
    return true;
  }

  /** There must be at least one. */
  private skipDigits(start: number): boolean {
    const { bytes } = this;
    let at = start;
    while (bytes[at] >= ZERO && bytes[at] <= ZERO + 9) at++;
    this.at = at;
    return at > start;
  }

  private skipObject(depth: number): boolean {
    this.at++;
    if (this.accept(CLOSE_OBJECT)) return true;
    do {
      if (this.peek() !== QUOTE || !this.skipString()) return false;
      if (!this.accept(COLON) || !this.skipValue(depth)) return false;
    } while (this.accept(COMMA));
    return this.accept(CLOSE_OBJECT);
  }

  private skipArray(depth: number): boolean {
    this.at++;
    if (this.accept(CLOSE_ARRAY)) return true;
    do {
      if (!this.skipValue(depth)) return false;
    } while (this.accept(COMMA));
    return this.accept(CLOSE_ARRAY);
  }
}
