import { defineSetting, parseBoolean, unsupported } from '@firesteel/base';
import { timeZoneOf } from '@firesteel/functions';

export const TIME_ZONE = defineSetting({
  key: 'spark.sql.session.timeZone',
  description: 'The zone in which timestamps are read, shown and cut into days.',
  fallback: 'UTC',
  parse(name) {
    timeZoneOf(name);
    return name;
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
