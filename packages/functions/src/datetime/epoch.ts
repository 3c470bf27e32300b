/** The present, counts since 1970, and moves between time zones. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  DATE,
  INT,
  isFloating,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type DataType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import { expectTypes, scalar } from '../binding/declare';
import { castValue } from '../casts/cast';
import { decimalFor } from '../coercion/common-type';
import type { Environment, Example, Kernel, ScalarDefinition } from '../definition';
import {
  divideFloored,
  divideTruncated,
  exactFromDouble,
  multiplyExact,
  powerOfTen,
  remainderExact,
} from '../numbers/exact';
import { formatDecimal } from '../numbers/text';
import { checkTimestamp, SECOND } from './micros';
import { timeZoneOf } from './time-zone';

function ofQuery(
  name: string,
  returns: DataType,
  description: string,
  example: Example,
  read = (environment: Environment): Value =>
    castValue(environment.now, TIMESTAMP, returns, environment),
): ScalarDefinition {
  return scalar({
    name,
    parameters: [],
    description,
    examples: [example],
    bind({ environment }) {
      const value = read(environment);
      return { returns, run: () => value, infallible: true };
    },
  });
}

function countSinceEpoch(unit: string, size: number, result: string): ScalarDefinition {
  return scalar({
    name: `unix_${unit}`,
    parameters: [{ name: 'timestamp', type: 'anyTimestamp', strict: true }],
    description: `The whole ${unitName(unit)} from 1970 to a timestamp.`,
    examples: [{ sql: `unix_${unit}(TIMESTAMP '1970-01-01 00:01:00.25Z')`, result }],
    returns: BIGINT,
    run: (instant: Exact) => divideFloored(instant, size),
    infallible: true,
  });
}

function unitName(unit: string): string {
  return unit === 'seconds' ? unit : unit.replace(/s$/, 'seconds');
}

function fromCount(type: DataType, size: number): Kernel {
  if (isFloating(type)) {
    const run = (count: number): Exact | null => {
      if (!Number.isFinite(count)) return null;
      const micros = Math.max(-Number.MAX_VALUE, Math.min(count * size, Number.MAX_VALUE));
      return checkTimestamp(exactFromDouble(Math.trunc(micros)));
    };
    return { run, returnsNull: true };
  }
  const { scale } = decimalFor(type);
  const run = (count: Exact): Exact => {
    const scaled = multiplyExact(count, size);
    if (remainderExact(scaled, powerOfTen(scale)) !== 0) {
      throw new SparkError(
        'ARITHMETIC_OVERFLOW',
        `${formatDecimal(count, scale)} seconds is finer than a timestamp. Round it to 6 places.`,
      );
    }
    return checkTimestamp(divideTruncated(scaled, powerOfTen(scale)));
  };
  return { run };
}

function timestampAfter(unit: string, size: number, result: string): ScalarDefinition {
  return scalar({
    name: `timestamp_${unit}`,
    parameters: [{ name: 'count', type: size === SECOND ? 'numeric' : 'integral', strict: true }],
    description: `The timestamp that many ${unitName(unit)} after the start of 1970 in UTC.`,
    examples: [{ sql: `timestamp_${unit}(90000)`, result }],
    bind: ({ inputs }) => ({ ...fromCount(inputs[0], size), returns: TIMESTAMP }),
  });
}

const TIMESTAMP_AND_ZONE = [
  { name: 'timestamp', type: TIMESTAMP },
  { name: 'zone', type: STRING },
];

export const epochFunctions: readonly ScalarDefinition[] = [
  {
    ...ofQuery('current_timestamp', TIMESTAMP, 'The time at which the query started.', {
      sql: 'current_timestamp() = now()',
      result: 'true',
    }),
    aliases: ['now'],
  },
  {
    ...ofQuery('current_date', DATE, 'The date on which the query started.', {
      sql: 'current_date() = date(now())',
      result: 'true',
    }),
    aliases: ['curdate'],
    display: () => 'current_date()',
  },
  ofQuery('localtimestamp', TIMESTAMP_NTZ, "The session's wall clock when the query started.", {
    sql: 'typeof(localtimestamp())',
    result: 'timestamp_ntz',
  }),
  ofQuery(
    'current_timezone',
    STRING,
    "The session's time zone.",
    { sql: 'current_timezone()', result: 'UTC' },
    ({ timeZone }) => timeZoneOf(timeZone).id,
  ),
  countSinceEpoch('seconds', SECOND, '60'),
  countSinceEpoch('millis', 1000, '60250'),
  countSinceEpoch('micros', 1, '60250000'),
  timestampAfter('seconds', SECOND, '1970-01-02 01:00:00'),
  timestampAfter('millis', 1000, '1970-01-01 00:01:30'),
  timestampAfter('micros', 1, '1970-01-01 00:00:00.09'),
  scalar({
    name: 'unix_date',
    parameters: [{ name: 'date', type: DATE, strict: true }],
    description: 'The days from 1970-01-01 to a date.',
    examples: [{ sql: "unix_date(DATE '1969-12-25')", result: '-7' }],
    returns: INT,
    run: (days: number) => days,
    infallible: true,
  }),
  scalar({
    name: 'date_from_unix_date',
    parameters: [{ name: 'days', type: INT }],
    description: 'The date that many days after 1970-01-01.',
    examples: [{ sql: 'date_from_unix_date(365)', result: '1971-01-01' }],
    returns: DATE,
    run: (days: number) => days,
    infallible: true,
  }),
  scalar({
    name: 'from_utc_timestamp',
    parameters: TIMESTAMP_AND_ZONE,
    description: 'Moves a timestamp on by the offset of a zone, so that in UTC it reads as there.',
    examples: [
      {
        sql: "from_utc_timestamp('2024-07-01 12:00', 'Asia/Kolkata')",
        result: '2024-07-01 17:30:00',
      },
    ],
    returns: TIMESTAMP,
    run: (instant: Exact, zone: string) => checkTimestamp(timeZoneOf(zone).toLocal(instant)),
  }),
  scalar({
    name: 'to_utc_timestamp',
    parameters: TIMESTAMP_AND_ZONE,
    description: 'The inverse of `from_utc_timestamp`.',
    examples: [
      { sql: "to_utc_timestamp('2024-07-01 12:00', 'Europe/Oslo')", result: '2024-07-01 10:00:00' },
    ],
    returns: TIMESTAMP,
    run: (local: Exact, zone: string) => checkTimestamp(timeZoneOf(zone).toInstant(local)),
  }),
];

function convertZone(from: string, to: string, local: Exact): Exact {
  return checkTimestamp(timeZoneOf(to).toLocal(timeZoneOf(from).toInstant(local)));
}

export const convertTimezone: ScalarDefinition = {
  kind: 'scalar',
  name: 'convert_timezone',
  parameters: [{ name: 'sourceTz' }, { name: 'targetTz' }, { name: 'sourceTs', optional: true }],
  description:
    'What clocks show in one zone when they show a TIMESTAMP_NTZ in another. ' +
    "With two arguments, the source is the session's zone.",
  examples: [
    {
      sql: "convert_timezone('Asia/Tokyo', 'Europe/Lisbon', '2024-01-15 09:00')",
      result: '2024-01-15 00:00:00',
    },
  ],
  display: (args) =>
    `convert_timezone(${(args.length === 2 ? ['current_timezone()', ...args] : args).join(', ')})`,
  bind: (args, { timeZone }) => ({
    inputs: expectTypes(
      'convert_timezone',
      args,
      [STRING, STRING, TIMESTAMP_NTZ].slice(-args.length),
    ),
    returns: TIMESTAMP_NTZ,
    run: args.length === 3 ? convertZone : convertZone.bind(null, timeZone),
  }),
};
