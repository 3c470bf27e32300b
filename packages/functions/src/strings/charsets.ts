/** The character sets of `encode` and `decode`. */
import { SparkError } from '@firesteel/base';
import { decodeUtf8, encodeUtf8 } from '@firesteel/columnar';
import { quoted } from '../binding/errors';
import { asBuffer, plainBytes } from './bytes';

/** Each gives undefined for input that the character set cannot represent. */
interface Charset {
  encode(text: string): Uint8Array | undefined;
  decode(bytes: Uint8Array): string | undefined;
}

function singleByte(limit: number): Charset {
  const fits = (text: string): boolean => [...text].every((each) => each.charCodeAt(0) < limit);
  return {
    encode: (text) => (fits(text) ? plainBytes(Buffer.from(text, 'latin1')) : undefined),
    decode: (bytes) =>
      bytes.every((byte) => byte < limit) ? asBuffer(bytes).toString('latin1') : undefined,
  };
}

function utf16(isBigEndian: boolean): Charset {
  const ordered = (buffer: Buffer): Buffer => (isBigEndian ? buffer.swap16() : buffer);
  return {
    encode: (text) => plainBytes(ordered(Buffer.from(text, 'utf16le'))),
    decode: (bytes) =>
      bytes.length % 2 === 0 ? ordered(Buffer.from(bytes)).toString('utf16le') : undefined,
  };
}

const BYTE_ORDER_MARK = '\ufeff';

function withoutMark(text: string | undefined): string | undefined {
  return text?.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text;
}

function startsLittleEndian(bytes: Uint8Array): boolean {
  return bytes[0] === 0xff && bytes[1] === 0xfe;
}

const MARKED_UTF16: Charset = {
  encode: (text) => utf16(true).encode(text && BYTE_ORDER_MARK + text),
  decode: (bytes) => withoutMark(utf16(!startsLittleEndian(bytes)).decode(bytes)),
};

const UTF32: Charset = {
  encode(text) {
    const points = Uint32Array.from(text, (character) => character.codePointAt(0)!);
    return plainBytes(Buffer.from(points.buffer).swap32());
  },
  decode(bytes) {
    if (bytes.length % 4 !== 0) return undefined;
    const { buffer } = Uint8Array.from(bytes);
    if (!startsLittleEndian(bytes)) Buffer.from(buffer).swap32();
    const points = [...new Uint32Array(buffer)];
    if (points.some((point) => point > 0x10ffff)) return undefined;
    return withoutMark(points.map((point) => String.fromCodePoint(point)).join(''));
  },
};

const CHARSETS = new Map<string, Charset>([
  ['US-ASCII', singleByte(0x80)],
  ['ISO-8859-1', singleByte(0x100)],
  ['UTF-8', { encode: encodeUtf8, decode: decodeUtf8 }],
  ['UTF-16BE', utf16(true)],
  ['UTF-16LE', utf16(false)],
  ['UTF-16', MARKED_UTF16],
  ['UTF-32', UTF32],
]);

export const CHARSET_NAMES = [...CHARSETS.keys()].join(', ');

function charsetNamed(name: string): Charset {
  const charset = CHARSETS.get(name.toUpperCase());
  if (charset) return charset;
  const reason = `${quoted(name)} is not a supported character set. Use one of ${CHARSET_NAMES}.`;
  throw new SparkError('INVALID_PARAMETER_VALUE.CHARSET', reason);
}

/** Replaces what is not UTF-8 with U+FFFD. */
export function repairUtf8(text: string): string {
  return text.isWellFormed() ? text : asBuffer(encodeUtf8(text)).toString();
}

export function encode(text: string, charset: string): Uint8Array {
  const bytes = charsetNamed(charset).encode(repairUtf8(text));
  if (bytes) return bytes;
  throw new SparkError(
    'MALFORMED_CHARACTER_CODING',
    `${quoted(text)} has characters that ${charset} lacks.`,
  );
}

export function decode(bytes: Uint8Array, charset: string): string {
  const text = charsetNamed(charset).decode(bytes);
  if (text?.isWellFormed()) return text;
  throw new SparkError(
    'MALFORMED_CHARACTER_CODING',
    `\`decode\` was given bytes that are not ${charset}.`,
  );
}
