/** PostgreSQL's binary `numeric`: a header of four 16-bit words, then digits in base 10,000. */
import { isSafe, toExact, type DecimalType, type Exact } from '@firesteel/columnar';
import { fitsPrecision } from '@firesteel/functions';

const BASE = 10_000;
const [POSITIVE, NEGATIVE] = [0, 0x4000];
const HEADER_BYTES = 8;
/** With 38 digits and padding on both sides. */
export const MAX_NUMERIC_BYTES = HEADER_BYTES + 2 * 11;
const POWERS = Array.from({ length: 16 }, (_, exponent) => 10 ** exponent);

/** The unscaled value. Nothing for NaN, an infinity, or one that would have to be rounded. */
export function readNumeric(
  view: DataView,
  at: number,
  { precision, scale }: DecimalType,
): Exact | undefined {
  const count = view.getUint16(at);
  const sign = view.getUint16(at + 4);
  if (sign !== POSITIVE && sign !== NEGATIVE) return undefined;
  if (count === 0) return 0;
  const shift = 4 * (view.getInt16(at + 2) + 1 - count) + scale;
  let digits = 0;
  for (let i = 0; i < count; i++)
    digits = digits * BASE + view.getUint16(at + HEADER_BYTES + 2 * i);
  let size: Exact | undefined = shift >= 0 ? digits * POWERS[shift] : digits / POWERS[-shift];
  if (
    !isSafe(digits) ||
    !Number.isSafeInteger(size) ||
    (shift < 0 && digits % POWERS[-shift] !== 0)
  ) {
    size = readWide(view, at + HEADER_BYTES, count, shift);
  }
  if (size === undefined || !fitsPrecision(size, precision)) return undefined;
  return sign === NEGATIVE ? -size : size;
}

function readWide(view: DataView, at: number, count: number, shift: number): Exact | undefined {
  let digits = 0n;
  for (let i = 0; i < count; i++) digits = digits * 10_000n + BigInt(view.getUint16(at + 2 * i));
  const power = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return toExact(digits * power);
  return digits % power === 0n ? toExact(digits / power) : undefined;
}

/** The digits being written, the least significant first. */
const scratch = new Uint16Array(MAX_NUMERIC_BYTES / 2);

function splitDigits(size: Exact, padding: number): number {
  let count = 0;
  if (typeof size === 'number' && isSafe(size * POWERS[padding])) {
    for (let rest = size * POWERS[padding]; rest > 0;) {
      const higher = Math.floor(rest / BASE);
      scratch[count++] = rest - higher * BASE;
      rest = higher;
    }
  } else {
    for (let rest = BigInt(size) * BigInt(POWERS[padding]); rest > 0n; rest /= 10_000n) {
      scratch[count++] = Number(rest % 10_000n);
    }
  }
  return count;
}

/** Returns where it ends. */
export function writeNumeric(view: DataView, at: number, unscaled: Exact, scale: number): number {
  const fractionDigits = Math.ceil(scale / 4);
  const count = splitDigits(unscaled < 0 ? -unscaled : unscaled, 4 * fractionDigits - scale);
  view.setUint16(at, count);
  view.setInt16(at + 2, count - 1 - fractionDigits);
  view.setUint16(at + 4, unscaled < 0 ? NEGATIVE : POSITIVE);
  view.setUint16(at + 6, scale);
  for (let i = 0; i < count; i++) view.setUint16(at + HEADER_BYTES + 2 * i, scratch[count - 1 - i]);
  return at + HEADER_BYTES + 2 * count;
}
