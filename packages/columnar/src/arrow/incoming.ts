/**
 * Arrow tables into batches. This reads apache-arrow's objects without loading it, so a table from
 * any copy of that library is accepted.
 */
import { unsupported } from '@firesteel/base';
import type * as Arrow from 'apache-arrow';
import { BytesBuilder, checkVectorBytes, vectorOf } from '../builders';
import { concat } from '../concat';
import { NO_ROW, sliceBatch, take } from '../take';
import * as sql from '../types';
import type { DataType, Field } from '../types';
import { toExact } from '../values';
import { BATCH_ROWS, layoutOf, type Batch, type Vector } from '../vector';
import * as buffers from './buffers';

/** Arrow's own numbers for its types. */
const ID = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  fixedSizeBinary: 15,
  fixedSizeList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  binaryView: 23,
  utf8View: 24,
} as const;

const UNITS_PER_SECOND = [1, 1e3, 1e6, 1e9];
const MILLISECONDS_PER_DAY = 86_400_000;
const VIEW = { size: 16, inlineBytes: 12 };
/** By width in bits. An unsigned integer takes the next. */
const INTEGERS = new Map([
  [8, sql.TINYINT],
  [16, sql.SMALLINT],
  [32, sql.INT],
  [64, sql.BIGINT],
  [128, sql.decimalType(20, 0)],
]);

/** The members of all of Arrow's types together. */
interface ArrowType {
  readonly typeId: number;
  readonly children: readonly Arrow.Field[];
  readonly dictionary: ArrowType;
  readonly bitWidth: number;
  readonly isSigned: boolean;
  readonly precision: number;
  readonly scale: number;
  readonly unit: number;
  readonly timezone?: string | null;
  readonly byteWidth: number;
  readonly listSize: number;
}

export function isArrowTable(value: unknown): value is Arrow.Table {
  const table = value as Partial<Arrow.Table> | null | undefined;
  return Array.isArray(table?.batches) && Array.isArray(table.schema?.fields);
}

function sqlTypeOf(type: ArrowType, column: string): DataType {
  const child = (parent: ArrowType, i: number): DataType =>
    sqlTypeOf(parent.children[i].type, column);
  switch (type.typeId) {
    case ID.dictionary:
      return sqlTypeOf(type.dictionary, column);
    case ID.null:
      return sql.VOID;
    case ID.bool:
      return sql.BOOLEAN;
    case ID.int:
      return INTEGERS.get(type.isSigned ? type.bitWidth : 2 * type.bitWidth)!;
    case ID.float:
      return type.precision === 2 ? sql.DOUBLE : sql.FLOAT;
    case ID.utf8:
    case ID.largeUtf8:
    case ID.utf8View:
      return sql.STRING;
    case ID.binary:
    case ID.largeBinary:
    case ID.binaryView:
    case ID.fixedSizeBinary:
      return sql.BINARY;
    case ID.decimal:
      if (type.precision > sql.MAX_PRECISION || type.scale < 0 || type.scale > type.precision)
        break;
      return sql.decimalType(type.precision, type.scale);
    case ID.date:
      return sql.DATE;
    case ID.timestamp:
      return type.timezone ? sql.TIMESTAMP : sql.TIMESTAMP_NTZ;
    case ID.duration:
      return sql.dayTimeType();
    case ID.interval:
      return [sql.yearMonthType(), sql.dayTimeType(), sql.INTERVAL][type.unit];
    case ID.list:
    case ID.largeList:
    case ID.fixedSizeList:
      return sql.arrayType(child(type, 0));
    case ID.map:
      return sql.mapType(child(type.children[0].type, 0), child(type.children[0].type, 1));
    case ID.struct:
      return sql.structType(type.children.map(({ name }, i) => sql.field(name, child(type, i))));
  }
  const reason = `Column \`${column}\` holds Arrow's ${String(type)}, which SQL has no type for. Convert or drop it first.`;
  throw unsupported('ARROW_TYPE', reason);
}

/** Every field is nullable, as apache-arrow does not hold data to its fields' promises. */
export function fieldsOfArrow(schema: Arrow.Schema): Field[] {
  return schema.fields.map(({ name, type }) => sql.field(name, sqlTypeOf(type, name)));
}

function wordsOf({ values }: Arrow.Data): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
}

function longsOf({ values }: Arrow.Data): BigInt64Array {
  return new BigInt64Array(values.buffer, values.byteOffset, values.byteLength / 8);
}

function offsetsOf({ valueOffsets, length }: Arrow.Data): Int32Array {
  if (length === 0) return new Int32Array(1);
  checkVectorBytes(Number(valueOffsets[length]));
  return Int32Array.from<number | bigint>(valueOffsets.subarray(0, length + 1), Number);
}

function readInts(data: Arrow.Data, type: ArrowType): Int32Array {
  if (type.typeId !== ID.date || type.unit === 0) {
    return Int32Array.from(data.values.subarray(0, data.length));
  }
  const milliseconds = longsOf(data).subarray(0, data.length);
  return Int32Array.from(milliseconds, (each) => Math.floor(Number(each) / MILLISECONDS_PER_DAY));
}

function readExact(data: Arrow.Data, type: ArrowType, nulls: Uint8Array | null): Vector {
  const { length, values } = data;
  if (type.typeId === ID.int && !type.isSigned) {
    return buffers.exactVectorFrom(length, nulls, (row) => toExact(BigInt(values[row])));
  }
  const words = wordsOf(data);
  if (type.typeId === ID.interval) {
    return buffers.exactVectorFrom(length, nulls, (row) => {
      const days = BigInt(words[2 * row]) * BigInt(MILLISECONDS_PER_DAY);
      return toExact((days + BigInt(words[2 * row + 1])) * 1000n);
    });
  }
  const isTime = type.typeId === ID.timestamp || type.typeId === ID.duration;
  if (isTime && UNITS_PER_SECOND[type.unit] !== 1e6) {
    return buffers.toMicroseconds(longsOf(data), UNITS_PER_SECOND[type.unit], length, nulls);
  }
  const width = type.typeId === ID.decimal ? (type.bitWidth ?? 128) / 32 : 2;
  return buffers.exactVectorFromWords(words, width, length, nulls);
}

function readViews(
  data: Arrow.Data,
  layout: 'string' | 'binary',
  nulls: Uint8Array | null,
): Vector {
  const builder = new BytesBuilder(layout, data.length);
  const views: Uint8Array = data.values;
  const fields = new DataView(views.buffer, views.byteOffset, views.byteLength);
  for (let row = 0, at = 0; row < data.length; row++, at += VIEW.size) {
    const size = fields.getInt32(at, true);
    if (nulls?.[row]) builder.appendNull();
    else if (size <= VIEW.inlineBytes) builder.appendBytes(views, at + 4, at + 4 + size);
    else {
      const start = fields.getInt32(at + 12, true);
      builder.appendBytes(data.variadicBuffers[fields.getInt32(at + 8, true)], start, start + size);
    }
  }
  return builder.finish();
}

function readCalendarIntervals(data: Arrow.Data, nulls: Uint8Array | null): Vector {
  const [words, longs] = [wordsOf(data), longsOf(data)];
  const values = Array.from({ length: data.length }, (_, row) => {
    if (nulls?.[row]) return null;
    return [words[4 * row], words[4 * row + 1], toExact(longs[2 * row + 1] / 1000n)];
  });
  return vectorOf(sql.INTERVAL, values);
}

function readDictionary(data: Arrow.Data, target: DataType, nulls: Uint8Array | null): Vector {
  const chunks = data.dictionary!.data.map((chunk) => readVector(chunk, target));
  const rows = Int32Array.from({ length: data.length }, (_, row) => {
    return nulls?.[row] ? NO_ROW : Number(data.values[row]);
  });
  return take(concat([vectorOf(target, []), ...chunks]), rows);
}

function readVector(data: Arrow.Data, target: DataType): Vector {
  const { length, offset } = data;
  const type = data.type as unknown as ArrowType;
  if (length === 0 || type.typeId === ID.null) return vectorOf(target, Array(length).fill(null));
  const nulls = data.nullCount > 0 ? buffers.unpackBits(data.nullBitmap, offset, length, 0) : null;
  if (type.typeId === ID.dictionary) return readDictionary(data, target, nulls);

  const layout = layoutOf(target);
  switch (layout) {
    case 'boolean':
      return { layout, length, nulls, values: buffers.unpackBits(data.values, offset, length) };
    case 'int':
      return { layout, length, nulls, values: buffers.clearNulls(readInts(data, type), nulls) };
    case 'double': {
      const values = Float64Array.from<number>(data.values.subarray(0, length), Number);
      const isHalf = type.precision === 0;
      return { layout, length, nulls, values: isHalf ? values.map(buffers.halfToNumber) : values };
    }
    case 'exact':
      return readExact(data, type, nulls);
    case 'string':
    case 'binary': {
      if (type.typeId >= ID.binaryView) return readViews(data, layout, nulls);
      const isFixed = type.typeId === ID.fixedSizeBinary;
      const offsets = isFixed ? buffers.evenOffsets(length, type.byteWidth) : offsetsOf(data);
      const entries = buffers.copyEntries(data.values, offsets);
      return { layout, length, nulls, entries, codes: null };
    }
    case 'array':
    case 'map':
      return readLists(data, target as sql.ArrayType | sql.MapType, nulls);
    case 'struct': {
      if (target.kind !== 'struct') return readCalendarIntervals(data, nulls);
      const children = target.fields.map((each, i) => readVector(data.children[i], each.type));
      return { layout, length, nulls, children };
    }
  }
}

/** Reads only the elements that are in use, as a slice keeps all of its parent's. */
function readLists(
  data: Arrow.Data,
  target: sql.ArrayType | sql.MapType,
  nulls: Uint8Array | null,
): Vector {
  const { length } = data;
  const type = data.type as unknown as ArrowType;
  const isFixed = type.typeId === ID.fixedSizeList;
  const source = isFixed ? buffers.evenOffsets(length, type.listSize) : offsetsOf(data);
  const used = data.children[0].slice(source[0], source[length] - source[0]);
  const children =
    target.kind === 'array'
      ? [readVector(used, target.element)]
      : [readVector(used.children[0], target.key), readVector(used.children[1], target.value)];
  const offsets = source.map((each) => each - source[0]);
  return { layout: target.kind, length, nulls, offsets, children };
}

export function batchesOfArrow(table: Arrow.Table): Batch[] {
  const fields = fieldsOfArrow(table.schema);
  return table.batches.flatMap(({ data, numRows }) => {
    const columns = fields.map(({ type }, i) => readVector(data.children[i], type));
    return Array.from({ length: Math.ceil(numRows / BATCH_ROWS) }, (_, i) => {
      return sliceBatch({ length: numRows, columns }, i * BATCH_ROWS, (i + 1) * BATCH_ROWS);
    });
  });
}
