/** Writes the little of Thrift's compact protocol that a Parquet footer needs. */

export type ThriftValue =
  | { readonly i32: number }
  | { readonly i64: number }
  | string
  | readonly ThriftValue[]
  | { readonly struct: ThriftFields };

/** By field number. Numbers rise in steps of at most 15. */
export type ThriftFields = { readonly [id: number]: ThriftValue | undefined };

const TYPE = { i32: 5, i64: 6, binary: 8, list: 9, struct: 12 };
const LONG_LIST = 15;

function typeOf(value: ThriftValue): number {
  if (typeof value === 'string') return TYPE.binary;
  if ('i32' in value) return TYPE.i32;
  if ('i64' in value) return TYPE.i64;
  return 'struct' in value ? TYPE.struct : TYPE.list;
}

function writeVarint(value: number, bytes: number[]): void {
  let rest = value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push(0x80 | (rest % 0x80));
  bytes.push(rest);
}

/** No number here is negative, so the zigzag form is the double. No list is empty. */
function write(value: ThriftValue, bytes: number[]): void {
  if (typeof value === 'string') {
    const text = Buffer.from(value);
    writeVarint(text.length, bytes);
    bytes.push(...text);
  } else if ('i32' in value) writeVarint(2 * value.i32, bytes);
  else if ('i64' in value) writeVarint(2 * value.i64, bytes);
  else if ('struct' in value) writeStruct(value.struct, bytes);
  else {
    bytes.push((Math.min(value.length, LONG_LIST) << 4) | typeOf(value[0]));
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
