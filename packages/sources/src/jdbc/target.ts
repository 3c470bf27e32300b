/** The table that a write goes to, and how a DataFrame's columns fit it. */
import { SparkError } from '@firesteel/base';
import { type DataType, type Field } from '@firesteel/columnar';
import { invalidOption, type Options } from '@firesteel/functions';
import { columnNamed } from '../connectors/columns';
import type { Dialect, SqlColumn } from './dialect';

/** One item of `createTableColumnTypes`. The type is words, with perhaps a size in brackets. */
const COLUMN_TYPE =
  /\s*(?:`([^`]+)`|([^\s`,]+))\s+([a-z][a-z\d ]*(?:\(\s*\d+\s*(?:,\s*\d+\s*)?\))?(?: ?[a-z]+)?(?:\[\])*)\s*(,|$)/iy;

function chosenTypes(text: string | undefined, fields: readonly Field[]): Map<Field, string> {
  const types = new Map<Field, string>();
  if (text === undefined) return types;
  COLUMN_TYPE.lastIndex = 0;
  for (let match = COLUMN_TYPE.exec(text); match; match = COLUMN_TYPE.exec(text)) {
    const [, ticked, bare, type, comma] = match;
    types.set(columnNamed(fields, ticked ?? bare, 'the DataFrame'), type);
    if (!comma) return types;
  }
  throw invalidOption(
    'createTableColumnTypes',
    text,
    'a list such as name VARCHAR(80), price DECIMAL(9, 2)',
  );
}

export function createStatement(
  table: string,
  fields: readonly Field[],
  options: Options,
  dialect: Dialect,
): string {
  const chosen = chosenTypes(options.text('createTableColumnTypes'), fields);
  const columns = fields.map((field) => {
    return `${dialect.quote(field.name)} ${chosen.get(field) ?? dialect.columnType(field)}`;
  });
  return `CREATE TABLE ${table} (${columns.join(', ')}) ${options.text('createTableOptions') ?? ''}`;
}

/** The table's column for each field. Those of its columns that are left get their defaults. */
export function matchColumns(
  fields: readonly Field[],
  columns: readonly SqlColumn[],
  table: string,
): SqlColumn[] {
  const matched = fields.map(({ name }) => columnNamed(columns, name, table));
  const twice = matched.find((column, index) => matched.indexOf(column) < index);
  if (!twice) return matched;
  throw new SparkError(
    'COLUMN_ALREADY_EXISTS',
    `Two columns would be written to \`${twice.name}\`. Rename one.`,
  );
}

/**
 * The type in which a field's values go to the database, which converts them for the column.
 * Connections work in UTC, so whatever depends on the session's time zone is converted here.
 */
export function sentType(type: DataType, stored: DataType): DataType {
  if (type.kind === 'void') return stored;
  if (type.kind === 'array' && stored.kind === 'array' && type.element.kind !== 'array') {
    return { ...type, element: sentType(type.element, stored.element) };
  }
  return isTemporal(type) && (isTemporal(stored) || stored.kind === 'string') ? stored : type;
}

function isTemporal({ kind }: DataType): boolean {
  return kind === 'date' || kind === 'timestamp' || kind === 'timestamp_ntz';
}
