/** SQLite lets any column hold any value, so a declared type is only what its values should be. */
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DOUBLE,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type DataType,
} from '@firesteel/columnar';
import { nearestDecimal } from '../../connectors/decimals';
import type { SqlColumn } from '../dialect';

/** SQLite makes a double of a decimal, unless its type's name has TEXT in it. */
const MAX_NUMERIC_DIGITS = 15;

/** The first match counts. From INT on, these are SQLite's own rules of affinity. */
const TYPES: [RegExp, DataType][] = [
  [/^BOOL/, BOOLEAN],
  [/^DATE$/, DATE],
  [/^TIMESTAMP_NTZ$/, TIMESTAMP_NTZ],
  [/^(DATETIME|TIMESTAMP)/, TIMESTAMP],
  [/INT/, BIGINT],
  [/CHAR|CLOB|TEXT/, STRING],
  [/BLOB/, BINARY],
  [/REAL|FLOA|DOUB/, DOUBLE],
];

const DECLARED: Partial<Record<DataType['kind'], string>> = {
  boolean: 'BOOLEAN',
  tinyint: 'INTEGER',
  smallint: 'INTEGER',
  int: 'INTEGER',
  bigint: 'INTEGER',
  float: 'REAL',
  double: 'REAL',
  string: 'TEXT',
  binary: 'BLOB',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  timestamp_ntz: 'TIMESTAMP_NTZ',
};

export function declaredType(type: DataType): string | undefined {
  if (type.kind !== 'decimal') return DECLARED[type.kind];
  const name = type.precision > MAX_NUMERIC_DIGITS ? 'DECIMAL_TEXT' : 'DECIMAL';
  return `${name}(${type.precision}, ${type.scale})`;
}

/** Nothing if the name does not tell, as for an expression. */
export function typeOfDeclared(declared: string): DataType | undefined {
  const name = declared.toUpperCase();
  const size = /^(?:DECIMAL|NUMERIC)\w*\s*\(\s*([1-9]\d*)\s*(?:,\s*(\d+)\s*)?\)/.exec(name);
  if (size) return nearestDecimal(Number(size[1]), Number(size[2] ?? 0));
  return TYPES.find(([pattern]) => pattern.test(name))?.[1];
}

/** The type that holds values of these storage classes. */
export function typeOfClasses(classes: readonly string[]): DataType {
  const only = (...allowed: string[]): boolean => classes.every((each) => allowed.includes(each));
  if (only('null', 'text')) return STRING;
  if (only('null', 'integer')) return BIGINT;
  if (only('null', 'integer', 'real')) return DOUBLE;
  return only('null', 'text', 'blob') ? BINARY : STRING;
}

/** Dates have many spellings, and a column of no declared type may hold numbers that we read as text. */
export function columnOf(name: string, stored: DataType, isDeclared: boolean): SqlColumn {
  const isNumber = stored.kind === 'bigint' || stored.kind === 'double';
  const isText = isDeclared && stored.kind === 'string';
  return { name, stored, isLoose: true, compares: isNumber ? 'all' : isText ? 'equality' : 'none' };
}
