/** Users' rows, as objects, tuples or bare values, on their way into batches. */
import { SparkError } from '@firesteel/base';
import { field, VOID, type Batch, type Field } from '@firesteel/columnar';
import type { Packer } from '@firesteel/rdd';
import { ColumnWriter } from './column-writer';
import { describeValue } from './describe';
import { propertyOf } from './incoming';
import { columnType, isRecord, mergeFields, mergeTypes, typeOf } from './inference';
import { rowKeys } from './keys';

type RowForm = 'object' | 'tuple' | 'value';

/** What some rows have been seen to hold. Plain data, so that partitions can report it. */
export interface RowSurvey {
  /** Absent until a row that is not null has been seen. */
  readonly form?: RowForm;
  readonly fields: readonly Field[];
}

/** How to read rows. Plain data, so that tasks can be handed it. */
export interface RowLayout {
  readonly fields: readonly Field[];
  /** The property behind each field, for rows that are objects. */
  readonly keys: readonly string[];
  /** Each row is the value of the one field, even if it is an array or an object. */
  readonly isBare: boolean;
}

const FORM_NAMES = { object: 'objects', tuple: 'arrays', value: 'single values' };

export function isPlainObject(row: unknown): row is Record<string, unknown> {
  return typeof row === 'object' && row !== null && Object.getPrototypeOf(row) === Object.prototype;
}

export function formOf(row: unknown): RowForm {
  if (Array.isArray(row)) return 'tuple';
  return isRecord(row) ? 'object' : 'value';
}

export function sameForm(a: RowForm | undefined, b: RowForm | undefined): RowForm | undefined {
  if (!a || !b || a === b) return a ?? b;
  throw new SparkError(
    'CANNOT_MERGE_TYPE',
    `Some rows are ${FORM_NAMES[a]} and others are ${FORM_NAMES[b]}. Give them all one form.`,
  );
}

/** The columns of tuples are `_1`, `_2` and so on, as in PySpark. */
export function surveyRows(rows: Iterable<unknown>): RowSurvey {
  const types = new Map<string, Field['type']>();
  const observe = (name: string, value: unknown): void => {
    const known = types.get(name);
    const merged = mergeTypes(known ?? VOID, typeOf(value, name), name);
    if (merged !== known) types.set(name, merged);
  };
  let form: RowForm | undefined;
  for (const row of rows) {
    if (row === null || row === undefined) continue;
    form = sameForm(form, formOf(row));
    if (form === 'value') observe('value', row);
    else if (Array.isArray(row)) row.forEach((value, i) => observe(`_${i + 1}`, value));
    else for (const key of Object.keys(row)) observe(key, (row as Record<string, unknown>)[key]);
  }
  return { form, fields: Array.from(types, ([name, type]) => field(name, type)) };
}

export function mergeSurveys(a: RowSurvey, b: RowSurvey): RowSurvey {
  return { form: sameForm(a.form, b.form), fields: mergeFields(a.fields, b.fields) };
}

/** The layout of surveyed rows. `names` renames the columns, in order. */
export function inferredLayout({ form, fields }: RowSurvey, names?: readonly string[]): RowLayout {
  if (form === undefined) {
    throw new SparkError(
      'CANNOT_INFER_EMPTY_SCHEMA',
      "There are no rows to infer a schema from. Give one, such as 'name STRING, age INT'.",
    );
  }
  if (names && names.length !== fields.length) {
    const reason = `${names.length} column names were given, but the rows have ${fields.length} columns.`;
    throw new SparkError('AXIS_LENGTH_MISMATCH', reason);
  }
  return {
    fields: fields.map(({ name, type }, i) => field(names?.[i] ?? name, columnType(type))),
    keys: fields.map(({ name }) => name),
    isBare: form === 'value',
  };
}

export function declaredLayout(fields: readonly Field[], isBare = false): RowLayout {
  return { fields, keys: rowKeys(fields.map(({ name }) => name)), isBare };
}

export function wrongWidth(row: unknown, { fields }: RowLayout): SparkError {
  return new SparkError(
    'FIELD_STRUCT_LENGTH_MISMATCH',
    `There are ${fields.length} columns, but one row is ${describeValue(row)}. Give each row a value for every column.`,
  );
}

function cellOf(row: unknown, layout: RowLayout, index: number): unknown {
  const { fields, keys, isBare } = layout;
  if (isBare || row === null || row === undefined) return row;
  if (Array.isArray(row)) {
    if (row.length === fields.length) return row[index];
  } else if (isRecord(row)) return propertyOf(row, keys[index]);
  else if (fields.length === 1) return row;
  throw wrongWidth(row, layout);
}

/** Checks and converts rows one at a time, into a batch. */
class RowPacker implements Packer<unknown, Batch> {
  private length = 0;
  private readonly writers: readonly ColumnWriter[];
  /** The layout's keys as V8 holds the names of properties, so that they compare at once. */
  private readonly keys: readonly string[];

  constructor(
    private readonly layout: RowLayout,
    capacity: number,
  ) {
    this.writers = layout.fields.map((each) => new ColumnWriter(each, capacity));
    this.keys = layout.isBare ? [] : layout.keys.map((key) => Object.keys({ [key]: null })[0]);
  }

  write(row: unknown): void {
    const { writers, layout } = this;
    const done = isPlainObject(row) ? this.writeInOrder(row) : 0;
    for (let i = done; i < writers.length; i++) writers[i].write(cellOf(row, layout, i));
    this.length++;
  }

  finish(): Batch {
    return { length: this.length, columns: this.writers.map(({ builder }) => builder.finish()) };
  }

  /** Writes the first columns, as far as the object has them in order. `for in` needs no look-up. */
  private writeInOrder(row: Record<string, unknown>): number {
    let done = 0;
    for (const key in row) {
      if (done === this.keys.length) break;
      if (key === this.keys[done]) this.writers[done++].write(row[key]);
    }
    return done;
  }
}

/** `capacity` is how many rows to make room for at first. */
export function rowPacker(layout: RowLayout, capacity = 16): Packer<unknown, Batch> {
  return new RowPacker(layout, capacity);
}

export function batchOfRows(rows: readonly unknown[], layout: RowLayout): Batch {
  const packer = rowPacker(layout, rows.length);
  for (const row of rows) packer.write(row);
  return packer.finish();
}
