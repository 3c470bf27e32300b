/** The driver's values to ours, and back. */
import { SparkError } from '@firesteel/base';
import {
  toExact,
  type Exact,
  type ListValue,
  type MapValue,
  type StructType,
  type Value,
} from '@firesteel/columnar';
import { formatDecimal } from '@firesteel/functions';
import type { types } from 'cassandra-driver';
import { unreadableValue } from '../connectors/columns';
import { exactDecimal } from '../connectors/decimals';
import { loadDriver } from './client';
import type { CqlType } from './types';

/** A date is an unsigned count of days, with 1970 in the middle. */
const EPOCH_DAY = 2 ** 31;

function namesOf({ sqlType }: CqlType): string[] {
  return (sqlType as StructType).fields.map(({ name }) => name);
}

function readerOf(type: CqlType, column: string): (cell: never) => Value {
  const { sqlType } = type;
  const inner = type.children.map((child) => cqlReader(child, column));
  const refuse = (what: unknown): never => {
    const advice = 'Declare a schema that gives it another type, such as STRING for a number.';
    throw unreadableValue({ name: column, type: sqlType, nullable: true }, String(what), advice);
  };
  switch (type.name) {
    case 'bigint':
    case 'counter':
      return toExact;
    case 'decimal':
    case 'varint':
      if (sqlType.kind !== 'decimal') return String;
      return (cell) => exactDecimal(String(cell), sqlType) ?? refuse(cell);
    case 'timestamp':
      return (cell: Date) =>
        Number.isNaN(+cell) ? refuse('a time too far off') : toExact(BigInt(+cell) * 1000n);
    case 'date':
      return (cell: types.LocalDate) => cell.toBuffer().readUInt32BE() - EPOCH_DAY;
    case 'time':
      return (cell: types.LocalTime) => cell.getTotalNanoseconds().toNumber();
    case 'uuid':
    case 'inet':
    case 'duration':
      return String;
    case 'list':
    case 'vector':
      return (cell: Iterable<unknown>) => Array.from(cell, inner[0]);
    case 'map':
      return (cell: Map<unknown, unknown>) => ({
        keys: Array.from(cell.keys(), inner[0]),
        values: Array.from(cell.values(), inner[1]),
      });
    case 'tuple':
      return (cell: types.Tuple) => inner.map((read, index) => read(cell.get(index)));
    case 'udt': {
      const names = namesOf(type);
      return (cell: object) =>
        names.map((name, index) =>
          inner[index](Object.getOwnPropertyDescriptor(cell, name)?.value),
        );
    }
    default:
      return (cell) => cell;
  }
}

export function cqlReader(type: CqlType, column: string): (cell: unknown) => Value {
  const read = readerOf(type, column);
  return (cell) => (cell === null || cell === undefined ? null : read(cell as never));
}

function longBytes(value: Exact): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(value));
  return bytes;
}

/** The driver sends a `Buffer` as it is. These throw a plain error for a value that does not fit. */
function writerOf(type: CqlType, column: string): (value: never) => unknown {
  const driver = loadDriver().types;
  const { sqlType } = type;
  const inner = type.children.map((child) => cqlWriter(child, column));
  const scale = sqlType.kind === 'decimal' ? sqlType.scale : undefined;
  switch (type.name) {
    case 'bigint':
    case 'time':
      return longBytes;
    case 'varint':
      return BigInt;
    case 'decimal':
      return (value) =>
        driver.BigDecimal.fromString(scale === undefined ? value : formatDecimal(value, scale));
    case 'timestamp':
      return (value: Exact) => {
        if (BigInt(value) % 1000n === 0n) return longBytes(BigInt(value) / 1000n);
        throw new Error(
          "It keeps only milliseconds. Round the column with date_trunc('millisecond', ...)",
        );
      };
    case 'date':
      return (days: number) => longBytes(days + EPOCH_DAY).subarray(4);
    case 'ascii':
      // The server then refuses what is not ASCII, where the driver would mangle it.
      return (text: string) => Buffer.from(text);
    case 'blob':
      return (bytes: Uint8Array) => Buffer.from(bytes);
    case 'uuid':
      return (text: string) => driver.Uuid.fromString(text);
    case 'inet':
      return (text: string) => driver.InetAddress.fromString(text);
    case 'duration':
      return (text: string) => driver.Duration.fromString(text);
    case 'list':
      return (list: ListValue) => list.map(inner[0]);
    case 'vector':
      return (list: ListValue) => new driver.Vector(list.map(inner[0]));
    case 'map':
      return ({ keys, values }: MapValue) =>
        new Map(keys.map((key, index) => [inner[0](key), inner[1](values[index])]));
    case 'tuple':
      return (values: ListValue) =>
        driver.Tuple.fromArray(values.map((value, index) => inner[index](value)));
    case 'udt': {
      const names = namesOf(type);
      return (values: ListValue) =>
        Object.fromEntries(names.map((name, index) => [name, inner[index](values[index])]));
    }
    default:
      return (value) => value;
  }
}

export function cqlWriter(type: CqlType, column: string): (value: Value) => unknown {
  const write = writerOf(type, column);
  return (value) => {
    try {
      return value === null ? null : write(value as never);
    } catch (error) {
      if (error instanceof SparkError) throw error;
      const reason = `Column \`${column}\` holds a value that is no Cassandra ${type.name}. ${(error as Error).message}.`;
      throw new SparkError('CANNOT_WRITE_VALUE', reason);
    }
  };
}
