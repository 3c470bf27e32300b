import { defineSetting, parseBoolean, SparkError, unsupported } from '@firesteel/base';
import { findTimeZone } from '@firesteel/functions';

export const TIME_ZONE = defineSetting({
  key: 'spark.sql.session.timeZone',
  description: 'The zone in which timestamps are read, shown and cut into days.',
  fallback: 'UTC',
  parse(name) {
    if (findTimeZone(name)) return name;
    const reason = `'${name}' is not a time zone. Give a region such as 'Europe/Oslo', or an offset such as '+01:00'.`;
    throw new SparkError('INVALID_CONF_VALUE.TIME_ZONE', reason);
  },
});

defineSetting({
  key: 'spark.sql.ansi.enabled',
  description: 'Always true: overflow, bad casts and division by zero are errors.',
  fallback: 'true',
  parse(text) {
    if (parseBoolean(text)) return true;
    const reason =
      'ANSI mode cannot be turned off. For a null in place of an error, use try_cast, try_divide and their kin.';
    throw unsupported('ANSI_MODE_OFF', reason);
  },
});
