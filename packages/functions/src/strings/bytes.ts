/** BINARY values. They are plain `Uint8Array`s: a `Buffer` would make kernels polymorphic. */

export function plainBytes(buffer: Buffer): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function joinBytes(parts: readonly Uint8Array[], separator?: Uint8Array): Uint8Array {
  const all = separator ? parts.flatMap((part, i) => (i > 0 ? [separator, part] : [part])) : parts;
  return plainBytes(Buffer.concat(all));
}
