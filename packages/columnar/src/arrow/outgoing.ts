/** Batches into Arrow tables. */
import { SparkError } from '@firesteel/base';
import type * as Arrow from 'apache-arrow';
import { withoutCodes } from '../concat';
import type { DataType, Field } from '../types';
import { isSafe, type Exact } from '../values';
import { childTypes, valueAt, type Batch, type ExactVector, type Vector } from '../vector';
import { packBits } from './buffers';
import { loadArrow } from './library';

type Library = typeof Arrow;

const WORD = 2 ** 32;

/** Two's complement, little-endian, in `width` 32-bit words a value. */
function wordsOf({ values, wide, length }: ExactVector, width: number): Int32Array {
  const words = new Int32Array(length * width);
  const wideWords = wide && new Int32Array(wide.buffer, wide.byteOffset, 4 * length);
  for (let row = 0, at = 0; row < length; row++, at += width) {
    const value = values[row];
    if (wideWords !== null && !isSafe(value)) {
      words.set(wideWords.subarray(4 * row, 4 * row + width), at);
      continue;
    }
    words[at] = value;
    words[at + 1] = Math.floor(value / WORD);
    for (let word = 2; word < width; word++) words[at + word] = value < 0 ? -1 : 0;
  }
  return words;
}

/** Months, days and nanoseconds. */
function calendarWordsOf(vector: Vector): Int32Array {
  const words = new Int32Array(4 * vector.length);
  const longs = new BigInt64Array(words.buffer);
  for (let row = 0; row < vector.length; row++) {
    const parts = (valueAt(vector, row) ?? [0, 0, 0]) as [number, number, Exact];
    const nanoseconds = BigInt(parts[2]) * 1000n;
    words.set([parts[0], parts[1]], 4 * row);
    longs[2 * row + 1] = nanoseconds;
    if (longs[2 * row + 1] === nanoseconds) continue;
    const reason = "An interval has more hours than Arrow's can hold. Cast it to STRING.";
    throw new SparkError('INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', reason);
  }
  return words;
}

/** Makes Arrow's objects of batches, and shares the batches' memory where the layouts agree. */
export class ArrowWriter {
  readonly schema: Arrow.Schema;
  private readonly handedOut = new WeakSet<object>();

  /** `timeZone` labels the timestamps. Their values do not depend on it. */
  constructor(
    private readonly arrow: Library,
    private readonly fields: readonly Field[],
    private readonly timeZone: string,
  ) {
    this.schema = new arrow.Schema(fields.map((each) => this.field(each.name, each.type)));
  }

  recordBatch({ length, columns }: Batch): Arrow.RecordBatch {
    const { schema, fields, arrow } = this;
    const children = columns.map((column, i) => {
      return this.data(column, fields[i].type, schema.fields[i].type);
    });
    const data = arrow.makeData({ type: new arrow.Struct(schema.fields), length, children });
    // The constructor copies the schema, and in doing so merges fields of one name.
    return Object.assign(new arrow.RecordBatch(schema, data), { schema });
  }

  table(batches: readonly Batch[]): Arrow.Table {
    return new this.arrow.Table(
      this.schema,
      batches.map((batch) => this.recordBatch(batch)),
    );
  }

  /**
   * An array that threads share may be a cache's, and Arrow's can be written to. And apache-arrow
   * writes corrupt IPC for a table that has one array twice. Those two are copied.
   */
  private ownOrCopy<T extends Uint8Array | Int32Array | Float64Array>(array: T): T {
    const mustCopy = array.buffer instanceof SharedArrayBuffer || this.handedOut.has(array);
    this.handedOut.add(array);
    return mustCopy ? (array.slice() as T) : array;
  }

  private field(name: string, type: DataType, nullable = true): Arrow.Field {
    return new this.arrow.Field(name, this.type(type), nullable);
  }

  private type(type: DataType): Arrow.DataType {
    const { arrow } = this;
    switch (type.kind) {
      case 'void':
        return new arrow.Null();
      case 'boolean':
        return new arrow.Bool();
      case 'tinyint':
        return new arrow.Int8();
      case 'smallint':
        return new arrow.Int16();
      case 'int':
        return new arrow.Int32();
      case 'bigint':
        return new arrow.Int64();
      case 'float':
        return new arrow.Float32();
      case 'double':
        return new arrow.Float64();
      case 'decimal':
        return new arrow.Decimal(type.scale, type.precision, 128);
      case 'string':
        return new arrow.Utf8();
      case 'binary':
        return new arrow.Binary();
      case 'date':
        return new arrow.DateDay();
      case 'timestamp':
        return new arrow.TimestampMicrosecond(this.timeZone);
      case 'timestamp_ntz':
        return new arrow.TimestampMicrosecond();
      case 'yearMonth':
        return new arrow.IntervalYearMonth();
      case 'dayTime':
        return new arrow.DurationMicrosecond();
      case 'interval':
        return new arrow.IntervalMonthDayNano();
      case 'array':
        return new arrow.List(this.field('element', type.element));
      case 'map': {
        const pair = [this.field('key', type.key, false), this.field('value', type.value)];
        return new arrow.Map_(new arrow.Field('entries', new arrow.Struct(pair), false) as never);
      }
      case 'struct':
        return new arrow.Struct(type.fields.map((each) => this.field(each.name, each.type)));
    }
  }

  private data(vector: Vector, type: DataType, arrowType: Arrow.DataType): Arrow.Data {
    const { length, nulls } = vector;
    const nullCount = nulls === null ? 0 : nulls.reduce((count, each) => count + each, 0);
    const nullBitmap = nulls !== null && nullCount > 0 ? packBits(nulls, 0) : undefined;
    const own = this.buffers(vector, type, arrowType);
    return this.arrow.makeData({ type: arrowType, length, nullCount, nullBitmap, ...own });
  }

  private buffers(vector: Vector, type: DataType, arrowType: Arrow.DataType): object {
    const children = (parent: Arrow.DataType, vectors: readonly Vector[]): Arrow.Data[] =>
      childTypes(type).map((each, i) => this.data(vectors[i], each, parent.children[i].type));
    switch (vector.layout) {
      case 'boolean':
        return { data: packBits(vector.values) };
      case 'int':
      case 'double': {
        const { values } = vector;
        const { ArrayType } = arrowType;
        return {
          data: ArrayType === values.constructor ? this.ownOrCopy(values) : new ArrayType(values),
        };
      }
      case 'exact':
        return {
          data: new arrowType.ArrayType(wordsOf(vector, type.kind === 'decimal' ? 4 : 2).buffer),
        };
      case 'string':
      case 'binary': {
        const { bytes, offsets } = withoutCodes(vector).entries;
        return { data: this.ownOrCopy(bytes), valueOffsets: this.ownOrCopy(offsets) };
      }
      case 'array':
        return {
          valueOffsets: this.ownOrCopy(vector.offsets),
          child: children(arrowType, vector.children)[0],
        };
      case 'map': {
        const pair: Arrow.Struct = arrowType.children[0].type;
        const child = this.arrow.makeData({
          type: pair,
          children: children(pair, vector.children),
        });
        return { valueOffsets: this.ownOrCopy(vector.offsets), child };
      }
      case 'struct':
        if (type.kind === 'interval') return { data: calendarWordsOf(vector) };
        return { children: children(arrowType, vector.children) };
    }
  }
}

export async function toArrowTable(
  fields: readonly Field[],
  batches: readonly Batch[],
  timeZone: string,
): Promise<Arrow.Table> {
  return new ArrowWriter(await loadArrow(), fields, timeZone).table(batches);
}
