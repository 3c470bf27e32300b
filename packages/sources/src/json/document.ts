/** Cuts a document into records without parsing them, so that a top-level array of any size streams. */
import { CARRIAGE_RETURN, LINE_FEED } from '@firesteel/filesystem';
import type { JsonSyntax } from '@firesteel/functions';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  SPACE,
  TAB,
} from './scanner';

const APOSTROPHE = 0x27;
const SLASH = 0x2f;
const ASTERISK = 0x2a;
/** The parser refuses anything deeper, so there is no need to look for its end. */
const MAX_DEPTH = 1002;
/** In place of where something ends: not within the block. */
const UNFINISHED = -1;

export interface DocumentParts {
  value(start: number, end: number): void;
  /** A mark between the values is missing. */
  missing(expected: string, at: number): void;
}

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

export class DocumentCutter {
  /** Outside the top-level array, or in it: after its bracket, after a value, or after a comma. */
  private place: 'outside' | 'opened' | 'afterValue' | 'afterComma' = 'outside';

  constructor(private readonly syntax: JsonSyntax) {}

  get isInArray(): boolean {
    return this.place !== 'outside';
  }

  /** Reports the parts of one block, and returns how many of its bytes they take. */
  cut(block: Buffer, isLast: boolean, parts: DocumentParts): number {
    let at = 0;
    while (at < block.length) {
      const byte = block[at];
      if (byte === SPACE || byte === TAB || isLineEnd(byte) || this.takeMark(byte, at, parts)) {
        at++;
        continue;
      }
      const isComment = byte === SLASH && this.syntax.allowComments;
      const found = isComment ? this.commentEnd(block, at) : this.valueEnd(block, at);
      if (found === UNFINISHED && !isLast) break;
      const end = found === UNFINISHED ? block.length : found;
      if (!isComment || end === at + 1) this.takeValue(at, end, parts);
      at = end;
    }
    return at;
  }

  private takeMark(byte: number, at: number, parts: DocumentParts): boolean {
    const { place } = this;
    if (byte === OPEN_ARRAY && place === 'outside') this.place = 'opened';
    else if (byte === COMMA && place === 'afterValue') this.place = 'afterComma';
    else if (byte === CLOSE_ARRAY && place !== 'outside') this.place = 'outside';
    else return false;
    if (place === 'afterComma') parts.missing('a value', at);
    return true;
  }

  private takeValue(start: number, end: number, parts: DocumentParts): void {
    if (this.place === 'afterValue') parts.missing("',' or ']'", start);
    if (this.isInArray) this.place = 'afterValue';
    parts.value(start, end);
  }

  /** By matching brackets. Anything that has none runs to a comma or the end of its line. */
  private valueEnd(block: Buffer, start: number): number {
    let depth = 0;
    for (let at = start; at < block.length; at++) {
      const byte = block[at];
      if (byte === QUOTE || byte === APOSTROPHE || byte === SLASH) {
        const end = byte === SLASH ? this.commentEnd(block, at) : this.stringEnd(block, at);
        if (end === UNFINISHED) break;
        at = end - 1;
      } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        if (++depth > MAX_DEPTH) return at + 1;
      } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
        if (depth === 0) return Math.max(at, start + 1);
        if (--depth === 0) return at + 1;
      } else if (depth === 0 && ((byte === COMMA && this.isInArray) || isLineEnd(byte))) {
        return Math.max(at, start + 1);
      }
    }
    return UNFINISHED;
  }

  /** A quote that is never closed spoils only its own line. */
  private stringEnd(block: Buffer, start: number): number {
    const quote = block[start];
    for (let at = start + 1; at < block.length; at++) {
      const byte = block[at];
      if (byte === quote) return at + 1;
      if (byte === BACKSLASH) at++;
      else if (byte === LINE_FEED && !this.syntax.allowUnquotedControlChars) return at;
    }
    return UNFINISHED;
  }

  /** Just past the slash, if no comment starts there. */
  private commentEnd(block: Buffer, start: number): number {
    if (start + 1 === block.length) return UNFINISHED;
    const second = block[start + 1];
    if (!this.syntax.allowComments || (second !== SLASH && second !== ASTERISK)) return start + 1;
    const closing = second === SLASH ? '\n' : '*/';
    const found = block.indexOf(closing, start + 2);
    return found < 0 ? UNFINISHED : found + closing.length;
  }
}
