import { calling, defaulting, family } from './family';

export const {
  day,
  dayofmonth,
  dayofweek,
  dayofyear,
  hour,
  minute,
  month,
  quarter,
  second,
  unix_date,
  weekday,
  weekofyear,
  year,
} = family(['column'], 'number');

export const { dayname, monthname } = family(['column'], 'string');

export const { curdate, current_date, current_timestamp, localtimestamp, now } = family(
  [],
  'date!',
);

export const {
  date_from_unix_date,
  last_day,
  timestamp_micros,
  timestamp_millis,
  timestamp_seconds,
} = family(['column'], 'date');

export const { add_months, date_add, date_sub } = family(['column', 'column'], 'date');

/** The same as `date_add`. */
export const dateadd = date_add;

export const { date_diff, datediff } = family(['column', 'column'], 'number');

export const { months_between } = family(['column', 'column', 'value roundOff?'], 'number');

export const { make_date } = family(['column', 'column', 'column'], 'date');

export const { to_date, to_timestamp } = family(['column', 'value format?'], 'date');

export const { try_to_date } = family(['column', 'value format?'], 'date?');

export const { to_timestamp_ltz, to_timestamp_ntz } = family(['column', 'column format?'], 'date');

export const { try_to_timestamp } = family(['column', 'column format?'], 'date?');

export const { from_utc_timestamp, next_day, to_utc_timestamp } = family(
  ['column', 'value'],
  'date',
);

export const { trunc } = family(['column', 'value'], 'date?');

export const { date_trunc } = family(['value', 'column'], 'date?');

export const { date_format } = family(['column', 'value'], 'string');

export const { from_unixtime } = family(['column', 'value format?'], 'string');

export const { unix_timestamp } = family(['column timestamp?', 'value format?'], 'bigint');

export const { to_unix_timestamp } = family(['column', 'column format?'], 'bigint');

export const { unix_micros, unix_millis, unix_seconds } = family(['column'], 'bigint');

export const { date_part, datepart, extract } = family(['column', 'column'], 'numeric');

export const { timestamp_add } = family(
  ['value', 'column', 'column'],
  'date',
  calling('timestampadd'),
);

export const { timestamp_diff } = family(
  ['value', 'column', 'column'],
  'bigint',
  calling('timestampdiff'),
);

export const { time_bucket } = family(['column', 'column', 'column origin?'], 'date');

/** With a null for the first zone, it is the session's. */
export const { convert_timezone } = family(['column', 'column', 'column'], 'date', (call) => {
  const [source, ...rest] = call.args;
  return !source || (source.kind === 'literal' && source.value === null)
    ? { ...call, args: rest }
    : call;
});

const CLOCK = [
  'column years?',
  'column months?',
  'column days?',
  'column hours?',
  'column mins?',
  'column secs?',
] as const;

export const { make_timestamp, make_timestamp_ltz } = family(
  [...CLOCK, 'column timezone?'],
  'date',
);

export const { try_make_timestamp, try_make_timestamp_ltz } = family(
  [...CLOCK, 'column timezone?'],
  'date?',
);

export const { make_timestamp_ntz } = family([...CLOCK], 'date');

export const { try_make_timestamp_ntz } = family([...CLOCK], 'date?');

const YEAR_MONTH = ['column years?', 'column months?'] as const;
const DAY_TIME = ['column days?', 'column hours?', 'column mins?', 'column secs?'] as const;

export const { make_ym_interval } = family([...YEAR_MONTH], 'interval');

export const { make_dt_interval } = family([...DAY_TIME], 'interval', defaulting({ 3: 0 }));

export const { make_interval } = family(
  [...YEAR_MONTH, 'column weeks?', ...DAY_TIME],
  'interval',
  defaulting({ 6: 0 }),
);

export const { try_make_interval } = family(
  [...YEAR_MONTH, 'column weeks?', ...DAY_TIME],
  'interval?',
  defaulting({ 6: 0 }),
);
