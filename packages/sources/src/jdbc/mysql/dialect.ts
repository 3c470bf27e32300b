import { isIntegral, type DataType } from '@firesteel/columnar';
import { unsupportedColumn } from '../../connectors/columns';
import { cellOf } from '../cells';
import type { Dialect } from '../dialect';
import { backticked, connectToMysql } from './connection';
import { declaredType } from './types';

const MAX_SCALE = 30;

/** Without a cast, MySQL compares a number with a parameter as doubles. */
function placeholder(type: DataType): string | undefined {
  if (isIntegral(type)) return 'CAST(? AS SIGNED)';
  if (type.kind === 'decimal' && type.scale > MAX_SCALE) return undefined;
  const isCast =
    type.kind === 'decimal' || type.kind === 'date' || type.kind.startsWith('timestamp');
  return isCast ? `CAST(? AS ${declaredType(type)})` : '?';
}

export const MYSQL: Dialect = {
  title: 'MySQL',
  connect: connectToMysql,
  quote: backticked,
  fold: (name) => name,
  columnType(field) {
    const type = declaredType(field.type);
    if (!type) throw unsupportedColumn(field, 'MySQL');
    return type;
  },
  fetch({ name, type, column }, index) {
    const cast = type.kind === 'string' && column.stored.kind !== 'string' ? 'CHAR' : column.native;
    // The driver refuses some names.
    return `${cast ? `CAST(${backticked(name)} AS ${cast})` : backticked(name)} AS c${index}`;
  },
  bind(type, value) {
    // Comparing a column with text that its character set lacks is an error.
    if (typeof value === 'string' && !/^[ -~]*$/.test(value)) return undefined;
    const [sql, cell] = [placeholder(type), isIntegral(type) ? String(value) : cellOf(type, value)];
    return sql === undefined || cell === undefined ? undefined : [sql, cell];
  },
  assign: ({ name }) => backticked(name),
  swap: ({ fresh, target, old }) => [
    `RENAME TABLE ${old ? `${target} TO ${old}, ` : ''}${fresh} TO ${target}`,
  ],
  createStaging: 'CREATE TABLE',
};
