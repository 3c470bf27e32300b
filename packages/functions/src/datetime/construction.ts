/** Dates and timestamps from their fields. */
import { SparkError, unsupported } from '@firesteel/base';
import {
  DATE,
  decimalType,
  INT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VOID,
  type DataType,
  type Exact,
} from '@firesteel/columnar';
import { expectStrictly, expectTypes, scalar } from '../binding/declare';
import { unexpectedType, wrongArgumentCount } from '../binding/errors';
import { orNull } from '../binding/invoke';
import { displayFirst } from '../binding/parameters';
import type { Argument, Environment, ScalarBinding, ScalarDefinition } from '../definition';
import { formatDecimal } from '../numbers/text';
import { daysFromCivil, daysInMonth } from './calendar';
import { checkDate, checkTimestamp, clockTime, localTime, MINUTE, SECOND } from './micros';
import { timeZoneOf, zoneFor } from './time-zone';

const MAX_YEAR = 999_999_999;
const BAD_FIELDS = [
  'DATETIME_FIELD_OUT_OF_BOUNDS',
  'INVALID_FRACTION_OF_SECOND',
  'DATETIME_OVERFLOW',
  'ARITHMETIC_OVERFLOW',
];

function checkField(name: string, value: number, least: number, most: number): void {
  if (value >= least && value <= most) return;
  throw new SparkError(
    'DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION',
    `The ${name} must be from ${least} to ${most}, not ${value}.`,
  );
}

function makeDate(year: number, month: number, day: number): number {
  checkField('year', year, -MAX_YEAR, MAX_YEAR);
  checkField('month', month, 1, 12);
  checkField('day', day, 1, daysInMonth(year, month));
  return checkDate(daysFromCivil(year, month, day));
}

/** Exactly 60 seconds are a leap second, which runs over into the next minute. */
function makeTime(hour: number, minute: number, micros: Exact): number {
  checkField('hour', hour, 0, 23);
  checkField('minute', minute, 0, 59);
  checkField('second', Math.floor(Number(micros) / SECOND), 0, 60);
  if (micros > MINUTE) {
    throw new SparkError(
      'INVALID_FRACTION_OF_SECOND',
      `The seconds may be 60, but not ${formatDecimal(micros, 6)}.`,
    );
  }
  return clockTime(hour, minute, micros as number);
}

const FIELD_TYPES = [INT, INT, INT, INT, INT, decimalType(16, 6), STRING];
const FIELD_NAMES = ['year', 'month', 'day', 'hour', 'min', 'sec', 'timezone'];

function bindMakeTimestamp(
  name: string,
  returns: DataType,
  args: readonly Argument[],
  environment: Environment,
): ScalarBinding {
  const usualZone = zoneFor(returns, environment);
  const place = (local: Exact, zone?: string): Exact =>
    checkTimestamp((zone === undefined ? usualZone : timeZoneOf(zone)).toInstant(local));
  if (args.length >= 6) {
    const run = (
      ...[year, month, day, hour, minute, micros, zone]: [...Five<number>, Exact, string?]
    ): Exact => place(localTime(makeDate(year, month, day), makeTime(hour, minute, micros)), zone);
    return { inputs: expectTypes(name, args, FIELD_TYPES), returns, run };
  }
  if (args.length > 3) throw wrongArgumentCount(name, '1 to 3, 6 or 7', args.length);
  expectStrictly(name, 0, args[0].type, DATE);
  if (args[1]?.type.kind === 'string') {
    throw unsupported('TIME_TYPE', `\`${name}\` takes no TIME here. Pass the six fields instead.`);
  }
  if (args[1] && args[1].type.kind !== 'void')
    throw unexpectedType(name, 1, 'a TIME', args[1].type);
  const inputs = expectTypes(name, args, [DATE, VOID, STRING]);
  return { inputs, returns, run: (days: number) => place(localTime(days)) };
}

type Five<T> = [T, T, T, T, T];

function makeTimestamp(name: string, returns: DataType): ScalarDefinition[] {
  const takesZone = returns === TIMESTAMP;
  const names = takesZone ? FIELD_NAMES : FIELD_NAMES.slice(0, -1);
  const required = name === 'make_timestamp' ? 1 : 2;
  const strict: ScalarDefinition = {
    kind: 'scalar',
    name,
    parameters: names.map((each, index) => ({ name: each, optional: index >= required })),
    description:
      `A ${returns.kind.toUpperCase()} from six fields${takesZone ? ' and perhaps a zone' : ''}` +
      `${required === 1 ? ', or from a date alone' : ''}. The seconds may have a fraction.`,
    examples: [{ sql: `${name}(2024, 11, 5, 17, 45, 30.5)`, result: '2024-11-05 17:45:30.5' }],
    bind: (args, environment) => bindMakeTimestamp(name, returns, args, environment),
  };
  const lenient: ScalarDefinition = {
    ...strict,
    name: `try_${name}`,
    // Spark leaves the zone out of this one function's column name.
    display: name === 'make_timestamp' ? displayFirst(6) : undefined,
    description: `Like \`${name}\`, but null if a field is out of range.`,
    examples: [{ sql: `try_${name}(2023, 2, 29, 0, 0, 0) IS NULL`, result: 'true' }],
    bind: (args, environment) => orNull(strict.bind(args, environment), BAD_FIELDS),
  };
  return [strict, lenient];
}

export const constructionFunctions: readonly ScalarDefinition[] = [
  scalar({
    name: 'make_date',
    parameters: FIELD_NAMES.slice(0, 3).map((name) => ({ name, type: INT })),
    description: 'A date from its fields. One that is out of range is an error.',
    examples: [{ sql: 'make_date(2024, 2, 29)', result: '2024-02-29' }],
    returns: DATE,
    run: makeDate,
  }),
  ...makeTimestamp('make_timestamp', TIMESTAMP),
  ...makeTimestamp('make_timestamp_ltz', TIMESTAMP),
  ...makeTimestamp('make_timestamp_ntz', TIMESTAMP_NTZ),
];
