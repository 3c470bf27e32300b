/** Numbers and bytes in other bases. */
import { BIGINT, BINARY, encodeUtf8, INT, STRING, type Exact } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted } from '../binding/errors';
import type { ScalarDefinition } from '../definition';
import { arithmeticOverflow } from '../numbers/errors';
import { MAX_LONG } from '../numbers/exact';

const MAX_UNSIGNED = 2n ** 64n - 1n;

function unsignedText(value: Exact, base: number): string {
  return (value < 0 ? BigInt.asUintN(64, BigInt(value)) : value).toString(base).toUpperCase();
}

function hexOfBytes(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex').toUpperCase();
}

/** An odd number of digits has a zero put in front. */
export function bytesOfHex(text: string): Uint8Array | null {
  if (!/^[\da-f]*$/i.test(text)) return null;
  return new Uint8Array(Buffer.from(text.length % 2 === 0 ? text : `0${text}`, 'hex'));
}

/** Reads up to the first character that is not a digit of the base. */
function parseUnsigned(digits: string, base: number): bigint {
  let value = 0n;
  for (const character of digits) {
    const digit = parseInt(character, base);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(base) + BigInt(digit);
    if (value > MAX_UNSIGNED) throw arithmeticOverflow(`reading ${quoted(digits)} as 64 bits`);
  }
  return value;
}

function convertBase(text: string, from: number, to: number): string | null {
  const trimmed = text.replace(/^ +/, '');
  if (trimmed === '' || [from, Math.abs(to)].some((base) => base < 2 || base > 36)) return null;
  const isNegative = trimmed.startsWith('-');
  const size = parseUnsigned(trimmed.slice(Number(isNegative)), from);
  const hasSignBit = size > MAX_LONG;
  if (to < 0) {
    const sign = isNegative || hasSignBit ? '-' : '';
    return sign + unsignedText(hasSignBit ? MAX_UNSIGNED + 1n - size : size, -to);
  }
  if (!isNegative) return unsignedText(size, to);
  return unsignedText(hasSignBit ? -1 : -size, to);
}

export const radixFunctions: readonly ScalarDefinition[] = [
  scalar({
    name: 'bin',
    parameters: [{ name: 'value', type: BIGINT }],
    description: 'A BIGINT in binary. A negative one shows all 64 bits.',
    examples: [{ sql: 'bin(37)', result: '100101' }],
    returns: STRING,
    run: (value: Exact) => unsignedText(value, 2),
    infallible: true,
  }),
  scalar({
    name: 'hex',
    parameters: [{ name: 'value', type: [BIGINT, BINARY, STRING] }],
    description: 'A BIGINT, or the bytes of a string or binary, in hexadecimal.',
    examples: [
      { sql: 'hex(48879)', result: 'BEEF' },
      { sql: "hex('é')", result: 'C3A9' },
    ],
    returns: STRING,
    run(value: Exact | string | Uint8Array) {
      if (typeof value === 'string') return hexOfBytes(encodeUtf8(value));
      return value instanceof Uint8Array ? hexOfBytes(value) : unsignedText(value, 16);
    },
    infallible: true,
  }),
  scalar({
    name: 'unhex',
    parameters: [{ name: 'text', type: STRING }],
    description: 'The bytes that hexadecimal text stands for, or null if it is not that.',
    examples: [{ sql: "unhex('6f6b')", result: 'ok' }],
    returns: BINARY,
    run: bytesOfHex,
    returnsNull: true,
    infallible: true,
  }),
  scalar({
    name: 'conv',
    parameters: [
      { name: 'digits', type: STRING },
      { name: 'fromBase', type: INT },
      { name: 'toBase', type: INT },
    ],
    description:
      'Rewrites a 64-bit number from one base to another, each from 2 to 36. ' +
      'The result is unsigned unless `toBase` is negative.',
    examples: [{ sql: "conv('ff', 16, 8)", result: '377' }],
    returns: STRING,
    run: convertBase,
    returnsNull: true,
  }),
];
