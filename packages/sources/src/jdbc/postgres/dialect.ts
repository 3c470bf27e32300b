import { SparkError } from '@firesteel/base';
import { isIntegral } from '@firesteel/columnar';
import { unsupportedColumn } from '../../connectors/columns';
import { cellOf } from '../cells';
import { doubleQuoted, swapInTransaction, type Dialect } from '../dialect';
import { connectToPostgres } from './connection';
import { assignment, declaredType, wireType } from './types';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

export const POSTGRES: Dialect = {
  title: 'PostgreSQL',
  connect: connectToPostgres,
  quote: doubleQuoted,
  fold: (name) => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  columnType(field) {
    // It would cut a longer name short, with only a notice.
    if (Buffer.byteLength(field.name) > 63) throw nameTooLong(field.name);
    const type = declaredType(field.type);
    if (!type) throw unsupportedColumn(field, 'PostgreSQL');
    return type;
  },
  /** The cast makes sure of the bytes that come, even if the table has been altered since. */
  fetch({ name, type, column: { native } }) {
    // As `text`, one would gain a netmask and the other lose its padding.
    if (native === 'inet') return `abbrev(${doubleQuoted(name)})`;
    const cast = native === 'bpchar' ? native : wireType(type)!.name;
    return `${doubleQuoted(name)}::${cast}${type.kind === 'array' ? '[]' : ''}`;
  },
  bind(type, value, place, { native }) {
    if (typeof value === 'string') {
      const isValid =
        native === 'uuid' ? UUID.test(value) : value.isWellFormed() && !value.includes('\0');
      return isValid ? [`$${place}`, value] : undefined;
    }
    const cell = cellOf(type, value);
    if (cell === undefined) return undefined;
    const text = Buffer.isBuffer(cell) ? cell : `${cell}${type.kind === 'timestamp' ? '+00' : ''}`;
    return [`$${place}::${isIntegral(type) ? 'bigint' : wireType(type)!.name}`, text];
  },
  assign: assignment,
  swap: swapInTransaction,
  createStaging: 'CREATE UNLOGGED TABLE',
};

function nameTooLong(name: string): SparkError {
  return new SparkError(
    'INVALID_COLUMN_NAME',
    `PostgreSQL's names have at most 63 bytes. Rename \`${name}\`.`,
  );
}
