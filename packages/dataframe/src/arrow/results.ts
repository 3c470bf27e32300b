/** What a user's function gives as Arrow, as batches of the schema that the user declared. */
import { SparkError } from '@firesteel/base';
import {
  batchesOfArrow,
  fieldsOfArrow,
  isArrowRecordBatch,
  isArrowTable,
  sameType,
  valuesOf,
  vectorOf,
  type Batch,
  type Field,
  type Vector,
} from '@firesteel/columnar';
import { badResult, type Subject } from '../udf/failures';
import { describeValue } from '../values/describe';
import { valueWriter } from '../values/incoming';
import { rowKeys } from '../values/keys';
import { nullableConverter } from '../values/outgoing';

/** Tables made in JavaScript have loose types, so a column of another type is taken if its values fit. */
function conform(vector: Vector, given: Field, declared: Field): Vector {
  const breaksPromise = !declared.nullable && vector.nulls?.includes(1);
  if (sameType(given.type, declared.type) && !breaksPromise) return vector;
  const subject = `Column \`${given.name}\``;
  const read = nullableConverter(given.type, { subject, remedy: '', exact: true });
  const write = valueWriter(declared);
  return vectorOf(
    declared.type,
    valuesOf(vector).map((value) => write(read(value))),
  );
}

/** For each declared column, its place among the given ones. They pair up by name. */
function placesOf(subject: Subject, given: readonly Field[], declared: readonly Field[]): number[] {
  const [found, wanted] = [given, declared].map((fields) =>
    rowKeys(fields.map(({ name }) => name)),
  );
  const places = wanted.map((name) => found.indexOf(name));
  if (found.length === wanted.length && !places.includes(-1)) return places;
  const problem = `gave the columns (${found.join(', ')}), but its schema has (${wanted.join(', ')}).`;
  throw badResult(subject, 'RESULT_COLUMN_NAMES_MISMATCH', problem);
}

export function batchesOfResult(
  subject: Subject,
  result: unknown,
  fields: readonly Field[],
): Batch[] {
  if (!isArrowTable(result) && !isArrowRecordBatch(result)) {
    const problem = `must give Arrow tables or record batches, but gave ${describeValue(result)}.`;
    throw badResult(subject, 'UDF_RETURN_TYPE', problem);
  }
  if (result.numRows === 0) return [];
  const given = fieldsOfArrow(result.schema);
  const places = placesOf(subject, given, fields);
  try {
    return batchesOfArrow(result).map(({ length, columns }) => ({
      length,
      columns: places.map((place, i) => conform(columns[place], given[place], fields[i])),
    }));
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
    const problem = `gave a value that does not fit. ${error.reason}`;
    throw badResult(subject, 'RESULT_COLUMN_TYPES_MISMATCH', problem);
  }
}
