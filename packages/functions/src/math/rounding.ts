/** Rounding to a number of decimal places. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  DOUBLE,
  INT,
  isFloating,
  MAX_PRECISION,
  type DataType,
  type DecimalType,
  type Exact,
} from '@firesteel/columnar';
import { expectTypes, scalar, type TypedKernel } from '../binding/declare';
import { integralRangeTest, truncateToLong } from '../casts/numeric';
import type { Argument, Example, ScalarBinding, ScalarDefinition } from '../definition';
import {
  boundedDecimal,
  checkPrecision,
  decimalToDouble,
  nearestIfClear,
  scaledFromDouble,
} from '../numbers/decimal';
import { arithmeticOverflow } from '../numbers/errors';
import {
  divideFloored,
  divideHalfEven,
  divideRounded,
  multiplyExact,
  negateExact,
  powerOfTen,
} from '../numbers/exact';
import { formatDouble } from '../numbers/text';

/** A way to round, as the division of integers that rounds so. */
type Division = (dividend: Exact, divisor: Exact) => Exact;

const divideCeiling: Division = (a, b) => negateExact(divideFloored(negateExact(a), b));

/** No double has a digit this far from the point, so places beyond it change nothing more. */
const MAX_PLACES = 400;

/** The result has the scale `places`, or 0 if that is negative. `places` is at most `scale`. */
function roundUnscaled(unscaled: Exact, scale: number, places: number, divide: Division): Exact {
  const rounded = divide(unscaled, powerOfTen(scale - places));
  return places < 0 ? multiplyExact(rounded, powerOfTen(-places)) : rounded;
}

function roundDecimal(type: DecimalType, places: number, divide: Division): TypedKernel {
  const wholeDigits = type.precision - type.scale + 1;
  const kept = Math.min(type.scale, places);
  const returns =
    places < 0
      ? boundedDecimal(Math.max(wholeDigits, 1 - places), 0)
      : boundedDecimal(wholeDigits + kept, kept);
  return {
    returns,
    run: (value: Exact) => checkPrecision(roundUnscaled(value, type.scale, kept, divide), returns),
    infallible: returns.precision < MAX_PRECISION,
  };
}

function roundIntegral(type: DataType, places: number, divide: Division): TypedKernel {
  const fits = integralRangeTest(type);
  const run = (value: Exact): Exact => {
    const rounded = roundUnscaled(value, 0, Math.min(places, 0), divide);
    if (!fits(rounded)) throw arithmeticOverflow(`rounding ${value}`);
    return rounded;
  };
  return { returns: type, run, infallible: places >= 0 };
}

/** Rounds the decimal that the double prints as, so 2.675 is a tie though its double is below it. */
function roundFloating(type: DataType, places: number, divide: Division): TypedKernel {
  const exactly = (value: number): number => {
    if (!Number.isFinite(value)) return value;
    const { unscaled, scale } = scaledFromDouble(value);
    if (scale <= places) return value + 0;
    return decimalToDouble(roundUnscaled(unscaled, scale, places, divide), Math.max(places, 0));
  };
  const factor = powerOfTen(Math.abs(places));
  const quickly = (value: number): number => {
    const nearest = nearestIfClear(value * (factor as number));
    return Number.isNaN(nearest) ? exactly(value) : nearest / (factor as number);
  };
  const round = places >= 0 && typeof factor === 'number' ? quickly : exactly;
  const run = type.kind === 'float' ? (value: number) => Math.fround(round(value)) : round;
  return { returns: type, run, infallible: true };
}

function placesOf({ constant }: Argument): number {
  return Math.max(-MAX_PLACES, Math.min(Number(constant?.value ?? 0), MAX_PLACES));
}

function toNearest(
  name: string,
  divide: Division,
  halves: string,
  examples: Example[],
): ScalarDefinition {
  return scalar({
    name,
    parameters: [
      { name: 'value', type: 'numeric' },
      {
        name: 'places',
        type: INT,
        constant: true,
        optional: true,
        default: { type: INT, value: 0 },
      },
    ],
    description: `Rounds to decimal places, which may be negative. Halves go ${halves}.`,
    examples,
    bind({ inputs: [type], args }) {
      const places = placesOf(args[1]);
      if (type.kind === 'decimal') return roundDecimal(type, places, divide);
      return (isFloating(type) ? roundFloating : roundIntegral)(type, places, divide);
    },
  });
}

function toWhole(name: 'ceil' | 'floor', value: Argument, divide: Division): ScalarBinding {
  const inputs = expectTypes(name, [value], [[DOUBLE, 'decimal', BIGINT]]);
  const [type] = inputs;
  if (type.kind === 'decimal' && type.scale > 0)
    return { ...roundDecimal(type, 0, divide), inputs };
  if (type.kind !== 'double') {
    return { inputs, returns: type, run: (whole: Exact) => whole, infallible: true };
  }
  const round = Math[name];
  const run = (x: number): Exact => {
    const whole = x === x ? truncateToLong(round(x)) : 0;
    if (whole === undefined) throw arithmeticOverflow(`${name}(${formatDouble(x)})`);
    return whole;
  };
  return { inputs, returns: BIGINT, run };
}

const NOT_CONSTANT = 'NON_FOLDABLE_ARGUMENT';

function directed(name: 'ceil' | 'floor', divide: Division, examples: Example[]): ScalarDefinition {
  return {
    kind: 'scalar',
    name,
    parameters: [
      { name: 'value' },
      { name: 'places', optional: true, constant: true, constantCondition: NOT_CONSTANT },
    ],
    description:
      `Rounds ${name === 'ceil' ? 'up' : 'down'} to a whole number, ` +
      'or as a DECIMAL to a constant number of places, which may be negative.',
    examples,
    display: (args, calledAs) =>
      `${args.length === 1 && calledAs === name ? name.toUpperCase() : calledAs}(${args.join(', ')})`,
    bind([value, places]) {
      if (!places) return toWhole(name, value, divide);
      if (places.type.kind !== 'int' || places.constant?.value == null) {
        throw new SparkError(
          NOT_CONSTANT,
          `The places of \`${name}\` must be a constant INT that is not null.`,
        );
      }
      const inputs = expectTypes(name, [value, places], ['decimal', INT]);
      return { ...roundDecimal(inputs[0] as DecimalType, placesOf(places), divide), inputs };
    },
  };
}

export const roundingFunctions: readonly ScalarDefinition[] = [
  toNearest('round', divideRounded, 'away from zero', [
    { sql: 'round(2.675D, 2)', result: '2.68' },
    { sql: 'round(-1250, -2)', result: '-1300' },
  ]),
  toNearest('bround', divideHalfEven, 'to the even neighbour', [
    { sql: 'bround(0.125, 2)', result: '0.12' },
  ]),
  {
    ...directed('ceil', divideCeiling, [{ sql: 'ceil(7.201, 1)', result: '7.3' }]),
    aliases: ['ceiling'],
  },
  directed('floor', divideFloored, [{ sql: 'floor(-7.2D)', result: '-8' }]),
];
