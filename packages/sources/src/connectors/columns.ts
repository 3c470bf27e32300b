/** Fitting the columns that a user names to those that a store has. */
import { didYouMean, SparkError } from '@firesteel/base';
import {
  builderFor,
  typeName,
  valueAt,
  type Batch,
  type DataType,
  type Field,
  type Vector,
} from '@firesteel/columnar';
import {
  canCast,
  canStore,
  castFunction,
  sameShape,
  type CastMode,
  type Environment,
} from '@firesteel/functions';

/** The column with this very name, or else the only one that differs from it in case. */
export function columnNamed<Column extends { readonly name: string }>(
  columns: readonly Column[],
  name: string,
  table: string,
): Column {
  const alike = columns.filter((column) => column.name.toLowerCase() === name.toLowerCase());
  const found = alike.length === 1 ? alike[0] : alike.find((column) => column.name === name);
  if (found) return found;
  const names = columns.map((column) => column.name);
  throw new SparkError(
    'COLUMN_NOT_DEFINED_IN_TABLE',
    `There is no column \`${name}\` in ${table}.${didYouMean(name, names)}`,
  );
}

export function sqlName(type: DataType): string {
  return typeName(type).toUpperCase();
}

export function expectReadable(stored: DataType, { name, type }: Field): void {
  if (canCast(stored, type)) return;
  throw new SparkError(
    'DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION',
    `Column \`${name}\` is ${sqlName(stored)}, which cannot be read as ${sqlName(type)}.`,
  );
}

export function expectStorable({ name, type }: Field, stored: DataType): void {
  if (canStore(type, stored)) return;
  throw new SparkError(
    'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST',
    `Column \`${name}\` is ${sqlName(type)}, and the table's is ${sqlName(stored)}. Cast it.`,
  );
}

export function unsupportedColumn({ name, type }: Field, store: string): SparkError {
  return new SparkError(
    'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE',
    `Column \`${name}\` is ${sqlName(type)}, which ${store} cannot hold. Convert it, as with to_json or a cast to STRING.`,
  );
}

/** A stored value that the column's type has no place for. */
export function unreadableValue({ name, type }: Field, value: string, advice: string): SparkError {
  const shown = value.length > 80 ? `${value.slice(0, 80)}...` : value;
  return new SparkError(
    'CANNOT_READ_STORED_VALUE',
    `Column \`${name}\` holds ${shown}, which ${sqlName(type)} cannot hold exactly. ${advice}`,
  );
}

/** Whether the two types hold the same values in the same way. */
export function isSameValue(from: DataType, to: DataType, { timeZone }: Environment): boolean {
  const isTimestamp = ({ kind }: DataType): boolean => kind.startsWith('timestamp');
  return sameShape(from, to) || (isTimestamp(from) && isTimestamp(to) && timeZone === 'UTC');
}

/** Makes the function that casts a batch's columns. Those that need no cast are not copied. */
export function batchCaster(
  from: readonly DataType[],
  to: readonly DataType[],
  environment: Environment,
  mode: CastMode,
): (batch: Batch) => Batch {
  const casts = from.map((type, index) => {
    if (isSameValue(type, to[index], environment)) return (vector: Vector) => vector;
    const cast = castFunction(type, to[index], environment, mode);
    return (vector: Vector) => {
      const builder = builderFor(to[index], vector.length);
      for (let row = 0; row < vector.length; row++) builder.appendValue(cast(valueAt(vector, row)));
      return builder.finish();
    };
  });
  return ({ length, columns }) => ({ length, columns: casts.map((cast, i) => cast(columns[i])) });
}
