import {
  arrayType,
  BIGINT,
  BOOLEAN,
  DATE,
  dayTimeType,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  STRING,
  TIMESTAMP,
  TINYINT,
  toExact,
  typeName,
  VOID,
  type DecimalType,
} from '@firesteel/columnar';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  bindComparison,
  bindMembership,
  commonType,
  formatDouble,
  formatFloat,
  invoke,
  parseDouble,
} from '../src';
import { call, cast, exact, of, outcome, text } from './support/kernels';

/** Small numbers, numbers of every size, and those at the edges of each representation. */
function integersBelow(limit: bigint) {
  const edges = [0n, 2n ** 31n, 2n ** 32n, 94906266n, 2n ** 52n, 2n ** 53n, limit];
  const nearEdge = fc
    .tuple(fc.constantFrom(...edges), fc.bigInt(-3n, 3n), fc.constantFrom(1n, -1n))
    .map(([edge, step, sign]) => sign * (edge + step));
  const anySize = fc.nat(126).chain((bits) => fc.bigInt(-(2n ** BigInt(bits)), 2n ** BigInt(bits)));
  return fc.oneof(fc.bigInt(-999n, 999n), nearEdge, anySize).map((value) => value % limit);
}

const longs = fc.oneof(
  { arbitrary: integersBelow(2n ** 63n), weight: 30 },
  { arbitrary: fc.constant(-(2n ** 63n)), weight: 1 },
);
const decimalTypes = fc
  .integer({ min: 1, max: 38 })
  .chain((precision) => fc.nat(precision).map((scale) => decimalType(precision, scale)));
const decimals = decimalTypes.chain((type) =>
  integersBelow(10n ** BigInt(type.precision)).map((unscaled) => ({ type, unscaled })),
);
const MANY = { numRuns: 1000 };

const abs = (value: bigint) => (value < 0n ? -value : value);
const ten = (exponent: number) => 10n ** BigInt(exponent);

/** The fraction as a value of `type`, by the book. */
function fitted(numerator: bigint, denominator: bigint, type: DecimalType) {
  const scaled = abs(numerator) * ten(type.scale);
  const roundsUp = (scaled % abs(denominator)) * 2n >= abs(denominator);
  const size = scaled / abs(denominator) + (roundsUp ? 1n : 0n);
  if (size >= ten(type.precision)) return 'NUMERIC_VALUE_OUT_OF_RANGE';
  return toExact(numerator < 0n === denominator < 0n ? size : -size);
}

describe('integers', () => {
  const REFERENCES = {
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    div: (a, b) => a / b,
    '%': (a, b) => a % b,
    '&': (a, b) => a & b,
    '|': (a, b) => a | b,
    '^': (a, b) => a ^ b,
  };

  test.each(Object.entries(REFERENCES))('%s agrees with BigInt', (name, reference) => {
    const property = fc.property(longs, longs, fc.boolean(), (x, y, isLong) => {
      const [type, bits] = isLong ? [BIGINT, 64] : [INT, 32];
      const [a, b] = [BigInt.asIntN(bits, x), BigInt.asIntN(bits, y) || 7n];
      const result = reference(a, b);
      const fits = BigInt.asIntN(name === 'div' ? 64 : bits, result) === result;
      expect(outcome(() => call(name, exact(type, a), exact(type, b)).value)).toBe(
        fits ? toExact(result) : 'ARITHMETIC_OVERFLOW',
      );
    });
    fc.assert(property, MANY);
  });

  test('shifts agree with BigInt', () => {
    const property = fc.property(longs, fc.integer({ min: -70, max: 130 }), (value, count) => {
      const bits = BigInt(count & 63);
      const shifted = (name) => call(name, exact(BIGINT, value), of(INT, count)).value;
      const long = (result) => toExact(BigInt.asIntN(64, result));
      expect(shifted('<<')).toBe(long(value << bits));
      expect(shifted('>>')).toBe(long(value >> bits));
      expect(shifted('>>>')).toBe(long(BigInt.asUintN(64, value) >> bits));
    });
    fc.assert(property, MANY);
  });

  test('each failure has its condition, and its try form gives null', () => {
    const [big, zero] = [of(TINYINT, 127), of(INT, 0)];
    expect(outcome(() => call('+', big, big))).toBe('BINARY_ARITHMETIC_OVERFLOW');
    expect(outcome(() => call('/', big, zero))).toBe('DIVIDE_BY_ZERO');
    expect(outcome(() => call('pmod', big, zero))).toBe('REMAINDER_BY_ZERO');
    expect(outcome(() => call('abs', of(INT, -(2 ** 31))))).toBe('ARITHMETIC_OVERFLOW');
    expect(outcome(() => call('*', big, of(BOOLEAN, 'true')))).toBe('DATATYPE_MISMATCH');
    expect(call('try_add', big, big).value).toBeNull();
    expect(call('try_mod', big, zero).value).toBeNull();
    expect(call('try_divide', 'many', big).value).toBeNull();
    expect(call('try_divide', '254', big).value).toBe(2);
  });
});

describe('decimals', () => {
  // Each takes a / m and b / n, and gives a numerator and a denominator.
  const FRACTIONS = {
    '+': (a, m, b, n) => [a * n + b * m, m * n],
    '-': (a, m, b, n) => [a * n - b * m, m * n],
    '*': (a, m, b, n) => [a * b, m * n],
    '/': (a, m, b, n) => [a * n, b * m],
    '%': (a, m, b, n) => [(a * n) % (b * m), m * n],
  };

  test.each(Object.entries(FRACTIONS))('%s is the exact result, rounded once', (name, fraction) => {
    const property = fc.property(decimals, decimals, (left, right) => {
      const [a, b] = [left.unscaled, right.unscaled || 1n];
      const { type } = call(name, exact(left.type, 0n), exact(right.type, 1n));
      const [numerator, denominator] = fraction(a, ten(left.type.scale), b, ten(right.type.scale));
      expect(outcome(() => call(name, exact(left.type, a), exact(right.type, b)).value)).toBe(
        fitted(numerator, denominator, type),
      );
    });
    fc.assert(property, MANY);
  });

  test('casts round half up, and text and doubles round-trip', () => {
    const property = fc.property(decimals, decimalTypes, ({ type, unscaled }, to) => {
      const value = exact(type, unscaled);
      expect(outcome(() => cast(value, to).value)).toBe(fitted(unscaled, ten(type.scale), to));
      expect(of(type, text(value))).toEqual(value);
      expect(cast(value, DOUBLE).value).toBe(Number(text(value)));
    });
    fc.assert(property, MANY);
  });

  test.each([
    ['+', decimalType(15, 2), 'decimal(16,2)'],
    ['*', decimalType(15, 2), 'decimal(31,4)'],
    ['/', decimalType(15, 2), 'decimal(33,18)'],
    ['*', decimalType(38, 20), 'decimal(38,6)'],
    ['*', INT, 'decimal(17,2)'],
    ['*', FLOAT, 'double'],
  ])('DECIMAL(15,2) %s %o is %s', (name, other, expected) => {
    expect(typeName(call(name, of(decimalType(15, 2), 1), of(other, 1)).type)).toBe(expected);
  });

  test('a huge exponent is refused without being computed', () => {
    expect(outcome(() => of(decimalType(9, 2), '1e999999999'))).toBe(
      'NUMERIC_OUT_OF_SUPPORTED_RANGE',
    );
    expect(of(decimalType(9, 2), '1e-999999999').value).toBe(0);
  });
});

describe('doubles', () => {
  test.each([
    [1e7, '1.0E7'],
    [9999999, '9999999.0'],
    [0.001, '0.001'],
    [-0.00025, '-2.5E-4'],
    [-0, '-0.0'],
    [Number.MIN_VALUE, '4.9E-324'],
  ])('%d is written %s', (value, expected) => {
    expect(formatDouble(value)).toBe(expected);
  });

  test('text round-trips', () => {
    fc.assert(fc.property(fc.double(), (x) => Object.is(parseDouble(formatDouble(x)), x)));
    fc.assert(fc.property(fc.float(), (x) => Object.is(of(FLOAT, formatFloat(x)).value, x)));
  });

  test('rounding agrees with that of the decimal that they print as', () => {
    const property = fc.property(fc.integer(), fc.nat(6), fc.nat(5), (digits, scale, places) => {
      const value = exact(decimalType(12, scale), BigInt(digits));
      for (const name of ['round', 'bround']) {
        const expected = cast(call(name, value, of(INT, places)), DOUBLE).value;
        expect(call(name, cast(value, DOUBLE), of(INT, places)).value).toBe(expected);
      }
      const type = decimalType(16, places);
      expect(cast(cast(value, DOUBLE), type)).toEqual(cast(value, type));
    });
    fc.assert(property, MANY);
  });

  test('NaN equals itself and is greatest, and the zeros are equal', () => {
    const ranked = [[-Infinity], [-0, 0], [1.5], [Infinity], [NaN]].flatMap((group, rank) =>
      group.map((value) => ({ value, rank })),
    );
    for (const operator of ['=', '<>', '<', '<=', '>', '>=', '<=>'] as const) {
      const [onDoubles, onInts] = [DOUBLE, INT].map((type) => bindComparison(operator, type).run);
      for (const a of ranked) {
        for (const b of ranked) expect(onDoubles(a.value, b.value)).toBe(onInts(a.rank, b.rank));
      }
    }
  });
});

describe('casts', () => {
  test.each([
    [' -12\t', INT, '-12'],
    ['-0', BIGINT, '0'],
    ['1.0', INT, 'CAST_INVALID_INPUT'],
    ['128', TINYINT, 'CAST_INVALID_INPUT'],
    ['0x10', DOUBLE, 'CAST_INVALID_INPUT'],
    ['0x1.8p1', DOUBLE, '3.0'],
    ['-INF', FLOAT, '-Infinity'],
    ['.5e1', decimalType(3, 1), '5.0'],
    ['99.95', decimalType(3, 1), 'NUMERIC_VALUE_OUT_OF_RANGE'],
    [' No ', BOOLEAN, 'false'],
  ])('%j as %o is %s', (input, type, expected) => {
    expect(outcome(() => text(of(type, input)))).toBe(expected);
  });

  test('the modes differ in how they fail', () => {
    const big = of(DOUBLE, 3e9);
    expect(outcome(() => cast(big, INT))).toBe('CAST_OVERFLOW');
    expect(outcome(() => cast(big, INT, 'store'))).toBe('CAST_OVERFLOW_IN_TABLE_INSERT');
    expect(cast(big, INT, 'try').value).toBeNull();
    const words = { type: arrayType(STRING), value: ['7', 'seven'] };
    expect(cast(words, arrayType(INT), 'try').value).toEqual([7, null]);
  });

  test.each([
    [[INT, FLOAT], 'double'],
    [[TINYINT, STRING], 'bigint'],
    [[BIGINT, decimalType(5, 2)], 'decimal(22,2)'],
    [[decimalType(38, 0), decimalType(20, 20)], 'decimal(38,0)'],
    [[VOID, DATE, TIMESTAMP], 'timestamp'],
    [[dayTimeType('minute', 'minute'), dayTimeType('day', 'hour')], 'interval day to minute'],
    [[arrayType(INT), arrayType(BIGINT)], 'array<bigint>'],
    [[INT, BOOLEAN], undefined],
  ])('the common type of %j is %s', (types, expected) => {
    const common = commonType(types);
    expect(common && typeName(common)).toBe(expected);
  });
});

test('membership agrees with a search, for lists of any length', () => {
  const lists = fc.array(fc.nat(40), { maxLength: 30, size: 'max' });
  const property = fc.property(lists, fc.nat(40), (numbers, number) => {
    for (const type of [INT, DOUBLE, STRING]) {
      const valueOf = (each) => of(type, each).value;
      const kernel = bindMembership(type, numbers.map(valueOf));
      expect(invoke(kernel, [type], [valueOf(number)])).toBe(numbers.includes(number));
    }
  });
  fc.assert(property);
});

describe('number formats', () => {
  test.each([
    ['-7.5', 'S9,999.00', '    -7.50'],
    ['7', '0,000', '0,007'],
    ['-7', '99PR', ' <7>'],
    ['0.5', '99.9MI', ' 0.5 '],
    ['700', '$99.9', '$##.#'],
    ['7', '9,,9', 'INVALID_FORMAT'],
  ])('%s by the picture %s is %j', (value, picture, expected) => {
    const write = () => call('number_to_char', of(decimalType(6, 2), value), picture).value;
    expect(outcome(write)).toBe(expected);
  });

  test('to_number reads what to_char writes', () => {
    const pictures = fc.constantFrom('S999,999.99', '$000,000.00MI', '999999D99PR');
    const property = fc.property(fc.bigInt(-99999999n, 99999999n), pictures, (cents, picture) => {
      const value = exact(decimalType(8, 2), cents);
      expect(call('to_number', call('number_to_char', value, picture), picture)).toEqual(value);
    });
    fc.assert(property);
  });

  test.each([
    [-9876.5, '#,##0.00;(#)', '(9,876.50)'],
    [0.375, '0.00', '0.38'],
    [0.015, '0.00', '0.01'],
    [0.5, '.00', '.50'],
    [98765.4, '0.00E0', '9.88E4'],
    [0.0999, '0.0E00', '1.0E-01'],
    [98765.4, '##0.#E0', '98.77E3'],
    [3, "'#'00", '#03'],
  ])('%d by the pattern %s is %s', (value, pattern, expected) => {
    expect(call('format_number', of(DOUBLE, value), pattern).value).toBe(expected);
  });
});
