/** SQL's data types, as plain data: they compare with `sameType` and travel to workers as they are. */

export type DataType =
  | SimpleType
  | DecimalType
  | YearMonthIntervalType
  | DayTimeIntervalType
  | ArrayType
  | MapType
  | StructType;

export type SimpleKind =
  | 'void'
  | 'boolean'
  | 'tinyint'
  | 'smallint'
  | 'int'
  | 'bigint'
  | 'float'
  | 'double'
  | 'string'
  | 'binary'
  | 'date'
  | 'timestamp'
  | 'timestamp_ntz'
  | 'interval';

export interface SimpleType {
  readonly kind: SimpleKind;
}

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

export type YearMonthUnit = 'year' | 'month';
export type DayTimeUnit = 'day' | 'hour' | 'minute' | 'second';

export interface YearMonthIntervalType {
  readonly kind: 'yearMonth';
  readonly from: YearMonthUnit;
  readonly to: YearMonthUnit;
}

export interface DayTimeIntervalType {
  readonly kind: 'dayTime';
  readonly from: DayTimeUnit;
  readonly to: DayTimeUnit;
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: DataType;
  /** False promises that no element is null. Results never depend on it. */
  readonly containsNull?: boolean;
}

export interface MapType {
  readonly kind: 'map';
  readonly key: DataType;
  readonly value: DataType;
  /** False promises that no value is null. Results never depend on it. */
  readonly valueContainsNull?: boolean;
}

export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
  /** False promises that there is no null. Results never depend on it. */
  readonly nullable: boolean;
}

export const MAX_PRECISION = 38;

export const VOID: DataType = { kind: 'void' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const TINYINT: DataType = { kind: 'tinyint' };
export const SMALLINT: DataType = { kind: 'smallint' };
export const INT: DataType = { kind: 'int' };
export const BIGINT: DataType = { kind: 'bigint' };
export const FLOAT: DataType = { kind: 'float' };
export const DOUBLE: DataType = { kind: 'double' };
export const STRING: DataType = { kind: 'string' };
export const BINARY: DataType = { kind: 'binary' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp' };
export const TIMESTAMP_NTZ: DataType = { kind: 'timestamp_ntz' };
/** Spark's calendar interval: months, days and microseconds together. */
export const INTERVAL: DataType = { kind: 'interval' };

export function decimalType(precision: number, scale: number): DecimalType {
  return { kind: 'decimal', precision, scale };
}

export function yearMonthType(
  from: YearMonthUnit = 'year',
  to: YearMonthUnit = 'month',
): YearMonthIntervalType {
  return { kind: 'yearMonth', from, to };
}

export function dayTimeType(
  from: DayTimeUnit = 'day',
  to: DayTimeUnit = 'second',
): DayTimeIntervalType {
  return { kind: 'dayTime', from, to };
}

export function arrayType(element: DataType): ArrayType {
  return { kind: 'array', element };
}

export function mapType(key: DataType, value: DataType): MapType {
  return { kind: 'map', key, value };
}

export function structType(fields: readonly Field[]): StructType {
  return { kind: 'struct', fields };
}

export function field(name: string, type: DataType, nullable = true): Field {
  return { name, type, nullable };
}

export function isIntegral({ kind }: DataType): boolean {
  return kind === 'tinyint' || kind === 'smallint' || kind === 'int' || kind === 'bigint';
}

export function isFloating({ kind }: DataType): boolean {
  return kind === 'float' || kind === 'double';
}

export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || type.kind === 'decimal';
}

/** Whether values of the type can be compared and sorted. */
export function isOrderable(type: DataType): boolean {
  if (type.kind === 'array') return isOrderable(type.element);
  if (type.kind === 'struct') return type.fields.every((each) => isOrderable(each.type));
  return type.kind !== 'map' && type.kind !== 'interval';
}

/** Spark's short name for a type, such as `decimal(10,2)` or `array<struct<a:int>>`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'yearMonth':
    case 'dayTime':
      return type.from === type.to
        ? `interval ${type.from}`
        : `interval ${type.from} to ${type.to}`;
    case 'array':
      return `array<${typeName(type.element)}>`;
    case 'map':
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((each) => `${each.name}:${typeName(each.type)}`).join(',')}>`;
    default:
      return type.kind;
  }
}

/** Equality of types. The names of struct fields count, and their nullability does not. */
export function sameType(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  if (a.kind === 'array' && b.kind === 'array') return sameType(a.element, b.element);
  if (a.kind === 'map' && b.kind === 'map') {
    return sameType(a.key, b.key) && sameType(a.value, b.value);
  }
  if (a.kind === 'struct' && b.kind === 'struct') {
    return (
      a.fields.length === b.fields.length &&
      a.fields.every(({ name, type }, i) => {
        return name === b.fields[i].name && sameType(type, b.fields[i].type);
      })
    );
  }
  return a.kind === b.kind && typeName(a) === typeName(b);
}
