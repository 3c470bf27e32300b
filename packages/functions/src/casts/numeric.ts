/** Casts between numbers. */
import { SparkError } from '@firesteel/base';
import {
  isFloating,
  isSafe,
  type DataType,
  type DecimalType,
  type Exact,
} from '@firesteel/columnar';
import { sqlTypeName } from '../binding/errors';
import { decimalFor } from '../coercion/common-type';
import type { Kernel } from '../definition';
import { checkPrecision, decimalToDouble, doubleToDecimal, rescale } from '../numbers/decimal';
import {
  divideTruncated,
  exactFromDouble,
  fitsInt,
  fitsLong,
  MAX_LONG,
  powerOfTen,
} from '../numbers/exact';
import { formatDecimal, formatDouble } from '../numbers/text';

/** For a cast that changes the type alone. */
export const UNCHANGED: Kernel = { run: (value: never) => value, infallible: true };

export function castOverflow(value: string, to: DataType): never {
  throw new SparkError(
    'CAST_OVERFLOW',
    `${value} does not fit ${sqlTypeName(to)}. ` +
      'Cast to a wider type, or use `try_cast` to get NULL instead.',
  );
}

export function integralRangeTest({ kind }: DataType): (value: Exact) => boolean {
  if (kind === 'tinyint') return (value) => value >= -0x80 && value < 0x80;
  if (kind === 'smallint') return (value) => value >= -0x8000 && value < 0x8000;
  return kind === 'int' ? fitsInt : fitsLong;
}

export function castNumber(from: DataType, to: DataType): Kernel {
  if (isFloating(from)) return castFloating(to);
  const source = decimalFor(from);
  if (isFloating(to)) return exactToFloating(source, to);
  if (to.kind === 'decimal') return exactToDecimal(source, to);
  if (from.kind !== 'decimal' && source.precision <= decimalFor(to).precision) return UNCHANGED;
  const [fits, one] = [integralRangeTest(to), powerOfTen(source.scale)];
  return {
    run(value: Exact) {
      const whole = divideTruncated(value, one);
      return fits(whole) ? whole : castOverflow(formatDecimal(value, source.scale), to);
    },
  };
}

function exactToFloating({ scale }: DecimalType, to: DataType): Kernel {
  const one = powerOfTen(scale);
  const toDouble = (value: Exact): number =>
    typeof value === 'number' && typeof one === 'number'
      ? value / one
      : decimalToDouble(value, scale);
  const run = to.kind === 'float' ? (value: Exact) => Math.fround(toDouble(value)) : toDouble;
  return { run, infallible: true };
}

function exactToDecimal(from: DecimalType, to: DecimalType): Kernel {
  const general = (value: Exact): Exact => checkPrecision(rescale(value, from.scale, to.scale), to);
  const spareDigits = to.precision - to.scale - (from.precision - from.scale);
  if (to.scale < from.scale || spareDigits < 0)
    return { run: general, infallible: spareDigits > 0 };
  if (to.scale === from.scale) return UNCHANGED;
  const factor = Number(powerOfTen(to.scale - from.scale));
  return {
    run: (value: Exact) =>
      typeof value === 'number' && isSafe(value * factor) ? value * factor : general(value),
    infallible: true,
  };
}

function castFloating(to: DataType): Kernel {
  if (to.kind === 'double') return UNCHANGED;
  if (to.kind === 'float') return { run: Math.fround, infallible: true };
  if (to.kind === 'decimal') {
    return {
      run: (value: number) =>
        Number.isFinite(value) ? checkPrecision(doubleToDecimal(value, to.scale), to) : null,
      returnsNull: true,
    };
  }
  const fits = integralRangeTest(to);
  return {
    run(value: number) {
      const whole = truncateToLong(value);
      return whole !== undefined && fits(whole) ? whole : castOverflow(formatDouble(value), to);
    },
  };
}

/** The greatest BIGINT rounds to 2^63 as a double, and so may be cast back. */
export function truncateToLong(value: number): Exact | undefined {
  if (!(Math.abs(value) <= 2 ** 63)) return undefined;
  return value === 2 ** 63 ? MAX_LONG : exactFromDouble(Math.trunc(value));
}
