import { decimalType, toExact } from '@firesteel/columnar';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readNumeric, writeNumeric } from '../src/jdbc/postgres/numeric';

const view = new DataView(new ArrayBuffer(64));
const unscaled = fc.integer({ min: 1, max: 38 }).chain((digits) => {
  const limit = 10n ** BigInt(digits) - 1n;
  return fc.bigInt({ min: -limit, max: limit });
});
const scale = fc.integer({ min: 0, max: 38 });

test('a numeric is read at any scale that holds it exactly, and at no other', () => {
  fc.assert(
    fc.property(unscaled, scale, scale, (value, written, read) => {
      writeNumeric(view, 0, toExact(value), written);
      const [scaled, divisor] = [value * 10n ** BigInt(read), 10n ** BigInt(written)];
      const fits = scaled % divisor === 0n && (scaled / divisor) ** 2n < 10n ** 76n;
      expect(readNumeric(view, 0, decimalType(38, read))).toBe(
        fits ? toExact(scaled / divisor) : undefined,
      );
      expect(readNumeric(view, 0, decimalType(38, written))).toBe(toExact(value));
    }),
    { numRuns: 500 },
  );
});
