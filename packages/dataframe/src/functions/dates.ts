import { family } from './family';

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
  weekday,
  weekofyear,
  year,
} = family(['column'], 'number');

export const { dayname, monthname } = family(['column'], 'string');

export const { current_date, current_timestamp, now } = family([], 'date!');

export const { last_day, timestamp_micros, timestamp_millis, timestamp_seconds } = family(
  ['column'],
  'date',
);

export const { add_months, date_add, date_sub } = family(['column', 'column'], 'date');

export const { date_diff, datediff } = family(['column', 'column'], 'number');

export const { months_between } = family(['column', 'column', 'value?'], 'number');

export const { make_date } = family(['column', 'column', 'column'], 'date');

export const { to_date, to_timestamp } = family(['column', 'value?'], 'date');

export const { from_utc_timestamp, next_day, to_utc_timestamp } = family(
  ['column', 'value'],
  'date',
);

export const { trunc } = family(['column', 'value'], 'date?');

export const { date_trunc } = family(['value', 'column'], 'date?');

export const { date_format } = family(['column', 'value'], 'string');

export const { from_unixtime } = family(['column', 'value?'], 'string');

export const { unix_timestamp } = family(['column?', 'value?'], 'bigint');

export const { unix_micros, unix_millis, unix_seconds } = family(['column'], 'bigint');
