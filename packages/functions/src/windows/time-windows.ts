/** Buckets of time. The analyzer computes the two generators before any GROUP BY that names them. */
import { SparkError } from '@firesteel/base';
import {
  field,
  INTERVAL,
  isIntegral,
  structType,
  TIMESTAMP,
  type DataType,
  type Exact,
  type ListValue,
} from '@firesteel/columnar';
import { expectTypes } from '../binding/declare';
import { quoted, typeMismatch, unexpectedType } from '../binding/errors';
import { isDatetime } from '../coercion/common-type';
import type { Argument, FunctionDefinition, GeneratorBinding } from '../definition';
import { parseCalendarInterval } from '../intervals/text';
import { addExact, floorMod, subtractExact } from '../numbers/exact';

const MICROS_PER_DAY = 86_400_000_000;
const MAX_OVERLAP = 1_000_000;

/** The type of a window's ends. */
function timeType(name: string, time: Argument): DataType {
  return time.type.kind === 'timestamp_ntz' ? time.type : expectTypes(name, [time], [TIMESTAMP])[0];
}

function windowField(name: string, type: DataType): GeneratorBinding['fields'] {
  return [field(name, structType([field('start', type), field('end', type)]), false)];
}

/** A day is always 24 hours here, as in Spark. */
function lengthOf(months: number, days: number, microseconds: Exact): number {
  if (months === 0) return days * MICROS_PER_DAY + Number(microseconds);
  throw new SparkError(
    'INVALID_PARAMETER_VALUE.WINDOW_DURATION',
    'Months differ in length, so they cannot measure a window. Use weeks or days, or `date_trunc`.',
  );
}

function microsecondsIn({ type, constant }: Argument, index: number): number {
  const value = constant?.value ?? null;
  if (value !== null && isIntegral(type)) return Number(value);
  if (typeof value !== 'string')
    throw unexpectedType('window', index, "text like '5 minutes'", type);
  let interval;
  try {
    interval = parseCalendarInterval(value);
  } catch (cause) {
    const reason = `${quoted(value)} is no length of time. Write one like '5 minutes'.`;
    throw new SparkError('CANNOT_PARSE_INTERVAL', reason, { cause });
  }
  return lengthOf(interval.months, interval.days, interval.microseconds);
}

function bindWindow([time, ...lengths]: readonly Argument[]): GeneratorBinding {
  const [duration, slide = duration, offset = 0] = lengths.map((it, i) =>
    microsecondsIn(it, i + 1),
  );
  if (duration <= 0 || slide <= 0 || duration / slide > MAX_OVERLAP) {
    const reason = `A window's duration and slide must be positive, and within a factor of ${MAX_OVERLAP}.`;
    throw typeMismatch('VALUE_OUT_OF_RANGE', reason);
  }
  if (slide > duration || Math.abs(offset) >= slide) {
    const reason = "A window's slide must be at most its duration, and more than its start time.";
    throw typeMismatch('PARAMETER_CONSTRAINT_VIOLATION', reason);
  }
  const type = timeType('window', time);
  return {
    inputs: [type, ...lengths.map((length) => length.type)],
    fields: windowField('window', type),
    run(instant: Exact | null) {
      if (instant === null) return [];
      const rows: ListValue[] = [];
      for (
        let age = floorMod(subtractExact(instant, offset), slide);
        age < duration;
        age += slide
      ) {
        const start = subtractExact(instant, age);
        rows.push([[start, addExact(start, duration)]]);
      }
      return rows;
    },
  };
}

function bindSession([time, gap]: readonly Argument[]): GeneratorBinding {
  if (gap.type.kind !== 'string' && gap.type.kind !== 'interval') {
    throw unexpectedType('session_window', 1, "text like '5 minutes'", gap.type);
  }
  const type = timeType('session_window', time);
  return {
    inputs: [type, INTERVAL],
    fields: windowField('session_window', type),
    run(instant: Exact | null, parts: Parameters<typeof lengthOf> | null) {
      const length = parts ? lengthOf(...parts) : 0;
      return instant === null || length <= 0 ? [] : [[[instant, addExact(instant, length)]]];
    },
  };
}

export const timeWindowFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'generator',
    name: 'window',
    parameters: [
      { name: 'time' },
      { name: 'duration', constant: true },
      { name: 'slide', constant: true, optional: true },
      { name: 'startTime', constant: true, optional: true },
    ],
    description:
      'Each span of `duration` that holds `time`, as a struct `window` of `start` and `end`. ' +
      'Spans start every `slide`, counted from `startTime` after 1970 began. Usually a key of GROUP BY.',
    examples: [
      {
        sql: "SELECT window(TIMESTAMP '2024-05-01 09:20:00', '15 minutes')",
        result: '{2024-05-01 09:15:00, 2024-05-01 09:30:00}',
      },
    ],
    display: () => 'window',
    bind: bindWindow,
  },
  {
    kind: 'generator',
    name: 'session_window',
    parameters: [{ name: 'time' }, { name: 'gap' }],
    description:
      'The span from `time` until `gap` later, as a struct `session_window` of `start` and `end`. ' +
      'As a key of GROUP BY, spans that touch are merged.',
    examples: [
      {
        sql: "SELECT session_window(TIMESTAMP '2024-05-01 09:20:00', '1 hour')",
        result: '{2024-05-01 09:20:00, 2024-05-01 10:20:00}',
      },
    ],
    display: () => 'session_window',
    bind: bindSession,
  },
  {
    kind: 'scalar',
    name: 'window_time',
    parameters: [{ name: 'window' }],
    description: 'The last microsecond of a `window` or `session_window`.',
    examples: [
      {
        sql: "SELECT window_time(window(TIMESTAMP '2024-05-01 09:20:00', '1 day'))",
        result: '2024-05-01 23:59:59.999999',
      },
    ],
    bind([{ type }]) {
      const end = type.kind === 'struct' ? type.fields[1] : undefined;
      if (end?.name !== 'end' || !isDatetime(end.type)) {
        throw unexpectedType('window_time', 0, 'a window', type);
      }
      const run = ([, last]: readonly (Exact | null)[]): Exact | null => {
        return last === null ? null : subtractExact(last, 1);
      };
      return { inputs: [type], returns: end.type, run, returnsNull: true };
    },
  },
];
