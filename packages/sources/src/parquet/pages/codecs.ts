import { gunzipSync } from 'node:zlib';
import { loadBlockZstd } from '@firesteel/filesystem';
import type { CompressionCodec } from 'hyparquet';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { damaged, type Address, type Arena } from './arena';

/** Writes a page's `size` bytes to the arena. It may use the `body.length` bytes at `spare`. */
export type Codec = (page: PageBytes, arena: Arena, to: Address, spare: Address) => void;

interface PageBytes {
  readonly body: Uint8Array;
  readonly size: number;
}

function viaBuffer(decompress: (body: Uint8Array, size: number) => Uint8Array): Codec {
  return ({ body, size }, arena, to) => {
    const bytes = decompress(body, size);
    if (bytes.length !== size) throw damaged("a page's header");
    arena.bytes.set(bytes, to);
  };
}

export const UNCOMPRESSED = viaBuffer((body) => body);

const snappy: Codec = ({ body, size }, arena, to, spare) => {
  const reader = { view: new DataView(body.buffer, body.byteOffset, body.length), offset: 0 };
  arena.bytes.set(body, spare);
  const isWhole =
    readVarInt(reader) === size &&
    arena.kernels.decompress(spare + reader.offset, spare + body.length, to, to + size);
  if (!isWhole) throw damaged('a Snappy block');
};

/** Nothing, for the rarer codecs, which parquet-wasm reads. */
export async function loadCodec(name: CompressionCodec): Promise<Codec | undefined> {
  switch (name) {
    case 'UNCOMPRESSED':
      return UNCOMPRESSED;
    case 'SNAPPY':
      return snappy;
    case 'GZIP':
      return viaBuffer((body, size) => gunzipSync(body, { maxOutputLength: size + 1 }));
    case 'ZSTD':
      return viaBuffer((await loadBlockZstd()).decompress);
    default:
      return undefined;
  }
}
