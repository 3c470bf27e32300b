import { rm } from 'node:fs/promises';
import { unsupportedColumn } from '../../connectors/columns';
import { cellOf } from '../cells';
import { doubleQuoted, swapInTransaction, type Dialect } from '../dialect';
import { connectToSqlite, STAGING_SCHEMA } from './connection';
import { declaredType } from './types';

export const SQLITE: Dialect = {
  title: 'SQLite',
  connect: connectToSqlite,
  quote: doubleQuoted,
  fold: (name) => name,
  columnType(field) {
    const type = declaredType(field.type);
    if (!type) throw unsupportedColumn(field, 'SQLite');
    return type;
  },
  fetch: ({ name }) => doubleQuoted(name),
  bind(type, value) {
    if (typeof value === 'string' && !value.isWellFormed()) return undefined;
    // The cast has a decimal that is kept as text compared as a number.
    if (type.kind === 'bigint') return ['CAST(? AS INTEGER)', BigInt(value as number)];
    const cell = cellOf(type, value);
    return cell === undefined ? undefined : ['?', cell];
  },
  assign: ({ name }) => doubleQuoted(name),
  // Without the pragma, a view of the old table would stop the new one from taking its name.
  swap: (names) => ['PRAGMA legacy_alter_table = ON', ...swapInTransaction(names)],
  createStaging: 'CREATE TABLE',
  /** A file of its own, since a task may be reading the database, and that keeps writers out. */
  stagingArea(address, name) {
    const stagingFile = `${address.database}-${name}`;
    return {
      address: { ...address, stagingFile },
      schema: STAGING_SCHEMA,
      async remove() {
        for (const path of [stagingFile, `${stagingFile}-journal`]) await rm(path, { force: true });
      },
    };
  },
};
