/** Functions that write and read dates and timestamps as text. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  DATE,
  isNumeric,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type DataType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import { scalar, type BindContext, type TypedParameter } from '../binding/declare';
import { quoted, typeMismatch } from '../binding/errors';
import { onValues, rememberLast } from '../binding/invoke';
import { bindCast, castFunction } from '../casts/cast';
import type { Description, Environment, Example, Kernel, ScalarDefinition } from '../definition';
import { divideFloored, divideTruncated, multiplyExact } from '../numbers/exact';
import { checkTimestamp, SECOND } from './micros';
import { datetimeFormatter } from './patterns/format';
import { datetimeParser } from './patterns/parse';

const USUAL_PATTERN = 'yyyy-MM-dd HH:mm:ss';
const PATTERN: TypedParameter = { name: 'pattern', type: STRING, optional: true };
const PATTERN_OR_USUAL = { ...PATTERN, default: { type: STRING, value: USUAL_PATTERN } };
const MOMENT = [STRING, DATE, TIMESTAMP, TIMESTAMP_NTZ];

function formatByPattern({ timeZone }: Environment): (instant: Exact, pattern: string) => string {
  const formatterOf = rememberLast((pattern: string) => datetimeFormatter(pattern, timeZone));
  return (instant, pattern) => formatterOf(pattern)(instant);
}

function mismatch(text: string, pattern: string): never {
  throw new SparkError(
    'CANNOT_PARSE_TIMESTAMP',
    `${quoted(text)} is not a date or time of the pattern ${quoted(pattern)}. ` +
      'Correct one of them, or use `try_to_timestamp` to get NULL instead.',
  );
}

/** Parses a STRING that has a pattern, and casts anything else. A bad pattern always fails. */
function convert({ inputs, environment }: BindContext, to: DataType, isTry: boolean): Kernel {
  const [from, pattern] = inputs;
  if (pattern && isNumeric(from)) {
    throw typeMismatch(
      'UNEXPECTED_INPUT_TYPE',
      'A number counts seconds since 1970, and takes no pattern. Cast it to STRING to read it by one.',
    );
  }
  if (from.kind !== 'string' || !pattern) {
    const cast = bindCast(from, to, isTry ? 'try' : 'ansi', environment);
    if (!pattern) return cast;
    // The pattern is not read, so it may even be null.
    const run = onValues(cast, [from]);
    return { run: (value: Value) => run(value), takesNulls: true };
  }
  const isLocal = to.kind === 'timestamp_ntz';
  const finish = castFunction(isLocal ? to : TIMESTAMP, to, environment);
  const parserOf = rememberLast((text: string) =>
    datetimeParser(text, isLocal ? undefined : environment.timeZone),
  );
  return {
    run: (text: string, layout: string) =>
      finish(parserOf(layout)(text) ?? (isTry ? null : mismatch(text, layout))),
    returnsNull: isTry,
  };
}

function conversion(name: string, returns: DataType, example: Example): ScalarDefinition {
  const isTry = name.startsWith('try_');
  const takesNumbers = returns === TIMESTAMP;
  return scalar({
    name,
    parameters: [{ name: 'value', type: takesNumbers ? [...MOMENT, 'numeric'] : MOMENT }, PATTERN],
    description:
      `Reads a ${returns.kind.toUpperCase()} by a datetime pattern, or with none as a cast does. ` +
      `Text that does not match ${isTry ? 'gives null' : 'is an error'}.`,
    examples: [example],
    bind: (context) => ({ ...convert(context, returns, isTry), returns }),
  });
}

function epochSeconds(text: Omit<Description, 'parameters'>, optional: boolean): ScalarDefinition {
  return scalar({
    ...text,
    parameters: [
      { name: 'value', type: MOMENT, optional, strict: true },
      { ...PATTERN, strict: true },
    ],
    display: ([value = 'current_timestamp()', pattern = USUAL_PATTERN]) =>
      `${text.name}(${value}, ${pattern})`,
    bind(context) {
      const [from] = context.inputs;
      if (!from)
        return { returns: BIGINT, run: () => divideFloored(context.environment.now, SECOND) };
      const to = from.kind === 'timestamp_ntz' ? from : TIMESTAMP;
      const inputs = [from, STRING];
      const read = onValues(convert({ ...context, inputs }, to, false), inputs);
      const run = (value: Value, pattern: Value = USUAL_PATTERN): Value => {
        const instant = read(value, pattern);
        return instant === null ? null : divideTruncated(instant as Exact, SECOND);
      };
      return { returns: BIGINT, run, takesNulls: true };
    },
  });
}

export const formattingFunctions: readonly ScalarDefinition[] = [
  scalar({
    name: 'date_format',
    parameters: [
      { name: 'timestamp', type: TIMESTAMP },
      { name: 'pattern', type: STRING },
    ],
    description: 'Writes a date or timestamp by a datetime pattern.',
    examples: [
      { sql: "date_format(DATE '2024-11-05', 'EEEE, d MMM yy')", result: 'Tuesday, 5 Nov 24' },
    ],
    bind: ({ environment }) => ({ returns: STRING, run: formatByPattern(environment) }),
  }),
  scalar({
    name: 'from_unixtime',
    parameters: [{ name: 'seconds', type: BIGINT }, PATTERN_OR_USUAL],
    description: 'Writes seconds since 1970 by a datetime pattern.',
    examples: [{ sql: 'from_unixtime(1700000000)', result: '2023-11-14 22:13:20' }],
    bind({ environment }) {
      const format = formatByPattern(environment);
      return {
        returns: STRING,
        run: (seconds: Exact, pattern: string) =>
          format(checkTimestamp(multiplyExact(seconds, SECOND)), pattern),
      };
    },
  }),
  conversion('to_date', DATE, { sql: "to_date('5/11/2024', 'd/M/y')", result: '2024-11-05' }),
  conversion('try_to_date', DATE, { sql: "try_to_date('2023-02-29') IS NULL", result: 'true' }),
  {
    ...conversion('to_timestamp', TIMESTAMP, {
      sql: "to_timestamp('5 Nov 2024, 5:45 PM', 'd MMM y, h:mm a')",
      result: '2024-11-05 17:45:00',
    }),
    aliases: ['to_timestamp_ltz'],
  },
  conversion('try_to_timestamp', TIMESTAMP, {
    sql: "try_to_timestamp('25:00', 'HH:mm') IS NULL",
    result: 'true',
  }),
  conversion('to_timestamp_ntz', TIMESTAMP_NTZ, {
    sql: "to_timestamp_ntz('202411051745', 'yyyyMMddHHmm')",
    result: '2024-11-05 17:45:00',
  }),
  epochSeconds(
    {
      name: 'unix_timestamp',
      description: 'The seconds since 1970 of a date, a timestamp or text, or else of now.',
      examples: [{ sql: "unix_timestamp('1970-01-02 00:00:05')", result: '86405' }],
    },
    true,
  ),
  epochSeconds(
    {
      name: 'to_unix_timestamp',
      description: 'The seconds since 1970 of a date, a timestamp, or text read by a pattern.',
      examples: [{ sql: "to_unix_timestamp('1971', 'yyyy')", result: '31536000' }],
    },
    false,
  ),
];
