/** The type that values of several types are all cast to, by the rules of Spark's ANSI mode. */
import {
  arrayType,
  BIGINT,
  dayTimeType,
  decimalType,
  DOUBLE,
  field,
  isFloating,
  isIntegral,
  isNumeric,
  mapType,
  MAX_PRECISION,
  sameType,
  structType,
  VOID,
  yearMonthType,
  type DataType,
  type DayTimeUnit,
  type DecimalType,
  type Field,
  type StructType,
} from '@firesteel/columnar';

const INTEGRAL_DIGITS: Partial<Record<DataType['kind'], number>> = {
  tinyint: 3,
  smallint: 5,
  int: 10,
  bigint: 20,
};
const DATETIME_KINDS = ['date', 'timestamp_ntz', 'timestamp'];
export const DAY_TIME_UNITS: readonly DayTimeUnit[] = ['day', 'hour', 'minute', 'second'];

export function isDatetime({ kind }: DataType): boolean {
  return DATETIME_KINDS.includes(kind);
}

/** A year-month or day-time interval, as opposed to a calendar interval. */
export function isAnsiInterval({ kind }: DataType): boolean {
  return kind === 'yearMonth' || kind === 'dayTime';
}

export function isAtomic({ kind }: DataType): boolean {
  return !['void', 'interval', 'array', 'map', 'struct'].includes(kind);
}

/** The decimal type that stands for a numeric type. */
export function decimalFor(type: DataType): DecimalType {
  if (type.kind === 'decimal') return type;
  if (isFloating(type)) return type.kind === 'float' ? decimalType(14, 7) : decimalType(30, 15);
  return decimalType(INTEGRAL_DIGITS[type.kind] ?? MAX_PRECISION, 0);
}

/**
 * Undefined if there is none, and VOID for no types. Unless `promoteStrings` is false, a STRING
 * gives way to the other type, as it does in `coalesce`, CASE, IN, UNION and comparisons.
 */
export function commonType(
  types: readonly DataType[],
  { promoteStrings = true }: { readonly promoteStrings?: boolean } = {},
): DataType | undefined {
  const widen: Widen = (a, b) =>
    tightest(a, b) ??
    widerWithDecimal(a, b) ??
    (promoteStrings ? (promoteString(a, b) ?? promoteString(b, a)) : undefined) ??
    widerNested(a, b, widen);
  return types.reduce<DataType | undefined>((common, type) => common && widen(common, type), VOID);
}

/** A common type that one of the two already is, or nearly: decimals do not grow, strings stay. */
export function tightestCommonType(a: DataType, b: DataType): DataType | undefined {
  return tightest(a, b) ?? widerNested(a, b, tightestCommonType);
}

type Widen = (a: DataType, b: DataType) => DataType | undefined;

function tightest(a: DataType, b: DataType): DataType | undefined {
  if (b.kind === 'void' || sameType(a, b)) return a;
  if (a.kind === 'void') return b;
  if (isNumeric(a) && isNumeric(b)) return tightestNumeric(a, b);
  if (isDatetime(a) && isDatetime(b)) {
    return DATETIME_KINDS.indexOf(a.kind) > DATETIME_KINDS.indexOf(b.kind) ? a : b;
  }
  if (a.kind === 'yearMonth' && b.kind === 'yearMonth') return yearMonthType();
  if (a.kind === 'dayTime' && b.kind === 'dayTime') {
    const units = DAY_TIME_UNITS.filter((unit) => [a.from, a.to, b.from, b.to].includes(unit));
    return dayTimeType(units[0], units.at(-1));
  }
  return undefined;
}

function tightestNumeric(a: DataType, b: DataType): DataType | undefined {
  const hasDecimal = a.kind === 'decimal' || b.kind === 'decimal';
  if (isFloating(a) || isFloating(b)) return hasDecimal ? undefined : DOUBLE;
  if (a.kind === 'decimal' && b.kind === 'decimal') return undefined;
  const [narrow, wide] = integerDigits(a) < integerDigits(b) ? [a, b] : [b, a];
  if (integerDigits(a) === integerDigits(b) && narrow.kind === 'decimal') return narrow;
  return isIntegral(narrow) ? wide : undefined;
}

function integerDigits(type: DataType): number {
  const { precision, scale } = decimalFor(type);
  return precision - scale;
}

/** Past 38 digits, those of the fraction are given up first. */
function widerWithDecimal(a: DataType, b: DataType): DataType | undefined {
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  const whole = Math.max(integerDigits(a), integerDigits(b));
  const scale = Math.min(Math.max(decimalFor(a).scale, decimalFor(b).scale), MAX_PRECISION - whole);
  return decimalType(whole + scale, scale);
}

function promoteString(text: DataType, other: DataType): DataType | undefined {
  if (text.kind !== 'string' || !isAtomic(other) || isAnsiInterval(other)) return undefined;
  if (isIntegral(other)) return BIGINT;
  return isNumeric(other) ? DOUBLE : other;
}

function widerNested(a: DataType, b: DataType, widen: Widen): DataType | undefined {
  if (a.kind === 'array' && b.kind === 'array') {
    const element = widen(a.element, b.element);
    return element && arrayType(element);
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [widen(a.key, b.key), widen(a.value, b.value)];
    if (!key || !value || mayBecomeNull(a.key, key) || mayBecomeNull(b.key, key)) return undefined;
    return mapType(key, value);
  }
  return a.kind === 'struct' && b.kind === 'struct' ? widerStruct(a, b, widen) : undefined;
}

/** Spark does not widen a map's keys by a cast that, outside ANSI mode, could give null. */
function mayBecomeNull(from: DataType, to: DataType): boolean {
  if (from.kind === 'string') return to.kind !== 'string' && to.kind !== 'binary';
  return from.kind === 'decimal' && to.kind === 'decimal' && to.scale < from.scale;
}

function widerStruct(a: StructType, b: StructType, widen: Widen): DataType | undefined {
  if (a.fields.length !== b.fields.length) return undefined;
  const fields: Field[] = [];
  for (const [index, left] of a.fields.entries()) {
    const right = b.fields[index];
    const type = widen(left.type, right.type);
    if (!type || left.name.toLowerCase() !== right.name.toLowerCase()) return undefined;
    fields.push(field(left.name, type, left.nullable || right.nullable));
  }
  return structType(fields);
}
