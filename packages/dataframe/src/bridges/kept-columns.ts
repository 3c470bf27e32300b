/**
 * One column of rows whose schema is not known yet. Values of one simple kind go straight into a
 * vector, which needs little or no work once the type is known. Any others are serialized.
 */
import { deserializeRecords, RecordWriter } from '@firesteel/closure';
import * as sql from '@firesteel/columnar';
import type { DataType, DoubleVector, Field, Value, Vector } from '@firesteel/columnar';
import { valueWriter } from '../values/incoming';
import { mergeTypes, typeOf } from '../values/inference';

/** `nulls` until there is a value. A `date` is kept as its milliseconds. */
export type Keeping = 'nulls' | 'number' | 'string' | 'boolean' | 'date' | 'records';

const STORED_TYPES = {
  number: sql.DOUBLE,
  date: sql.DOUBLE,
  string: sql.STRING,
  boolean: sql.BOOLEAN,
};

function isPlainDate(value: unknown): value is Date {
  return value instanceof Date && value.constructor === Date && !Number.isNaN(value.getTime());
}

function keepingFor(value: unknown): Exclude<Keeping, 'nulls'> {
  const kind = typeof value;
  if (kind === 'number' || kind === 'string' || kind === 'boolean') return kind;
  return isPlainDate(value) ? 'date' : 'records';
}

/** The users' values in a vector that was kept in this way. */
function valuesKept(keeping: Keeping, vector: Vector): unknown[] {
  const values = sql.valuesOf(vector);
  if (keeping === 'records') return deserializeRecords(values[0] as Uint8Array);
  return keeping === 'date'
    ? values.map((each) => (each === null ? null : new Date(each as number)))
    : values;
}

export class ColumnKeeper {
  length = 0;
  keeping: Keeping = 'nulls';
  /** The narrowest type that holds all the values so far. */
  type: DataType = sql.VOID;
  private builder = sql.builderFor(sql.VOID);
  private records?: RecordWriter;

  constructor(
    readonly name: string,
    private readonly capacity: number,
  ) {}

  /** Rows before `row` that gave this column no value are null. */
  add(row: number, value: unknown): void {
    if (this.length < row) this.padTo(row);
    this.length++;
    if (typeof value === 'number' && this.keeping === 'number') {
      if (this.type !== sql.DOUBLE && !Number.isSafeInteger(value)) this.type = sql.DOUBLE;
      (this.builder as sql.DoubleBuilder).append(value);
    } else if (typeof value === 'string' && this.keeping === 'string') {
      (this.builder as sql.BytesBuilder).append(value);
    } else if (this.keeping === 'date' && isPlainDate(value)) {
      (this.builder as sql.DoubleBuilder).append(value.getTime());
    } else {
      this.addAny(value);
    }
  }

  finish(rows: number): Vector {
    this.padTo(rows);
    return this.records ? sql.vectorOf(sql.BINARY, [this.records.finish()]) : this.builder.finish();
  }

  private padTo(rows: number): void {
    for (; this.length < rows; this.length++) this.store(null);
  }

  private addAny(value: unknown): void {
    if (value === null || value === undefined) return this.store(null);
    this.type = mergeTypes(this.type, typeOf(value, this.name), this.name);
    if (!this.records && keepingFor(value) !== this.keeping) this.changeTo(keepingFor(value));
    this.store(value);
  }

  private changeTo(keeping: Exclude<Keeping, 'nulls'>): void {
    const earlier = valuesKept(this.keeping, this.builder.finish());
    this.keeping = this.keeping === 'nulls' ? keeping : 'records';
    if (this.keeping === 'records') this.records = new RecordWriter();
    else this.builder = sql.builderFor(STORED_TYPES[this.keeping], this.capacity);
    for (const value of earlier) this.store(value);
  }

  private store(value: unknown): void {
    if (this.records) this.records.write(value);
    else if (value !== null && this.keeping === 'date') this.builder.append(Number(value));
    else this.builder.appendValue(value as Value);
  }
}

function asIntegers({ length, nulls, values }: DoubleVector): Vector {
  const integers = new Float64Array(length);
  // Adding 0 turns -0 into 0.
  for (let row = 0; row < length; row++) integers[row] = values[row] + 0;
  return { layout: 'exact', length, nulls, values: integers, wide: null };
}

/** A kept column as a vector of the type that all its values, in every partition, came to. */
export function settleColumn(keeping: Keeping, vector: Vector, field: Field): Vector {
  const { kind } = field.type;
  if (keeping === kind || (keeping === 'number' && kind === 'double')) return vector;
  if (keeping === 'number' && kind === 'bigint') return asIntegers(vector as DoubleVector);
  return sql.vectorOf(field.type, valuesKept(keeping, vector).map(valueWriter(field)));
}
