/** Telling how text is encoded, and reading bytes that turn out not to be UTF-8. */
import { isUtf8 } from 'node:buffer';
import type * as Iconv from 'iconv-lite';

export const UTF8 = 'utf-8';
export const UTF8_MARK_LENGTH = 3;
/** Enough of a file's start to tell its encoding by. */
export const HEAD_BYTES = 512;

const MARKS: readonly [hex: string, encoding: string][] = [
  ['efbbbf', UTF8],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** Bytes 0x80 to 0x9f, where Windows-1252 differs from Latin-1. Node 20's decoder takes them for it. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** In Latin-1's reading of some bytes: what looks like a character of UTF-8, or else a stray byte. */
const SEQUENCE_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export function iconv(): typeof Iconv {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  return require('iconv-lite');
}

/** The name by which we know an encoding, or `undefined` if there is no such encoding. */
export function encodingNamed(name: string): string | undefined {
  if (/^utf-?8(-sig)?$/i.test(name)) return UTF8;
  return iconv().encodingExists(name) ? name : undefined;
}

export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  return MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

/** UTF-16 with no mark shows in the zero halves of its ASCII characters. */
function unmarkedEncoding(head: Buffer): string | undefined {
  const units = Math.min(head.length, HEAD_BYTES) >> 1;
  let [little, big] = [0, 0];
  for (let at = 0; at < 2 * units; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  const [most, fewest] = [Math.max(little, big), Math.min(little, big)];
  if (units < 2 || 2 * most <= units || 8 * fewest > most) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

/** A byte-order mark outranks what the user declared. `undefined` leaves UTF-8 to be tried. */
export function encodingOf(head: Buffer, declared?: string): string | undefined {
  const marked = markedEncoding(head);
  // Rows in other encodings do get appended to files with the mark of UTF-8.
  if (marked === UTF8) return declared === UTF8 ? UTF8 : undefined;
  return marked ?? declared ?? unmarkedEncoding(head);
}

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/**
 * Decodes a record or a value. One that is not UTF-8 is taken for Windows-1252: all of it, or if most
 * of it is UTF-8, the stray bytes.
 */
export function decodeRecord(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return text;
  const latin1 = bytes.toString('latin1', start, end);
  const isCharacter = (found: string): boolean => isUtf8(Buffer.from(found, 'latin1'));
  const beyondAscii = latin1.match(SEQUENCE_OR_STRAY)!;
  if (2 * beyondAscii.filter(isCharacter).length <= beyondAscii.length) {
    return fromWindows1252(latin1);
  }
  return latin1.replace(SEQUENCE_OR_STRAY, (found) =>
    isCharacter(found) ? Buffer.from(found, 'latin1').toString() : fromWindows1252(found),
  );
}

/** Decodes text that is not all UTF-8, each line by itself. */
export function decodeEachLine(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[^\r\n]+/g, (line) => decodeRecord(Buffer.from(line, 'latin1')));
}

/** Decodes all the bytes of a file, which `name` stands for in the warning. */
export function decodeWholeText(
  bytes: Buffer,
  name: string,
  warn: (message: string) => void,
): string {
  const encoding = encodingOf(bytes);
  if (encoding) return iconv().decode(bytes, encoding as Iconv.Encoding);
  const content = bytes.subarray(markedEncoding(bytes) ? UTF8_MARK_LENGTH : 0);
  if (isUtf8(content)) return content.toString();
  warn(`${name} is not all UTF-8, so the lines that are not are read as Windows-1252.`);
  return decodeEachLine(content);
}
