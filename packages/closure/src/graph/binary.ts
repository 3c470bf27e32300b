import { types } from 'node:util';

export type Binary = ArrayBufferView | ArrayBufferLike;

export function isBinary(value: object): value is Binary {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}

/** Only what a view shows, never the rest of its buffer. */
export function bytesOf(value: Binary): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

/** A new value of the global class `name`, which shares no memory with `bytes`. */
export function copyBinary(name: string, bytes: Uint8Array): Binary {
  const buffer =
    name === 'SharedArrayBuffer'
      ? new SharedArrayBuffer(bytes.length)
      : new ArrayBuffer(bytes.length);
  new Uint8Array(buffer).set(bytes);
  if (name.endsWith('ArrayBuffer')) return buffer;
  return name === 'Buffer' ? Buffer.from(buffer) : new (Reflect.get(globalThis, name))(buffer);
}
