import { SparkError } from '@firesteel/base';
import { portableClass } from '@firesteel/closure';

/** A value of any of SQL's interval types. */
export class Interval {
  constructor(
    /** Whole months, twelve for each year. */
    readonly months: number = 0,
    /** Whole days. */
    readonly days: number = 0,
    /** The time beyond the months and days. */
    readonly microseconds: number = 0,
  ) {
    if ([months, days, microseconds].every(Number.isSafeInteger)) return;
    throw new SparkError(
      'INVALID_INTERVAL_FORMAT.INVALID_VALUE',
      `An interval's months, days and microseconds must be safe integers, but they are ${months}, ${days} and ${microseconds}.`,
    );
  }
}

portableClass('dataframe.Interval', Interval);
