/** Writes the little of Thrift's compact protocol that Parquet's footers and page headers need. */

export type ThriftValue =
  | boolean
  | Uint8Array
  | { readonly i8: number }
  | { readonly i32: number }
  | { readonly i64: number }
  | string
  | readonly ThriftValue[]
  | { readonly struct: ThriftFields };

/** By field number. Numbers rise in steps of at most 15. */
export type ThriftFields = { readonly [id: number]: ThriftValue | undefined };

const TYPE = { true: 1, false: 2, i8: 3, i32: 5, i64: 6, binary: 8, list: 9, struct: 12 };
const LONG_LIST = 15;

function typeOf(value: ThriftValue): number {
  if (typeof value === 'boolean') return value ? TYPE.true : TYPE.false;
  if (typeof value === 'string' || value instanceof Uint8Array) return TYPE.binary;
  if ('i8' in value) return TYPE.i8;
  if ('i32' in value) return TYPE.i32;
  if ('i64' in value) return TYPE.i64;
  return 'struct' in value ? TYPE.struct : TYPE.list;
}

function writeVarint(value: number, bytes: number[]): void {
  let rest = value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push(0x80 | (rest % 0x80));
  bytes.push(rest);
}

/**
 * No number here is negative, so the zigzag form is the double. A field's boolean is in its type,
 * and an empty list is one of structs.
 */
function write(value: ThriftValue, bytes: number[]): void {
  if (typeof value === 'boolean') return;
  if (typeof value === 'string' || value instanceof Uint8Array) {
    const text = Buffer.from(value);
    writeVarint(text.length, bytes);
    for (const byte of text) bytes.push(byte);
  } else if ('i8' in value) bytes.push(value.i8);
  else if ('i32' in value) writeVarint(2 * value.i32, bytes);
  else if ('i64' in value) writeVarint(2 * value.i64, bytes);
  else if ('struct' in value) writeStruct(value.struct, bytes);
  else {
    bytes.push((Math.min(value.length, LONG_LIST) << 4) | typeOf(value[0] ?? { struct: {} }));
    if (value.length >= LONG_LIST) writeVarint(value.length, bytes);
    for (const item of value) write(item, bytes);
  }
}

function writeStruct(fields: ThriftFields, bytes: number[]): void {
  let previous = 0;
  for (const [id, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    bytes.push(((Number(id) - previous) << 4) | typeOf(value));
    write(value, bytes);
    previous = Number(id);
  }
  bytes.push(0);
}

export function encodeStruct(fields: ThriftFields): Uint8Array {
  const bytes: number[] = [];
  writeStruct(fields, bytes);
  return Uint8Array.from(bytes);
}
