/**
 * Arrow's types and arrays, as the members that apache-arrow's objects have. Nothing here loads that
 * library, so the objects may come from any copy of it, or from our own reader of files.
 */
import { unsupported } from '@firesteel/base';
import * as sql from '../types';
import type { DataType, Field } from '../types';

/** Arrow's own numbers for its types. */
export const ARROW_TYPE_IDS = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  union: 14,
  fixedSizeBinary: 15,
  fixedSizeList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  runEndEncoded: 22,
  binaryView: 23,
  utf8View: 24,
  listView: 25,
  largeListView: 26,
} as const;

const ID = ARROW_TYPE_IDS;

/** The members of all of Arrow's types together. Each type has only its own. */
export interface ArrowType {
  readonly typeId: number;
  readonly children: readonly ArrowField[];
  /** A dictionary's number in its file, the type of its values, and that of its codes. */
  readonly id: number;
  readonly dictionary: ArrowType;
  readonly indices: ArrowType;
  readonly bitWidth: number;
  readonly isSigned: boolean;
  readonly precision: number;
  readonly scale: number;
  readonly unit: number;
  readonly timezone?: string | null;
  readonly byteWidth: number;
  readonly listSize: number;
  /** Of a union: 0 if it is sparse, and 1 if dense. */
  readonly mode: number;
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
}

/** One array. In a slice, only the bitmaps and a list's children still start before its first row. */
export interface ArrowData {
  readonly type: ArrowType;
  readonly length: number;
  /** The bit of the first row. */
  readonly offset: number;
  readonly nullCount: number;
  readonly nullBitmap: Uint8Array;
  /** For a list view, the lists' sizes. */
  readonly values: ArrayBufferView;
  readonly valueOffsets: ArrayBufferView;
  readonly variadicBuffers: readonly Uint8Array[];
  readonly children: readonly ArrowData[];
  readonly dictionary?: { readonly data: readonly ArrowData[] };
}

/** By width in bits. An unsigned integer takes the next. */
const INTEGERS = new Map([
  [8, sql.TINYINT],
  [16, sql.SMALLINT],
  [32, sql.INT],
  [64, sql.BIGINT],
  [128, sql.decimalType(20, 0)],
]);

const TIME_UNITS = ['SECOND', 'MILLISECOND', 'MICROSECOND', 'NANOSECOND'];

/** Such as `Time32<SECOND>`. */
export function arrowTypeName(type: ArrowType): string {
  const [key] = Object.entries(ID).find(([, id]) => id === type.typeId) ?? [`type ${type.typeId}`];
  const name = key[0].toUpperCase() + key.slice(1);
  switch (type.typeId) {
    case ID.decimal:
      return `${name}${type.bitWidth}(${type.precision}, ${type.scale})`;
    case ID.time:
    case ID.timestamp:
    case ID.duration:
      return `${name}${type.bitWidth ?? ''}<${TIME_UNITS[type.unit]}>`;
    default:
      return name;
  }
}

function flatTypeOf(type: ArrowType): DataType | undefined {
  switch (type.typeId) {
    case ID.null:
      return sql.VOID;
    case ID.bool:
      return sql.BOOLEAN;
    case ID.int:
      return INTEGERS.get(type.isSigned ? type.bitWidth : 2 * type.bitWidth);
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
    case ID.decimal: {
      const { precision, scale } = type;
      const fits = precision > 0 && precision <= sql.MAX_PRECISION;
      return fits && scale >= 0 && scale <= precision
        ? sql.decimalType(precision, scale)
        : undefined;
    }
    case ID.date:
      return sql.DATE;
    case ID.timestamp:
      return type.timezone ? sql.TIMESTAMP : sql.TIMESTAMP_NTZ;
    case ID.duration:
      return sql.dayTimeType();
    case ID.interval:
      return [sql.yearMonthType(), sql.dayTimeType(), sql.INTERVAL][type.unit];
  }
  return undefined;
}

/** `subject` names the column, for the error about a type that SQL lacks. */
export function sqlTypeOfArrow(type: ArrowType, subject: string): DataType {
  const child = (parent: ArrowType, i: number): DataType =>
    sqlTypeOfArrow(parent.children[i].type, subject);
  switch (type.typeId) {
    case ID.dictionary:
      return sqlTypeOfArrow(type.dictionary, subject);
    case ID.runEndEncoded:
      return child(type, 1);
    case ID.list:
    case ID.largeList:
    case ID.fixedSizeList:
    case ID.listView:
    case ID.largeListView:
      return sql.arrayType(child(type, 0));
    case ID.map:
      return sql.mapType(child(type.children[0].type, 0), child(type.children[0].type, 1));
    case ID.struct:
      return sql.structType(type.children.map(({ name }, i) => sql.field(name, child(type, i))));
  }
  const flat = flatTypeOf(type);
  if (flat) return flat;
  const reason = `${subject} holds Arrow's ${arrowTypeName(type)}, which SQL has no type for. Convert it, or leave it out.`;
  throw unsupported('ARROW_TYPE', reason);
}

/** Every field is nullable, as apache-arrow does not hold data to its fields' promises. */
export function fieldsOfArrow(schema: { readonly fields: readonly ArrowField[] }): Field[] {
  return schema.fields.map(({ name, type }) => {
    return sql.field(name, sqlTypeOfArrow(type, `Column \`${name}\``));
  });
}
