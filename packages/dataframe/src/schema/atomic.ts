/** The types whose values have no parts. */
import { SparkError } from '@firesteel/base';
import * as sql from '@firesteel/columnar';
import { expectCount } from '../arguments';
import type { Decimal } from '../values/decimal';
import type { Interval } from '../values/interval';
import { DataType } from './data-type';

/** VOID: the type of a bare null. */
export class NullType extends DataType<null> {
  /** @internal */
  readonly sqlType = sql.VOID;
}

/** BOOLEAN. */
export class BooleanType extends DataType<boolean> {
  /** @internal */
  readonly sqlType = sql.BOOLEAN;
}

/** TINYINT: 8 bits. */
export class ByteType extends DataType<number> {
  /** @internal */
  readonly sqlType = sql.TINYINT;
}

/** SMALLINT: 16 bits. */
export class ShortType extends DataType<number> {
  /** @internal */
  readonly sqlType = sql.SMALLINT;
}

/** INT: 32 bits. */
export class IntegerType extends DataType<number> {
  /** @internal */
  readonly sqlType = sql.INT;
}

/** BIGINT: 64 bits. */
export class LongType extends DataType<bigint> {
  /** @internal */
  readonly sqlType = sql.BIGINT;
}

/** FLOAT: single precision. */
export class FloatType extends DataType<number> {
  /** @internal */
  readonly sqlType = sql.FLOAT;
}

/** DOUBLE. */
export class DoubleType extends DataType<number> {
  /** @internal */
  readonly sqlType = sql.DOUBLE;
}

/** STRING. */
export class StringType extends DataType<string> {
  /** @internal */
  readonly sqlType = sql.STRING;
}

/** BINARY. */
export class BinaryType extends DataType<Uint8Array> {
  /** @internal */
  readonly sqlType = sql.BINARY;
}

/** DATE. */
export class DateType extends DataType<Date> {
  /** @internal */
  readonly sqlType = sql.DATE;
}

/** TIMESTAMP: an instant. */
export class TimestampType extends DataType<Date> {
  /** @internal */
  readonly sqlType = sql.TIMESTAMP;
}

/** TIMESTAMP_NTZ: a reading of a clock, in no zone. */
export class TimestampNTZType extends DataType<Date> {
  /** @internal */
  readonly sqlType = sql.TIMESTAMP_NTZ;
}

/** INTERVAL: months, days and microseconds together. */
export class CalendarIntervalType extends DataType<Interval> {
  /** @internal */
  readonly sqlType = sql.INTERVAL;
}

/** DECIMAL: `precision` digits, of which `scale` follow the point. */
export class DecimalType extends DataType<Decimal> {
  /** @internal */
  readonly sqlType: sql.DataType;

  constructor(
    /** The number of digits in all, up to 38. */
    readonly precision = 10,
    /** How many of the digits follow the point. */
    readonly scale = 0,
  ) {
    super();
    if (expectCount('precision', precision) > sql.MAX_PRECISION) {
      const reason = `A DECIMAL holds at most ${sql.MAX_PRECISION} digits, not ${precision}.`;
      throw new SparkError('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', reason);
    }
    if (expectCount('scale', scale) > precision || precision === 0) {
      const reason = `A DECIMAL needs at least 1 digit, and no fewer than its scale. This has ${precision}, and a scale of ${scale}.`;
      throw new SparkError('INVALID_PARAMETER_VALUE.DECIMAL_SCALE', reason);
    }
    this.sqlType = sql.decimalType(precision, scale);
  }
}

const YEAR_MONTH_UNITS = ['year', 'month'] as const;
const DAY_TIME_UNITS = ['day', 'hour', 'minute', 'second'] as const;

function unitsBetween<Unit>(units: readonly Unit[], start: number, end: number): [Unit, Unit] {
  if (start in units && end in units && start <= end) return [units[start], units[end]];
  const reason = `An interval's fields are numbered from 0 to ${units.length - 1}, and it cannot run from ${start} to ${end}.`;
  throw new SparkError('INVALID_INTERVAL_CASTING', reason);
}

/** An interval of years and months. With one field given, it has only that. */
export class YearMonthIntervalType extends DataType<Interval> {
  /** Years, as a start or end field. */
  static readonly YEAR = 0;
  /** Months, as a start or end field. */
  static readonly MONTH = 1;

  /** The largest unit: `YEAR` or `MONTH`. */
  readonly startField: number;
  /** The smallest unit: `YEAR` or `MONTH`. */
  readonly endField: number;
  /** @internal */
  readonly sqlType: sql.DataType;

  constructor(startField?: number, endField?: number) {
    super();
    this.startField = startField ?? YearMonthIntervalType.YEAR;
    this.endField = endField ?? startField ?? YearMonthIntervalType.MONTH;
    this.sqlType = sql.yearMonthType(
      ...unitsBetween(YEAR_MONTH_UNITS, this.startField, this.endField),
    );
  }
}

/** An interval of days, down to microseconds. With one field given, it has only that. */
export class DayTimeIntervalType extends DataType<Interval> {
  /** Days, as a start or end field. */
  static readonly DAY = 0;
  /** Hours, as a start or end field. */
  static readonly HOUR = 1;
  /** Minutes, as a start or end field. */
  static readonly MINUTE = 2;
  /** Seconds with their fraction, as a start or end field. */
  static readonly SECOND = 3;

  /** The largest unit, from `DAY` to `SECOND`. */
  readonly startField: number;
  /** The smallest unit, from `DAY` to `SECOND`. */
  readonly endField: number;
  /** @internal */
  readonly sqlType: sql.DataType;

  constructor(startField?: number, endField?: number) {
    super();
    this.startField = startField ?? DayTimeIntervalType.DAY;
    this.endField = endField ?? startField ?? DayTimeIntervalType.SECOND;
    this.sqlType = sql.dayTimeType(...unitsBetween(DAY_TIME_UNITS, this.startField, this.endField));
  }
}

const SIMPLE_TYPES: Record<sql.SimpleKind, new () => DataType> = {
  void: NullType,
  boolean: BooleanType,
  tinyint: ByteType,
  smallint: ShortType,
  int: IntegerType,
  bigint: LongType,
  float: FloatType,
  double: DoubleType,
  string: StringType,
  binary: BinaryType,
  date: DateType,
  timestamp: TimestampType,
  timestamp_ntz: TimestampNTZType,
  interval: CalendarIntervalType,
};

export function atomicTypeOf(
  type: Exclude<sql.DataType, { kind: 'array' | 'map' | 'struct' }>,
): DataType {
  switch (type.kind) {
    case 'decimal':
      return new DecimalType(type.precision, type.scale);
    case 'yearMonth':
      return new YearMonthIntervalType(
        YEAR_MONTH_UNITS.indexOf(type.from),
        YEAR_MONTH_UNITS.indexOf(type.to),
      );
    case 'dayTime':
      return new DayTimeIntervalType(
        DAY_TIME_UNITS.indexOf(type.from),
        DAY_TIME_UNITS.indexOf(type.to),
      );
    default:
      return new SIMPLE_TYPES[type.kind]();
  }
}
