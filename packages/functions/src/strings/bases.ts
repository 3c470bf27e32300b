/** Binary as text in base 64 and base 32 (RFC 4648). */
import { plainBytes } from './bytes';

const BASE64_BODY = /^[A-Za-z0-9+/]*/;

/** Undefined unless the text is well formed. Padding is optional, and white space may precede it. */
export function decodeBase64(text: string): Uint8Array | undefined {
  const compact = text.replace(/^[^=]*/, (digits) => digits.replace(/\s/g, ''));
  const [body] = BASE64_BODY.exec(compact)!;
  const padding = compact.slice(body.length);
  const missing = (4 - (body.length % 4)) % 4;
  if (missing === 3 || (padding !== '' && padding !== '='.repeat(missing))) return undefined;
  return plainBytes(Buffer.from(body, 'base64'));
}

const BASE32_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

/** Cuts a stream of `from`-bit groups into `to`-bit groups. Spare bits are zero-filled, or dropped. */
function regroup(
  groups: Iterable<number>,
  from: number,
  to: number,
  keepsSpare: boolean,
): number[] {
  const result: number[] = [];
  let [buffer, bits] = [0, 0];
  for (const group of groups) {
    buffer = (buffer << from) | group;
    for (bits += from; bits >= to; bits -= to) result.push((buffer >> (bits - to)) & (2 ** to - 1));
  }
  if (keepsSpare && bits > 0) result.push((buffer << (to - bits)) & (2 ** to - 1));
  return result;
}

export function encodeBase32(bytes: Uint8Array): string {
  const digits = regroup(bytes, 8, 5, true).map((digit) => BASE32_DIGITS[digit]);
  return digits.join('').padEnd(8 * Math.ceil(digits.length / 8), '=');
}

/** Characters that are not digits of the base are ignored. */
export function decodeBase32(text: string): Uint8Array {
  const digits = Array.from(text.split('=', 1)[0].toUpperCase(), (each) =>
    BASE32_DIGITS.indexOf(each),
  );
  return Uint8Array.from(
    regroup(
      digits.filter((digit) => digit >= 0),
      5,
      8,
      false,
    ),
  );
}
