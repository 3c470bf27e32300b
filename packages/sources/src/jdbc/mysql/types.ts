import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  type DataType,
} from '@firesteel/columnar';
import type { FieldPacket } from 'mysql2';
import { nearestDecimal } from '../../connectors/decimals';
import type { SqlColumn } from '../dialect';

/** The protocol's codes for types. */
// prettier-ignore
const CODE = {
  tiny: 1, short: 2, long: 3, float: 4, double: 5, null: 6, timestamp: 7, longLong: 8, int24: 9, date: 10,
  time: 11, dateTime: 12, year: 13, bit: 16, vector: 242, json: 245, decimal: 246, geometry: 255,
};
const [UNSIGNED, ENUM_OR_SET] = [0x20, 0x900];
const BINARY_CHARSET = 63;

const TYPES = new Map<number, [signed: DataType, unsigned?: DataType]>([
  [CODE.tiny, [TINYINT, SMALLINT]],
  [CODE.short, [SMALLINT, INT]],
  [CODE.int24, [INT]],
  [CODE.long, [INT, BIGINT]],
  [CODE.longLong, [BIGINT, decimalType(20, 0)]],
  [CODE.year, [INT]],
  [CODE.float, [FLOAT]],
  [CODE.double, [DOUBLE]],
  [CODE.date, [DATE]],
  [CODE.dateTime, [TIMESTAMP_NTZ]],
  [CODE.timestamp, [TIMESTAMP]],
]);

const DECLARED: Partial<Record<DataType['kind'], string>> = {
  boolean: 'BOOLEAN',
  tinyint: 'TINYINT',
  smallint: 'SMALLINT',
  int: 'INTEGER',
  bigint: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  string: 'LONGTEXT CHARACTER SET utf8mb4',
  binary: 'LONGBLOB',
  date: 'DATE',
  // MySQL's own TIMESTAMP holds only the years 1970 to 2038.
  timestamp: 'DATETIME(6)',
  timestamp_ntz: 'DATETIME(6)',
};

export function declaredType(type: DataType): string | undefined {
  return type.kind === 'decimal'
    ? `DECIMAL(${type.precision}, ${type.scale})`
    : DECLARED[type.kind];
}

export function columnOf(packet: FieldPacket): SqlColumn {
  const { name, columnType: code = CODE.null, columnLength: length = 0, decimals: scale } = packet;
  const flags = packet.flags as number;
  const isUnsigned = (flags & UNSIGNED) !== 0;
  if (code === CODE.decimal) {
    // The length counts a sign and a point.
    const precision = Math.max(1, length - (isUnsigned ? 0 : 1) - (scale > 0 ? 1 : 0));
    const stored = nearestDecimal(precision, scale);
    return { name, stored, compares: 'all', isLoose: precision > stored.precision };
  }
  const [signed, unsigned = signed] = TYPES.get(code) ?? [];
  if (signed) {
    const stored = isUnsigned ? unsigned! : signed;
    const shown = code === CODE.tiny && length === 1 ? BOOLEAN : undefined;
    // A FLOAT is compared as a double, and a YEAR takes 24 for 2024.
    return {
      name,
      stored,
      shown,
      compares: code === CODE.float || code === CODE.year ? 'none' : 'all',
    };
  }
  if (code === CODE.bit) return { name, stored: length === 1 ? BOOLEAN : BINARY, compares: 'none' };
  if (code === CODE.geometry || code === CODE.vector)
    return { name, stored: BINARY, native: 'BINARY', compares: 'none' };
  if ([CODE.json, CODE.time, CODE.null].includes(code))
    return { name, stored: STRING, compares: 'none' };
  if (packet.characterSet === BINARY_CHARSET) return { name, stored: BINARY, compares: 'none' };
  // A collation may find more strings equal than we do, but never fewer. Its order is its own.
  return { name, stored: STRING, compares: flags & ENUM_OR_SET ? 'none' : 'equality' };
}
