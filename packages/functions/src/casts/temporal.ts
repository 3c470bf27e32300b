/** Casts to and from dates, timestamps and intervals, other than those with STRING. */
import {
  decimalType,
  DOUBLE,
  isFloating,
  isIntegral,
  type DataType,
  type Exact,
} from '@firesteel/columnar';
import { decimalFor } from '../coercion/common-type';
import { checkTimestamp, daysOf, localTime, SECOND } from '../datetime/micros';
import { zoneFor } from '../datetime/time-zone';
import type { Environment, Kernel } from '../definition';
import { formatAnsiInterval, UNIT_SIZES, type AnsiIntervalType } from '../intervals/text';
import { decimalToDouble } from '../numbers/decimal';
import {
  divideFloored,
  divideRounded,
  divideTruncated,
  fitsInt,
  fitsLong,
  multiplyExact,
  powerOfTen,
  remainderExact,
  subtractExact,
} from '../numbers/exact';
import { formatDecimal, formatDouble } from '../numbers/text';
import { invalidCastInput } from './from-text';
import { castNumber, castOverflow, integralRangeTest, truncateToLong } from './numeric';

/** Any count of microseconds, read as seconds. */
const SECONDS = decimalType(19, 6);

/** Between DATE and the timestamps, the wall clock's reading stays. */
export function castDatetime(from: DataType, to: DataType, environment: Environment): Kernel {
  const [source, target] = [zoneFor(from, environment), zoneFor(to, environment)];
  if (to.kind === 'date') {
    return { run: (micros: Exact) => daysOf(source.toLocal(micros)), infallible: true };
  }
  return from.kind === 'date'
    ? { run: (days: number) => checkTimestamp(target.toInstant(localTime(days))) }
    : { run: (micros: Exact) => checkTimestamp(target.toInstant(source.toLocal(micros))) };
}

export function timestampToNumber(to: DataType): Kernel {
  if (!isIntegral(to)) {
    const cast = castNumber(DOUBLE, to);
    return { ...cast, run: (micros: Exact) => cast.run(decimalToDouble(micros, 6) as never) };
  }
  const fits = integralRangeTest(to);
  return {
    run(micros: Exact) {
      const seconds = divideFloored(micros, SECOND);
      return fits(seconds) ? seconds : castOverflow(`${seconds} seconds`, to);
    },
  };
}

export function numberToTimestamp(from: DataType, to: DataType): Kernel {
  if (isFloating(from)) {
    return {
      run(seconds: number) {
        if (!Number.isFinite(seconds)) throw invalidCastInput(formatDouble(seconds), to);
        return truncateToLong(seconds * SECOND) ?? castOverflow(formatDouble(seconds), to);
      },
    };
  }
  const { scale } = decimalFor(from);
  return {
    run(seconds: Exact) {
      const micros = divideTruncated(multiplyExact(seconds, SECOND), powerOfTen(scale));
      return fitsLong(micros) ? micros : castOverflow(formatDecimal(seconds, scale), to);
    },
  };
}

/** Drops whatever is finer than the type's last unit. */
function truncation(type: AnsiIntervalType): (value: Exact) => Exact {
  const step = type.to === 'second' ? 1 : UNIT_SIZES[type.to];
  return (value) => subtractExact(value, remainderExact(value, step));
}

/** A number counts the type's last unit. */
export function castToInterval(from: DataType, to: AnsiIntervalType): Kernel {
  if (from.kind === to.kind) return { run: truncation(to), infallible: true };
  const { scale } = decimalFor(from);
  const fits = to.kind === 'yearMonth' ? fitsInt : fitsLong;
  return {
    run(count: Exact) {
      const value = divideRounded(multiplyExact(count, UNIT_SIZES[to.to]), powerOfTen(scale));
      return fits(value) ? value : castOverflow(formatDecimal(count, scale), to);
    },
  };
}

export function intervalToNumber(from: AnsiIntervalType, to: DataType): Kernel {
  const count = (value: Exact): Exact => divideTruncated(value, UNIT_SIZES[from.to]);
  if (to.kind === 'decimal') {
    if (from.to === 'second') return castNumber(SECONDS, to);
    const cast = castNumber(decimalType(SECONDS.precision, 0), to);
    return { ...cast, run: (value: Exact) => cast.run(count(value) as never) };
  }
  const fits = integralRangeTest(to);
  return {
    run: (value: Exact) =>
      fits(count(value)) ? count(value) : castOverflow(formatAnsiInterval(value, from), to),
  };
}
