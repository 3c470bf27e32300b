/** Values as the MySQL and SQLite drivers give and take them, one JavaScript value to a cell. */
import { toExact, type DataType, type Exact, type Field, type Value } from '@firesteel/columnar';
import {
  formatDate,
  formatDecimal,
  formatTimestamp,
  parseDate,
  parseTimestamp,
} from '@firesteel/functions';
import { unreadableValue } from '../connectors/columns';
import { exactDecimal } from '../connectors/decimals';

export type Cell = null | number | bigint | string | Buffer;

export const CUSTOM_SCHEMA_ADVICE = 'Read it as another type, such as STRING, with `customSchema`.';

/** The days from 0001-01-01 to 9999-12-31, which are those that four digits spell and sort. */
const [FIRST_DAY, LAST_DAY] = [-719_162, 2_932_896];
const MICROSECONDS_PER_DAY = 86_400_000_000;

type Parser = (cell: NonNullable<Cell>) => Value | undefined;

function parseInteger(cell: NonNullable<Cell>): Exact | undefined {
  if (typeof cell === 'number') return Number.isSafeInteger(cell) ? cell + 0 : undefined;
  if (typeof cell === 'bigint') return toExact(cell);
  return typeof cell === 'string' && /^-?\d{1,19}$/.test(cell) ? toExact(BigInt(cell)) : undefined;
}

function parserFor(type: DataType): Parser {
  const fromText = (parse: (text: string) => Value | undefined): Parser => {
    return (cell) =>
      typeof cell === 'string' && /^\d{4}-\d\d-\d\d/.test(cell) ? parse(cell) : undefined;
  };
  switch (type.kind) {
    case 'boolean':
      return (cell) => {
        const number = Buffer.isBuffer(cell) ? cell[0] : parseInteger(cell);
        return number === 0 || number === 1 ? number === 1 : undefined;
      };
    case 'float':
    case 'double':
      return (cell) => {
        if (typeof cell === 'bigint' && BigInt(Number(cell)) === cell) return Number(cell);
        return typeof cell === 'number' ? cell : undefined;
      };
    case 'decimal':
      // SQLite keeps decimals as doubles, of which it vouches for 15 digits.
      return (cell) =>
        exactDecimal(typeof cell === 'number' ? cell.toPrecision(15) : String(cell), type);
    case 'string':
      return (cell) => (Buffer.isBuffer(cell) ? cell : String(cell));
    case 'binary':
      return (cell) => (Buffer.isBuffer(cell) || typeof cell === 'string' ? cell : undefined);
    case 'date':
      return fromText((text) =>
        /^.{10}([ T][0:.]*Z?)?$/.test(text) ? parseDate(text) : undefined,
      );
    case 'timestamp':
    case 'timestamp_ntz':
      return fromText((text) => parseTimestamp(text, 'UTC'));
    default:
      return parseInteger;
  }
}

/** Makes the function that checks a cell against its column's type. */
export function cellReader(field: Field): (cell: Cell) => Value {
  const parse = parserFor(field.type);
  return (cell) => {
    const value = cell === null ? null : parse(cell);
    if (value !== undefined) return value;
    throw unreadableValue(
      field,
      Buffer.isBuffer(cell) ? 'bytes' : `'${cell}'`,
      CUSTOM_SCHEMA_ADVICE,
    );
  };
}

/** A value that is not null as a cell, or nothing if neither database has a place for it. */
export function cellOf(type: DataType, value: Value): Cell | undefined {
  switch (type.kind) {
    case 'boolean':
      return value ? 1 : 0;
    case 'decimal':
      return formatDecimal(value as Exact, type.scale);
    case 'binary': {
      const { buffer, byteOffset, length } = value as Uint8Array;
      return Buffer.from(buffer, byteOffset, length);
    }
    case 'date':
      return isSpelled(value as number) ? formatDate(value as number) : undefined;
    case 'timestamp':
    case 'timestamp_ntz': {
      const days = Number(BigInt(value as Exact) / 1000n) / (MICROSECONDS_PER_DAY / 1000);
      return isSpelled(Math.floor(days)) ? formatTimestamp(value as Exact, 'UTC') : undefined;
    }
    default:
      return Number.isNaN(value) ? undefined : (value as Cell);
  }
}

function isSpelled(days: number): boolean {
  return days >= FIRST_DAY && days <= LAST_DAY;
}
