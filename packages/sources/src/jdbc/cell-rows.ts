/** Batches as rows of cells. */
import { SparkError } from '@firesteel/base';
import { valueAt, type Batch } from '@firesteel/columnar';
import { sqlName } from '../connectors/columns';
import { cellOf, type Cell } from './cells';
import type { Dialect, InsertTarget } from './dialect';

/** The start of an INSERT, up to its values, and the placeholders of one row. */
export function insertParts(
  { table, fields, tag }: InsertTarget,
  quote: Dialect['quote'],
): [head: string, row: string] {
  const names = [...fields, ...(tag ? [tag] : [])].map(({ name }) => quote(name));
  const slots = [...fields.map(() => '?'), ...(tag ? [tag.value] : [])];
  return [`INSERT INTO ${table} (${names.join(', ')}) VALUES `, `(${slots.join(', ')})`];
}

export function cellsOfRow(
  { columns }: Batch,
  row: number,
  { fields }: InsertTarget,
  database: string,
): Cell[] {
  return fields.map(({ type }, index) => {
    const value = valueAt(columns[index], row);
    const cell = value === null ? null : cellOf(type, value);
    if (cell !== undefined) return cell;
    const what =
      type.kind === 'float' || type.kind === 'double' ? 'NaN' : 'a year outside 1 to 9999';
    throw new SparkError(
      'CANNOT_WRITE_VALUE',
      `Column ${index + 1}, a ${sqlName(type)}, holds ${what}, which ${database} cannot store. Replace it, as with null.`,
    );
  });
}
