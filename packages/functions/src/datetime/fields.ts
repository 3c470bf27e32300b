/** Functions that read one field of a date, a timestamp or an interval. */
import { SparkError } from '@firesteel/base';
import {
  DATE,
  decimalType,
  INT,
  STRING,
  TINYINT,
  DOUBLE,
  type DataType,
  type Exact,
} from '@firesteel/columnar';
import { expectTypes, scalar, type TypedKernel } from '../binding/declare';
import { quoted, sqlTypeName } from '../binding/errors';
import { DAY_TIME_UNITS, isAnsiInterval } from '../coercion/common-type';
import type { Environment, ScalarBinding, ScalarDefinition } from '../definition';
import type { CalendarInterval } from '../intervals/text';
import { divideTruncated, remainderExact } from '../numbers/exact';
import {
  civilFromDays,
  DAY_NAMES,
  dayOfYear,
  MONTH_NAMES,
  quarterOf,
  thursdayOfWeek,
  weekday,
} from './calendar';
import { clockOf, DAY, HOUR, MINUTE, SECOND } from './micros';
import { zoneFor } from './time-zone';

const SECONDS = decimalType(8, 6);

const DATE_FIELDS = {
  year: (days: number) => civilFromDays(days).year,
  yearofweek: (days: number) => civilFromDays(thursdayOfWeek(days)).year,
  quarter: quarterOf,
  month: (days: number) => civilFromDays(days).month,
  week: (days: number) => Math.ceil(dayOfYear(thursdayOfWeek(days)) / 7),
  day: (days: number) => civilFromDays(days).day,
  dayofweek: (days: number) => ((weekday(days) + 1) % 7) + 1,
  dayofweek_iso: (days: number) => weekday(days) + 1,
  doy: dayOfYear,
};

const TIME_FIELDS = {
  hour: (local: Exact) => clockOf(local).hour,
  minute: (local: Exact) => clockOf(local).minute,
  second: (local: Exact) => clockOf(local).micros,
};

type FieldName = keyof typeof DATE_FIELDS | keyof typeof TIME_FIELDS;

const FIELD_SYNONYMS: Record<FieldName, readonly string[]> = {
  year: ['y', 'years', 'yr', 'yrs'],
  yearofweek: [],
  quarter: ['qtr'],
  month: ['mon', 'mons', 'months'],
  week: ['w', 'weeks'],
  day: ['d', 'days'],
  dayofweek: ['dow'],
  dayofweek_iso: ['dow_iso'],
  doy: [],
  hour: ['h', 'hours', 'hr', 'hrs'],
  minute: ['m', 'min', 'mins', 'minutes'],
  second: ['s', 'sec', 'seconds', 'secs'],
};

function findField(text: string): FieldName | undefined {
  const word = text.toLowerCase();
  const names = Object.keys(FIELD_SYNONYMS) as FieldName[];
  return names.find((name) => name === word || FIELD_SYNONYMS[name].includes(word));
}

/** Each reads the months or microseconds of an interval. */
const INTERVAL_FIELDS: Partial<Record<FieldName, TypedKernel>> = {
  year: { returns: INT, run: (months: number) => divideTruncated(months, 12) },
  month: { returns: TINYINT, run: (months: number) => remainderExact(months, 12) },
  day: { returns: INT, run: (micros: Exact) => divideTruncated(micros, DAY) },
  hour: {
    returns: TINYINT,
    run: (micros: Exact) => divideTruncated(remainderExact(micros, DAY), HOUR),
  },
  minute: {
    returns: TINYINT,
    run: (micros: Exact) => divideTruncated(remainderExact(micros, HOUR), MINUTE),
  },
  second: { returns: SECONDS, run: (micros: Exact) => remainderExact(micros, MINUTE) },
};

function intervalField(field: FieldName, source: DataType): TypedKernel | undefined {
  const kernel = INTERVAL_FIELDS[field];
  if (source.kind === 'yearMonth' || source.kind === 'dayTime') {
    const units: readonly string[] = ['year', 'month', ...DAY_TIME_UNITS];
    const held = units.slice(units.indexOf(source.from), units.indexOf(source.to) + 1);
    return held.includes(field) ? kernel : undefined;
  }
  const part = field in TIME_FIELDS ? 2 : 0;
  const run = (interval: CalendarInterval): Exact =>
    field === 'day'
      ? interval[1] + (divideTruncated(interval[2], DAY) as number)
      : (kernel?.run(interval[part] as never) as Exact);
  return kernel && { returns: kernel.returns, run };
}

function bindField(
  field: FieldName,
  source: DataType,
  environment: Environment,
): ScalarBinding | undefined {
  if (isAnsiInterval(source) || source.kind === 'interval') {
    const kernel = intervalField(field, source);
    return kernel && { ...kernel, inputs: [source] };
  }
  if (field !== 'hour' && field !== 'minute' && field !== 'second') {
    const inputs = expectTypes('extract', [{ type: source }], [DATE]);
    return { inputs, returns: INT, run: DATE_FIELDS[field] };
  }
  const inputs = expectTypes('extract', [{ type: source }], ['anyTimestamp']);
  const [zone, read] = [zoneFor(inputs[0], environment), TIME_FIELDS[field]];
  const returns = field === 'second' ? SECONDS : INT;
  return { inputs, returns, run: (instant: Exact) => read(zone.toLocal(instant)) };
}

const extract: ScalarDefinition = {
  kind: 'scalar',
  name: 'extract',
  aliases: ['date_part', 'datepart'],
  parameters: [
    { name: 'field', constant: true, constantCondition: 'NON_FOLDABLE_ARGUMENT' },
    { name: 'source' },
  ],
  description:
    'One field of a date, timestamp or interval: YEAR, YEAROFWEEK, QUARTER, MONTH, WEEK, DAY, ' +
    'DAYOFWEEK, DAYOFWEEK_ISO, DOY, HOUR, MINUTE, or SECOND with its fraction.',
  examples: [
    { sql: "extract(QUARTER FROM DATE '2024-11-05')", result: '4' },
    { sql: "date_part('second', INTERVAL '3:07.25' MINUTE TO SECOND)", result: '7.250000' },
  ],
  display: ([field, source], name) =>
    name === 'date_part' ? `${name}(${field}, ${source})` : `${name}(${field} FROM ${source})`,
  bind([{ constant }, { type }], environment) {
    if (constant?.value == null) {
      return { inputs: [STRING, type], returns: DOUBLE, run: () => null, returnsNull: true };
    }
    const field = findField(String(constant.value));
    const binding = field && bindField(field, type, environment);
    if (!binding) {
      throw new SparkError(
        'INVALID_EXTRACT_FIELD',
        `${sqlTypeName(type)} has no field ${quoted(String(constant.value))} to extract.`,
      );
    }
    const { inputs, returns, run: read } = binding;
    const run = (_: unknown, source: never): ReturnType<typeof read> => read(source);
    // The name is not read again, so it need not be decoded for each row.
    return { inputs: [STRING, ...inputs], returns, run, takesUtf8: true, infallible: true };
  },
};

const SAMPLE = '2024-11-05 17:45:30';

function dateField(
  name: string,
  run: (days: number) => number | string,
  description: string,
  result: string,
): ScalarDefinition {
  return scalar({
    name,
    parameters: [{ name: 'date', type: DATE }],
    description,
    examples: [{ sql: `${name}('${SAMPLE.slice(0, 10)}')`, result }],
    returns: name.endsWith('name') ? STRING : INT,
    run,
    infallible: true,
  });
}

function timeField(name: string, read: (local: Exact) => number, result: string): ScalarDefinition {
  return scalar({
    name,
    parameters: [{ name: 'timestamp', type: 'anyTimestamp' }],
    description: `The ${name} that a clock shows at a timestamp.`,
    examples: [{ sql: `${name}('${SAMPLE}')`, result }],
    bind({ inputs, environment }) {
      const zone = zoneFor(inputs[0], environment);
      const run = (instant: Exact): number => read(zone.toLocal(instant));
      return { returns: INT, run, infallible: true };
    },
  });
}

const dayName = (days: number): string => DAY_NAMES[weekday(days)].slice(0, 3);
const monthName = (days: number): string => MONTH_NAMES[DATE_FIELDS.month(days) - 1].slice(0, 3);

export const fieldFunctions: readonly ScalarDefinition[] = [
  extract,
  dateField('year', DATE_FIELDS.year, 'The year of a date.', '2024'),
  dateField('quarter', quarterOf, 'The quarter of the year, from 1 to 4.', '4'),
  dateField('month', DATE_FIELDS.month, 'The month, from 1 to 12.', '11'),
  dateField('monthname', monthName, "The first three letters of the month's name.", 'Nov'),
  dateField('weekofyear', DATE_FIELDS.week, 'The ISO week. Week 1 holds January 4.', '45'),
  dateField('dayofyear', dayOfYear, 'The day of the year, from 1.', '310'),
  { ...dateField('dayofmonth', DATE_FIELDS.day, 'The day of the month.', '5'), aliases: ['day'] },
  dateField('dayofweek', DATE_FIELDS.dayofweek, 'The day of the week, from 1 for Sunday.', '3'),
  dateField('weekday', weekday, 'The day of the week, from 0 for Monday.', '1'),
  dateField('dayname', dayName, "The first three letters of the weekday's name.", 'Tue'),
  timeField('hour', TIME_FIELDS.hour, '17'),
  timeField('minute', TIME_FIELDS.minute, '45'),
  timeField('second', (local) => Math.floor(clockOf(local).micros / SECOND), '30'),
];
